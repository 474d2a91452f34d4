using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>A robot that could relieve a worker: at this node from this time, with this charge.</summary>
/// <param name="ChargePercentPerS">What it gains while it waits there.</param>
internal sealed record Spare(
    FleetRobotSpec Spec, TravelRates Rates, int Node, double FromS, double BatteryPercent, double ChargePercentPerS);

/// <summary>A meeting that a patrol could use.</summary>
/// <param name="LeastPercent">The charge that makes a helper worth having there.</param>
/// <param name="CostS">What it costs whoever the helper is.</param>
/// <param name="Last">The worker can go no further, so a late helper is waited for.</param>
internal readonly record struct Opening(Meeting Meeting, Goal Next, double LeastPercent, double CostS, bool Last);

/// <param name="Spare">Its place in the list of spares.</param>
internal readonly record struct Relief(int Spare, Meeting Meeting, double DepartS, double LateS, double CostS);

/// <summary>
/// Chooses where to hand over and who takes over, at the least cost in all (Motes 2018, chapter 6). Costs are in seconds of driving. The
/// weights and limits here are assumptions.
/// </summary>
/// <remarks>
/// Each point is priced by the gap, both trips, the charge left unused, the helper's missing charge, and whether it can wait off the path.
/// </remarks>
internal static class HandOverPlanner
{
    /// <summary>The least share of a battery that is worth a hand-over.</summary>
    public const double LeastShiftPercent = 10;

    // What one second costs: of work standing still; of the helper's lead lost; of meeting after the hand-over is due, or before; and of
    // work that the helper's missing charge would have done.
    private const double GapWeight = 20;
    private const double LostLeadWeight = 3;
    private const double PastDueWeight = 1.5;
    private const double BeforeDueWeight = 0.3;
    private const double MissingChargeWeight = 0.1;

    /// <summary>What it costs if the helper must wait on the worker's path, or the worker could not go on past the meeting.</summary>
    private const double InTheWayS = 20;

    /// <summary>Longer than any real wait, yet finite, as the matching needs.</summary>
    private const double NeverS = 1e6;

    // Meetings are looked for this far before the hand-over is due, in time or in charge, whichever is less; and so many on each side.
    private const double LongestWindowS = 600;
    private const double WindowPercent = 25;
    private const int OpeningsPerSide = 14;

    /// <summary>A node with this many ways in is a junction, and more are no better.</summary>
    private const int JunctionWays = 3;

    /// <summary>A helper must be this much fuller than the worker to relieve it early, or two would keep changing places.</summary>
    private const double LeastGainPercent = 20;

    /// <summary>A robot leaves its charger only with enough for a shift of this many trips, or once it counts as charged.</summary>
    private const double TripsPerShift = 6;

    // A helper is there this much ahead of time, for what traffic and the forecast's error may take.
    private const double LeastLeadS = 5;
    private const double LeadPerTripS = 0.15;

    /// <summary>Meetings spread before and after the time at which the hand-over is due. The last is at the break itself.</summary>
    public static List<Opening> Openings(
        PatrolMap map, Course course, BreakForecast forecast, TravelRates rates, double dueS, IReadOnlyCollection<int> blocked)
    {
        var lastIndex = forecast.Steps.Count - 1;
        var windowS = Math.Min(LongestWindowS, WindowPercent / rates.DrainPercentPerS);
        var earlier = forecast.ChangesRobot ? [] : SpreadSteps(map.Roads.Graph, forecast.Steps, dueS, windowS);
        return [.. earlier.Append(lastIndex).Select(OpeningAt)];

        Opening OpeningAt(int index)
        {
            var step = forecast.Steps[index];
            var isLast = index == lastIndex;
            var (standby, aside) = forecast.StandbyFor(map, index, blocked);

            var homeS = map.HomeM(step.Node) * rates.SecondsPerM;
            var inTheWayS = aside && !isLast ? 0 : InTheWayS;
            var offDueS = Math.Max(PastDueWeight * (step.AtS - dueS), BeforeDueWeight * (dueS - step.AtS));

            var forShiftPercent = map.ThresholdPercent(step.Node, rates) + LeastShiftPercent;
            var leastPercent = isLast ? forShiftPercent : Math.Max(forShiftPercent, step.BatteryPercent + LeastGainPercent);
            return new Opening(new Meeting(step, standby), course[step.Leg], leastPercent, homeS + inTheWayS + offDueS, isLast);
        }
    }

