using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Starbugs.Planning.Tiered;

internal enum Tier
{
    SimpleVector,
    TrafficLights,
    CooperativeAStar,
}

/// <summary>Every bug's place at each of the same ticks, and the highest tier that each needed.</summary>
internal sealed record Journey(Vec2[][] Paths, Tier[] Tiers)
{
    public Vec2[] Ends => [.. Paths.Select(path => path[^1])];

    public Journey Reversed() => this with { Paths = [.. Paths.Select(path => Enumerable.Reverse(path).ToArray())] };

    public Journey Then(Journey next) => new(
        [.. Paths.Zip(next.Paths, (first, second) => first.Concat(second.Skip(1)).ToArray())],
        [.. Tiers.Zip(next.Tiers, (first, second) => first > second ? first : second)]);
}

/// <summary>
/// Takes bugs from one set of places to another by the three tiers, each tried only for those that the last could not route.
/// </summary>
internal sealed class JourneyPlanner(Course course, Duty[] duties, double marginMm, Allowance allowance)
{
    private const double StepsPerSpacing = 4;
    private const double StepsPerStage = 4;
    private const double StepsPerPatrolRadius = 32;

    // How far A* may stray from the box about a bug's place, goal and home.
    private const double DetourSpacings = 2;

    private readonly double stepMm =
        Math.Max(course.Geometry.SpacingMm / StepsPerSpacing, course.Geometry.PatrolRadiusMm / StepsPerPatrolRadius);

    /// <param name="edgeForward">Where no bug can reach its goal, each goes as near as it can, which may free another.</param>
    public Journey Plan(Vec2[] from, Vec2[] to, bool edgeForward)
    {
        var table = new Reservations(course, from, marginMm);
        var tiers = new Tier[course.Count];
        var waiting = ByPriority(from, to);

        // Goals have been screened, but a problem may put a home, and so a waypoint, off the plate.
        waiting.RemoveAll(bug => !course.CanStand(bug, to[bug]));
        while (waiting.Count > 0 && !allowance.IsOverdue)
        {
            // A bug that has been routed no longer blocks its start, so after any success the cheap tiers are tried again.
            if (!Pass(Tier.SimpleVector, Walk) && !Pass(Tier.TrafficLights, Pause) && !Pass(Tier.CooperativeAStar, Search)
                && !(edgeForward && Pass(Tier.CooperativeAStar, Edge)))
            {
                break;
            }
        }

        var ticks = Math.Max(2, table.Paths.Max(path => path.Count));
        return new Journey([.. table.Paths.Select(path => path.Concat(Enumerable.Repeat(path[^1], ticks - path.Count)).ToArray())], tiers);

        bool Pass(Tier tier, Func<Errand, List<Vec2>?> route)
        {
            var moved = false;
            foreach (var bug in waiting)
            {
                allowance.ThrowIfCancelled();
                var path = table.Paths[bug];
                var region = Box.About(course.Homes[bug], path[^1], to[bug])
                    .Grown(tier == Tier.CooperativeAStar ? DetourSpacings * course.Geometry.SpacingMm : 0);
                if (route(new Errand(bug, table.About(bug, region), region, path.Count - 1, path[^1], to[bug])) is not { } found)
                    continue;
                path.AddRange(found.Skip(1));
                tiers[bug] = tier > tiers[bug] ? tier : tiers[bug];
                moved = true;
            }

            waiting.RemoveAll(bug => table.Paths[bug][^1] == to[bug]);
            return moved;
        }
    }

    /// <summary>Goes by waypoints that all bugs make for together, so that those who arrive first do not wall the others out.</summary>
    public Journey PlanInStages(Vec2[] from, Vec2[] to)
    {
        var longestMm = from.Zip(to, (start, end) => start.DistanceTo(end)).Max();
        var stages = (int)Math.Ceiling(longestMm / (StepsPerStage * stepMm));
        var journey = new Journey([.. from.Select(start => new[] { start })], new Tier[course.Count]);
        for (var stage = 1.0; stage < stages; stage++)
        {
            Vec2[] waypoints = [.. from.Zip(to, (start, end) => Vec2.Lerp(start, end, stage / stages))];
            journey = journey.Then(Plan(journey.Ends, waypoints, edgeForward: true));
        }

        return journey.Then(Plan(journey.Ends, to, edgeForward: true));
    }

    /// <summary>The bugs that have somewhere to go, those whose straight paths meet the fewest others first.</summary>
    private List<int> ByPriority(Vec2[] from, Vec2[] to) =>
    [
        .. Enumerable.Range(0, course.Count).Where(bug => duties[bug] != Duty.Stay && from[bug] != to[bug])
            .OrderBy(bug => course.Neighbours[bug].Count(other =>
                new Segment(from[bug], to[bug]).DistanceTo(new Segment(from[other], to[other])) < course.Geometry.SpacingMm)),
    ];

    private List<Vec2>? Walk(Errand errand) =>
        LineSearch.SimpleVector(errand.Traffic, errand.Tick, LineSearch.Line(errand.From, errand.Goal, stepMm));

    private List<Vec2>? Pause(Errand errand) =>
        LineSearch.TrafficLights(errand.Traffic, errand.Tick, LineSearch.Line(errand.From, errand.Goal, stepMm));

    private List<Vec2>? Search(Errand errand)
    {
        // The search without time is far cheaper, and tells whether the one with time is worth making.
        var search = new CooperativeAStar(course, errand.Traffic, errand.Bug, errand.Region, stepMm);
        var waypoints = errand.Traffic.FreeFrom(errand.Goal) is null ? null : search.Approach(errand.From, errand.Goal);
        if (waypoints is null || waypoints[^1] != errand.Goal)
            return null;
        return search.Find(errand.Tick, errand.From, errand.Goal) ?? LineSearch.TrafficLights(errand.Traffic, errand.Tick, waypoints);
    }

    private List<Vec2>? Edge(Errand errand)
    {
        var waypoints = new CooperativeAStar(course, errand.Traffic, errand.Bug, errand.Region, stepMm).Approach(errand.From, errand.Goal);
        var gainMm = errand.From.DistanceTo(errand.Goal) - waypoints[^1].DistanceTo(errand.Goal);
        return gainMm > stepMm / 10 ? LineSearch.TrafficLights(errand.Traffic, errand.Tick, waypoints) : null;
    }

    private sealed record Errand(int Bug, Traffic Traffic, Box Region, int Tick, Vec2 From, Vec2 Goal);
}
