using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Starbugs.Planning.Tiered;

/// <summary>
/// Takes bugs from one set of places to another by the three tiers, each tried only for those that the last could not route.
/// </summary>
internal sealed class JourneyPlanner(RoutingModel model, Duty[] duties, double marginMm, Allowance allowance)
{
    // A tick's step is short enough to find the gaps between bugs, unless that would make the grid of A* too large.
    private const double StepsPerSpacing = 4;
    private const double StepsPerPatrolRadius = 32;

    /// <summary>A stage is about one spacing long, so that no bug gets a whole body ahead of the others.</summary>
    private const double StepsPerStage = 4;

    /// <summary>Edging forward must gain more than a step over this, or it might go on for ever.</summary>
    private const double EdgingDivisor = 10;

    // How far A* may stray from the box about a bug's place, goal and home.
    private const double DetourSpacings = 2;

    private readonly double stepMm =
        Math.Max(model.Geometry.SpacingMm / StepsPerSpacing, model.Geometry.PatrolRadiusMm / StepsPerPatrolRadius);

    /// <param name="edgeForward">Where no bug can reach its goal, each goes as near as it can, which may free another.</param>
    public Journey Plan(Vec2[] from, Vec2[] to, bool edgeForward)
    {
        var table = new Reservations(model, from, marginMm);
        var tiers = new Tier[model.Count];
        var waiting = ByPriority(from, to);

        // Goals have been screened, but a problem may put a home, and so a waypoint, off the plate.
        waiting.RemoveAll(bug => !model.CanStand(bug, to[bug]));
        while (waiting.Count > 0 && !allowance.IsOverdue)
        {
            // A bug that has been routed no longer blocks its start, so after any success the cheap tiers are tried again.
            var moved = Pass(Tier.SimpleVector, Walk)
                || Pass(Tier.TrafficLights, Pause)
                || Pass(Tier.CooperativeAStar, Search)
                || (edgeForward && Pass(Tier.CooperativeAStar, Edge));
            if (!moved)
                break;
        }

        return new Journey(table.PathsOfEqualLength(), tiers);

        bool Pass(Tier tier, Func<PathRequest, List<Vec2>?> route)
        {
            var moved = false;
            foreach (var bug in waiting)
            {
                allowance.ThrowIfCancelled();
                if (route(RequestFor(table, bug, to[bug], tier)) is not { } found)
                    continue;
                table.Paths[bug].AddRange(found.Skip(1));
                if (tier > tiers[bug])
                    tiers[bug] = tier;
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
        var journey = new Journey([.. from.Select(start => new[] { start })], new Tier[model.Count]);
        for (var stage = 1.0; stage < stages; stage++)
        {
            Vec2[] waypoints = [.. from.Zip(to, (start, end) => Vec2.Lerp(start, end, stage / stages))];
            journey = journey.Then(Plan(journey.Ends, waypoints, edgeForward: true));
        }

        return journey.Then(Plan(journey.Ends, to, edgeForward: true));
    }

    /// <summary>The bugs that have somewhere to go, those whose straight paths meet the fewest others first.</summary>
    private List<int> ByPriority(Vec2[] from, Vec2[] to)
    {
        var movers = Enumerable.Range(0, model.Count).Where(bug => duties[bug] != Duty.Stay && from[bug] != to[bug]);
        return [.. movers.OrderBy(PathsMet)];

        Segment PathOf(int bug) => new(from[bug], to[bug]);
        int PathsMet(int bug) => model.Neighbours[bug].Count(other => PathOf(bug).DistanceTo(PathOf(other)) < model.Geometry.SpacingMm);
    }

    private PathRequest RequestFor(Reservations table, int bug, Vec2 goal, Tier tier)
    {
        var path = table.Paths[bug];
        var detourMm = tier == Tier.CooperativeAStar ? DetourSpacings * model.Geometry.SpacingMm : 0;
        var region = Box.About(model.Homes[bug], path[^1], goal).Grown(detourMm);
        return new PathRequest(bug, table.About(bug, region), region, path.Count - 1, path[^1], goal);
    }

    private List<Vec2>? Walk(PathRequest request) =>
        LineSearch.SimpleVector(request.Traffic, request.Tick, LineSearch.Line(request.From, request.Goal, stepMm));

    private List<Vec2>? Pause(PathRequest request) =>
        LineSearch.TrafficLights(request.Traffic, request.Tick, LineSearch.Line(request.From, request.Goal, stepMm));

    private List<Vec2>? Search(PathRequest request)
    {
        if (request.Traffic.FreeFrom(request.Goal) is null)
            return null;

        // The search without time is far cheaper, and tells whether the one with time is worth making.
        var search = NewSearch(request);
        var waypoints = search.Approach(request.From, request.Goal);
        if (waypoints[^1] != request.Goal)
            return null;
        return search.Find(request.Tick, request.From, request.Goal) ?? LineSearch.TrafficLights(request.Traffic, request.Tick, waypoints);
    }

    private List<Vec2>? Edge(PathRequest request)
    {
        var waypoints = NewSearch(request).Approach(request.From, request.Goal);
        var gainMm = request.From.DistanceTo(request.Goal) - waypoints[^1].DistanceTo(request.Goal);
        return gainMm > stepMm / EdgingDivisor ? LineSearch.TrafficLights(request.Traffic, request.Tick, waypoints) : null;
    }

    private CooperativeAStar NewSearch(PathRequest request) => new(model, request.Traffic, request.Bug, request.Region, stepMm);

    /// <summary>One bug's need of a path, from the place and tick at which its reserved path ends.</summary>
    private sealed record PathRequest(int Bug, Traffic Traffic, Box Region, int Tick, Vec2 From, Vec2 Goal);
}