    /// <summary>For each patrol its relief, or null. Where spares are short, those that are due soonest have them.</summary>
    public static Relief?[] Match(
        Roadmap map, IReadOnlyList<(double DueS, List<Opening> Openings)> patrols, IReadOnlyList<Spare> spares, double chargedPercent)
    {
        var firstDueS = patrols.Select(patrol => patrol.DueS).DefaultIfEmpty().Min();
        var reliefs = patrols.Select(patrol => CheapestBySpare(map, patrol.Openings, spares, chargedPercent)).ToArray();

        // Each row has a column for each spare, then columns for going without. That is a gap which lasts until long after everything
        // else, and so is longer for a patrol that is due sooner. A spare that cannot help costs more still.
        var costs = new double[patrols.Count][];
        for (var row = 0; row < costs.Length; row++)
        {
            var withoutCost = GapWeight * (2 * NeverS - Math.Min(NeverS, patrols[row].DueS - firstDueS));
            var spareCosts = reliefs[row].Select(relief => relief?.CostS ?? 4 * GapWeight * NeverS);
            costs[row] = [.. spareCosts, .. Enumerable.Repeat(withoutCost, patrols.Count)];
        }
        return [.. Matching.Cheapest(costs).Select((column, row) => column < spares.Count ? reliefs[row][column] : null)];
    }

    /// <summary>The index of one step from each of some even stretches of time, at a junction where the stretch has one.</summary>
    private static List<int> SpreadSteps(TrafficGraph graph, IReadOnlyList<PathStep> steps, double dueS, double windowS)
    {
        var indexByStretch = new SortedDictionary<int, int>();
        for (var index = steps.Count - 2; index >= 0 && steps[index].AtS >= dueS - windowS; index--)
        {
            var afterDueS = steps[index].AtS - dueS;
            var sideS = afterDueS > 0 ? steps[^1].AtS - dueS : windowS;
            var stretch = (int)Math.Floor(OpeningsPerSide * afterDueS / sideS);
            if (!indexByStretch.TryGetValue(stretch, out var chosen) || WaysInto(index) > WaysInto(chosen))
                indexByStretch[stretch] = index;
        }
        return [.. indexByStretch.Values];

        int WaysInto(int index) => Math.Min(JunctionWays, graph.Previous[steps[index].Node].Length);
    }

    private static Relief?[] CheapestBySpare(Roadmap map, List<Opening> openings, IReadOnlyList<Spare> spares, double chargedPercent)
    {
        var cheapest = new Relief?[spares.Count];
        foreach (var opening in openings)
        {
            for (var index = 0; index < spares.Count; index++)
            {
                var spare = spares[index];
                var tripM = map.NetworkOf(spare.Spec).MetresTo(opening.Meeting.Standby)[spare.Node];
                if (Price(opening, spare, index, tripM, chargedPercent) is not { } relief)
                    continue;
                if (cheapest[index] is not { } known || relief.CostS < known.CostS)
                    cheapest[index] = relief;
            }
        }
        return cheapest;
    }

    /// <summary>Null if the spare cannot be there with enough charge in time.</summary>
    private static Relief? Price(Opening opening, Spare spare, int spareIndex, double tripM, double chargedPercent)
    {
        var tripS = tripM * spare.Rates.SecondsPerM;
        var tripPercent = tripS * spare.Rates.DrainPercentPerS;
        var wantedPercent = opening.LeastPercent + tripPercent;
        if (spare.ChargePercentPerS > 0)
            wantedPercent = Math.Max(wantedPercent, Math.Min(chargedPercent, opening.LeastPercent + TripsPerShift * tripPercent));

        // One that lacks charge and is not charging is never ready.
        var lackingPercent = wantedPercent - spare.BatteryPercent;
        var readyS = spare.FromS + (lackingPercent > 0 ? lackingPercent / spare.ChargePercentPerS : 0);
        var meetS = opening.Meeting.Step.AtS;
        var lateS = readyS + tripS - meetS;
        var mostLateS = opening.Last ? NeverS : 0;
        if (wantedPercent > 100 || lateS > mostLateS || !opening.Next.Suits(spare.Spec))
            return null;

        var leadS = LeastLeadS + LeadPerTripS * tripS;
        var departS = Math.Max(readyS, meetS - tripS - leadS);
        var gapS = Math.Max(0, lateS);
        var lostLeadS = Math.Clamp(lateS + leadS, 0, leadS);
        var missingPercent = Math.Max(0, 100 - spare.BatteryPercent - spare.ChargePercentPerS * (departS - spare.FromS));
        var missingWorkS = Math.Min(NeverS, missingPercent / spare.Rates.DrainPercentPerS);
        var costS = opening.CostS + tripS + GapWeight * gapS + LostLeadWeight * lostLeadS + MissingChargeWeight * missingWorkS;
        return new Relief(spareIndex, opening.Meeting, departS, gapS, costS);
    }
}
