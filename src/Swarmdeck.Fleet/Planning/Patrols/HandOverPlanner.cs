using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>A robot that could relieve a worker: at this node from this time, with this charge.</summary>
/// <param name="ChargePercentPerS">What it gains while it waits there.</param>
internal sealed record Spare(FleetRobotSpec Spec, TravelRates Rates, int Node, double FromS, double BatteryPercent, double ChargePercentPerS);

/// <summary>A meeting that a patrol could use.</summary>
/// <param name="LeastPercent">The charge that makes a helper worth having there.</param>
/// <param name="CostS">What it costs whoever the helper is.</param>
/// <param name="Last">The worker can go no further, so a late helper is waited for.</param>
internal readonly record struct Opening(Meeting Meeting, Goal Next, double LeastPercent, double CostS, bool Last);

/// <param name="Spare">Its place in the list of spares.</param>
internal readonly record struct Relief(int Spare, Meeting Meeting, double DepartS, double LateS, double CostS);

/// <summary>
/// Chooses where to hand over and who takes over, at the least cost in all (Motes 2018, chapter 6). Costs are in seconds of driving.
/// </summary>
internal static class HandOverPlanner
{
    /// <summary>The least share of a battery that is worth a hand-over.</summary>
    public const double LeastShiftPercent = 10;

    // A second of each of these costs so many of driving.
    private const double Gap = 20, EatenLead = 3, PastDue = 1.5, BeforeDue = 0.3, MissingCharge = 0.1;

    private const double InTheWayS = 20, LongestWindowS = 600, NeverS = 1e6;
    private const int Samples = 14;

    /// <summary>A helper must be this much fuller than the worker to relieve it early, or two would keep changing places.</summary>
    private const double LeastGainPercent = 20;

    /// <summary>A robot leaves its charger only with enough for a shift of this many trips, or once it counts as charged.</summary>
    private const double TripsPerShift = 6;

    /// <summary>A helper is there this much ahead of time, for what traffic and the forecast's error may take.</summary>
    public static double LeadS(double tripS) => 5 + 0.15 * tripS;

    /// <summary>Meetings spread before and after the time at which the hand-over is due, at junctions where there are any.</summary>
    public static List<Opening> Openings(PatrolMap terrain, Course course, BreakForecast forecast, TravelRates rates, double dueS,
        IReadOnlyCollection<int> blocked)
    {
        var steps = forecast.Steps;
        var picks = new SortedDictionary<int, int>();
        var windowS = Math.Min(LongestWindowS, 25 / rates.DrainPercentPerS);
        var endS = steps[^1].AtS;
        for (var index = steps.Count - 2; index >= 0 && !forecast.ChangesRobot && steps[index].AtS >= dueS - windowS; index--)
        {
            var offS = steps[index].AtS - dueS;
            var bucket = (int)Math.Floor(Samples * offS / (offS > 0 ? endS - dueS : windowS));
            if (!picks.TryGetValue(bucket, out var picked) || Ways(index) > Ways(picked))
                picks[bucket] = index;
        }

        return [.. picks.Values.Append(steps.Count - 1).Select(index =>
        {
            var step = steps[index];
            var last = index == steps.Count - 1;
            var (standby, aside) = forecast.StandbyFor(terrain, index, blocked);
            var costS = terrain.HomeM(step.Node) * rates.SecondsPerM + (aside && !last ? 0 : InTheWayS)
                + Math.Max(PastDue * (step.AtS - dueS), BeforeDue * (dueS - step.AtS));
            var leastPercent = Math.Max(terrain.ThresholdPercent(step.Node, rates) + LeastShiftPercent,
                last ? 0 : step.BatteryPercent + LeastGainPercent);
            return new Opening(new Meeting(step, standby), course[step.Leg], leastPercent, costS, last);
        })];

        int Ways(int index) => Math.Min(3, terrain.Roads.Graph.Previous[steps[index].Node].Length);
    }

    /// <summary>For each patrol its relief, or null. Where spares are short, those that are due soonest have them.</summary>
    public static Relief?[] Match(
        Roadmap map, IReadOnlyList<(double DueS, List<Opening> Openings)> patrols, IReadOnlyList<Spare> spares, double chargedPercent)
    {
        var firstS = patrols.Select(patrol => patrol.DueS).DefaultIfEmpty().Min();
        var reliefs = patrols.Select(patrol => Cheapest(map, patrol.Openings, spares, chargedPercent)).ToArray();

        // Going without is a gap that lasts until long after everything else.
        var costs = patrols.Select((patrol, row) => reliefs[row].Select(relief => relief?.CostS ?? 4 * Gap * NeverS)
            .Concat(Enumerable.Repeat(Gap * (2 * NeverS - Math.Min(NeverS, patrol.DueS - firstS)), patrols.Count)).ToArray());
        return [.. Matching.Cheapest([.. costs]).Select((column, row) => column < spares.Count ? reliefs[row][column] : null)];
    }

    private static Relief?[] Cheapest(Roadmap map, List<Opening> openings, IReadOnlyList<Spare> spares, double chargedPercent)
    {
        var cheapest = new Relief?[spares.Count];
        foreach (var opening in openings)
        {
            var metres = map.MetresTo(opening.Meeting.Standby);
            var atS = opening.Meeting.Step.AtS;
            for (var index = 0; index < spares.Count; index++)
            {
                var spare = spares[index];
                var tripS = metres[spare.Node] * spare.Rates.SecondsPerM;
                var tripPercent = tripS * spare.Rates.DrainPercentPerS;
                var wanted = Math.Max(opening.LeastPercent + tripPercent,
                    spare.ChargePercentPerS > 0 ? Math.Min(chargedPercent, opening.LeastPercent + TripsPerShift * tripPercent) : 0);
                var readyS = spare.FromS + (wanted > spare.BatteryPercent ? (wanted - spare.BatteryPercent) / spare.ChargePercentPerS : 0);
                var lateS = readyS + tripS - atS;
                if (wanted > 100 || lateS > (opening.Last ? NeverS : 0) || !opening.Next.Suits(spare.Spec))
                    continue;

                var departS = Math.Max(readyS, atS - tripS - LeadS(tripS));
                var missingPercent = Math.Max(0, 100 - spare.BatteryPercent - spare.ChargePercentPerS * (departS - spare.FromS));
                var costS = opening.CostS + tripS + Gap * Math.Max(0, lateS) + EatenLead * Math.Clamp(lateS + LeadS(tripS), 0, LeadS(tripS))
                    + MissingCharge * Math.Min(NeverS, missingPercent / spare.Rates.DrainPercentPerS);
                if (cheapest[index] is not { } known || costS < known.CostS)
                    cheapest[index] = new Relief(index, opening.Meeting, departS, Math.Max(0, lateS), costS);
            }
        }

        return cheapest;
    }
}
