using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>A patrol as a load on the fleet.</summary>
/// <param name="Leg">The leg that it has got to.</param>
/// <param name="LeftS">Of its duration; infinite if it has none.</param>
internal sealed record Demand(Course Course, string Method, int Leg, double LeftS);

/// <summary>
/// Counts the robots and chargers that patrols tie up. For each shift worked, another robot spends a trip home, a charge and a trip
/// back; so by Little's law a patrol needs, beside its worker, that time divided by the shift.
/// </summary>
internal static class Sustainability
{
    /// <param name="patrols">The one that is asked about comes last.</param>
    /// <param name="pattern">Stands for robots that the fleet lacks.</param>
    public static PatrolOutlook Of(Terrain terrain, IReadOnlyList<Demand> patrols, IReadOnlyList<(RobotSpec Spec, Gait Gait)> robots,
        (RobotSpec Spec, Gait Gait) pattern, int chargers)
    {
        var cycles = patrols.Select(patrol => CycleOf(terrain, patrol,
            [.. robots.Where(robot => patrol.Course.Lap.Any(goal => goal.Suits(robot.Spec))).DefaultIfEmpty(pattern)])).ToList();
        var shiftS = Math.Round(cycles[^1].ShiftS);
        if (shiftS <= 0)
            return new PatrolOutlook(false, 0, 0, 0, 0, 0, "No: a battery does not last there and back. It needs a charger nearer by.");

        var needed = RobotsFor(cycles);
        var chargersNeeded = Ceiling(cycles.Sum(cycle => cycle.Chargers));
        var lacks = patrols[^1].Course.Lap.Where(goal => goal.Capabilities.Count > 0).DistinctBy(NeedsOf)
            .Select(goal => (Needs: NeedsOf(goal), More:
                RobotsFor([.. cycles.Where((_, k) =>
                    patrols[k].Course.Lap.Any(other => !goal.Capabilities.Except(other.Capabilities).Any()))])
                - robots.Count(robot => goal.Suits(robot.Spec))))
            .Where(lack => lack.More > 0).ToList();
        var moreRobots = Math.Max(needed - robots.Count, lacks.Select(lack => lack.More).DefaultIfEmpty().Max());
        var moreChargers = Math.Max(0, chargersNeeded - chargers);
        var sustainable = moreRobots + moreChargers == 0;
        var reason = $"{(sustainable ? "Yes" : "No")}: {(patrols.Count > 1 ? $"the site's {patrols.Count} patrols need" : "it needs")} "
            + $"{Count(needed, "robot")} and {Count(chargersNeeded, "charger")}, and there are {robots.Count} and {chargers}."
            + string.Concat(lacks.Select(lack => $" It needs {Count(lack.More, "more robot")} with {lack.Needs}."));
        return new PatrolOutlook(sustainable, needed, chargersNeeded, moreRobots, moreChargers, shiftS, reason);
    }

    private static string NeedsOf(Goal goal) => string.Join(" and ", goal.Capabilities);

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static int Ceiling(double count) => (int)Math.Ceiling(Math.Min(count, 1e6));

    private static int RobotsFor(List<(double ShiftS, double Helpers, double Chargers)> cycles) =>
        cycles.Count + Ceiling(cycles.Sum(cycle => cycle.Helpers));

    private static (double ShiftS, double Helpers, double Chargers) CycleOf(Terrain terrain, Demand patrol,
        List<(RobotSpec Spec, Gait Gait)> robots)
    {
        var course = patrol.Course;
        var gait = new Gait(robots.Average(robot => robot.Gait.SecondsPerM),
            robots.Average(robot => robot.Gait.DrainPercentPerS), robots.Average(robot => robot.Gait.HomePercentPerM));
        var tripS = course.Lap.Average(goal => terrain.HomeM(goal.Node)) * gait.SecondsPerM;
        var threshold = course.Lap.Average(Threshold);
        if (course.Lap.Max(goal => Threshold(goal) + terrain.HomeM(goal.Node) * gait.SecondsPerM * gait.DrainPercentPerS) >= 100)
            return default;

        var shiftS = (100 - threshold) / gait.DrainPercentPerS - tripS;
        var legS = course.DwellS + gait.SecondsPerM * course.Lap.Skip(1)
            .Select((goal, k) => terrain.Map.MetresTo(goal.Node)[course.Lap[k].Node]).Where(double.IsFinite).DefaultIfEmpty().Average();
        if (Math.Min(patrol.LeftS, legS * (course.Legs - patrol.Leg)) <= shiftS)
            return (shiftS, 0, 0);
        var chargeS = (shiftS + 2 * tripS) * gait.DrainPercentPerS / 100 * robots.Average(robot => robot.Spec.ChargingS);
        return (shiftS, (2 * tripS + chargeS) / shiftS, chargeS / shiftS);

        double Threshold(Goal goal) =>
            patrol.Method == PatrolTypes.Best ? terrain.ThresholdPercent(goal.Node, gait) : terrain.StaticThresholdPercent(gait);
    }
}
