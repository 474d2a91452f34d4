using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>A patrol as a load on the fleet.</summary>
/// <param name="Leg">The leg that it has got to.</param>
/// <param name="LeftS">Of its duration; infinite if it has none.</param>
internal sealed record Demand(Course Course, string Method, int Leg, double LeftS);

internal sealed record RatedRobot(FleetRobotSpec Spec, TravelRates Rates);

/// <summary>What a fleet has for patrols, and the patrols that draw on it already.</summary>
/// <param name="Pattern">Stands for robots that the fleet lacks.</param>
internal sealed record PatrolResources(IReadOnlyList<RatedRobot> Robots, RatedRobot Pattern, int Chargers, IReadOnlyList<Demand> Patrols);

/// <summary>
/// Counts the robots and chargers that patrols tie up. For each shift worked, another robot spends a trip home, a charge and a trip
/// back; so by Little's law a patrol needs, beside its worker, that time divided by the shift.
/// </summary>
internal static class Sustainability
{
    /// <summary>Keeps the count for a shift of almost no length within an integer.</summary>
    private const double MostCounted = 1e6;

    /// <summary>Whether the fleet can keep up one more patrol.</summary>
    public static PatrolOutlook Of(Demand patrol, PatrolResources resources, PatrolMap map)
    {
        var cycles = resources.Patrols.Append(patrol).Select(one => CycleOf(one, resources, map)).ToList();
        var shiftS = Math.Round(cycles[^1].ShiftS);
        if (shiftS <= 0)
            return new PatrolOutlook(false, 0, 0, 0, 0, 0, "No: a battery does not last there and back. It needs a charger nearer by.");

        var robotsNeeded = RobotsFor(cycles);
        var chargersNeeded = RoundUp(cycles.Sum(cycle => cycle.Chargers));
        var shortages = ShortagesOf(patrol, cycles, resources.Robots);
        var worstShortage = shortages.Select(shortage => shortage.Robots).DefaultIfEmpty().Max();
        var moreRobots = Math.Max(robotsNeeded - resources.Robots.Count, worstShortage);
        var moreChargers = Math.Max(0, chargersNeeded - resources.Chargers);
        var sustainable = moreRobots + moreChargers == 0;

        var answer = sustainable ? "Yes" : "No";
        var whoNeeds = cycles.Count > 1 ? $"the site's {cycles.Count} patrols need" : "it needs";
        var reason = $"{answer}: {whoNeeds} {Words.Count(robotsNeeded, "robot")} and {Words.Count(chargersNeeded, "charger")}, "
            + $"and there are {resources.Robots.Count} and {resources.Chargers}.";
        foreach (var (capabilities, robots) in shortages)
            reason += $" It needs {Words.Count(robots, "more robot")} with {capabilities}.";
        return new PatrolOutlook(sustainable, robotsNeeded, chargersNeeded, moreRobots, moreChargers, shiftS, reason);
    }

    /// <summary>For each set of capabilities that the patrol asks for, how many such robots the fleet lacks.</summary>
    private static List<(string Capabilities, int Robots)> ShortagesOf(Demand patrol, List<Cycle> cycles, IReadOnlyList<RatedRobot> robots)
    {
        var shortages = new List<(string, int)>();
        foreach (var goal in patrol.Course.Lap.Where(goal => goal.Capabilities.Count > 0).DistinctBy(CapabilitiesOf))
        {
            var rivals = cycles.FindAll(cycle => cycle.Course.Lap.Any(other => goal.Capabilities.All(other.Capabilities.Contains)));
            var lacking = RobotsFor(rivals) - robots.Count(robot => goal.Suits(robot.Spec));
            if (lacking > 0)
                shortages.Add((CapabilitiesOf(goal), lacking));
        }
        return shortages;
    }

    private static Cycle CycleOf(Demand patrol, PatrolResources resources, PatrolMap map)
    {
        var course = patrol.Course;
        var suited = resources.Robots.Where(robot => course.Lap.Any(goal => goal.Suits(robot.Spec)));
        var robots = suited.DefaultIfEmpty(resources.Pattern).ToList();
        var rates = new TravelRates(
            robots.Average(robot => robot.Rates.SecondsPerM),
            robots.Average(robot => robot.Rates.DrainPercentPerS),
            robots.Average(robot => robot.Rates.HomePercentPerM));
        if (course.Lap.Any(goal => ThresholdPercent(goal) + TripPercent(goal) >= 100))
            return new Cycle(course, ShiftS: 0, Helpers: 0, Chargers: 0);

        var tripS = course.Lap.Average(goal => map.HomeM(goal.Node)) * rates.SecondsPerM;
        var shiftS = (100 - course.Lap.Average(ThresholdPercent)) / rates.DrainPercentPerS - tripS;
        var legS = course.DwellS + rates.SecondsPerM * MeanLegM(course, map);
        var workLeftS = Math.Min(patrol.LeftS, legS * (course.Legs - patrol.Leg));
        if (workLeftS <= shiftS)
            return new Cycle(course, shiftS, Helpers: 0, Chargers: 0);

        var usedShare = (shiftS + 2 * tripS) * rates.DrainPercentPerS / 100;
        var chargeS = usedShare * robots.Average(robot => robot.Spec.ChargingS);
        return new Cycle(course, shiftS, Helpers: (2 * tripS + chargeS) / shiftS, Chargers: chargeS / shiftS);

        double TripPercent(Goal goal) => map.HomeM(goal.Node) * rates.SecondsPerM * rates.DrainPercentPerS;

        double ThresholdPercent(Goal goal) =>
            patrol.Method == PatrolMethods.Best ? map.ThresholdPercent(goal.Node, rates) : map.StaticThresholdPercent(rates);
    }

    private static double MeanLegM(Course course, PatrolMap map)
    {
        var legsM = course.Lap.Zip(course.Lap.Skip(1), (from, to) => map.Roads.MetresTo(to.Node)[from.Node]);
        return legsM.Where(double.IsFinite).DefaultIfEmpty().Average();
    }

    private static int RobotsFor(List<Cycle> cycles) => cycles.Count + RoundUp(cycles.Sum(cycle => cycle.Helpers));

    private static int RoundUp(double count) => (int)Math.Ceiling(Math.Min(count, MostCounted));

    private static string CapabilitiesOf(Goal goal) => string.Join(" and ", goal.Capabilities);

    /// <summary>How long one robot works on a patrol, and the helpers and chargers that it ties up on average.</summary>
    private sealed record Cycle(Course Course, double ShiftS, double Helpers, double Chargers);
}
