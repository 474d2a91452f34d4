namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>
/// Reads the routes in force for their passages through zones. Traffic fixes the order of robots at shared places, so an operator
/// given to the wrong robot would wait for ever on one that has none. Replaying that order shows who waits on whom.
/// </summary>
internal sealed class ZoneRouteFinder
{
    // What a move must wait for is an operator for one robot, given by its index, or else one of these.
    private const int Nobody = -1;
    private const int Several = -2;

    private readonly FleetState fleet;
    private readonly ZoneMap zones;
    private readonly Func<FleetRobot, bool> hasOperator;
    private readonly List<ZoneRoute> routes;

    // By robot: where the replay has brought it, and what it has had to wait for on the way.
    private readonly List<int> nodes;
    private readonly List<int> waitsFor;

    /// <summary>By node: what the last robot to leave it had to wait for, which whoever comes next must wait for too.</summary>
    private readonly Dictionary<int, int> freeAfter = [];

    private ZoneRouteFinder(FleetState fleet, ZoneMap zones, Func<FleetRobot, bool> hasOperator)
    {
        this.fleet = fleet;
        this.zones = zones;
        this.hasOperator = hasOperator;
        routes = [.. fleet.Robots.Where(robot => robot.Mobile).Select(robot => new ZoneRoute(robot))];
        nodes = routes.ConvertAll(route => route.Robot.Held[0]);
        waitsFor = routes.ConvertAll(_ => Nobody);
    }

    /// <summary>One route for each robot that can move.</summary>
    public static List<ZoneRoute> Find(FleetState fleet, ZoneMap zones, Func<FleetRobot, bool> hasOperator)
    {
        var finder = new ZoneRouteFinder(fleet, zones, hasOperator);
        finder.ReplayHeldWays();
        finder.ReplayPlannedMoves();
        finder.AddHandling();
        return finder.routes;
    }

    private static int Both(int one, int other)
    {
        if (one == Nobody)
            return other;
        return other == Nobody || other == one ? one : Several;
    }

    private void ReplayHeldWays()
    {
        foreach (var (index, route) in routes.Index())
        {
            for (var held = 1; held < route.Robot.Held.Count; held++)
                Move(index, route.Robot.Held[held], zones.HeldStepS(route.Robot, held));
        }
    }

    private void ReplayPlannedMoves()
    {
        var moves = routes.SelectMany((route, index) => route.Robot.Ahead.Select(move => (move.Step, Index: index, move.Node)));
        foreach (var (_, index, node) in moves.OrderBy(move => move.Step))
        {
            foreach (var near in fleet.Map.Graph.Near[node])
                waitsFor[index] = Both(waitsFor[index], freeAfter.GetValueOrDefault(near, Nobody));

            var route = routes[index];
            var isFromStandstill = route.Stretches.Count == 0;
            route.IsStuck |= isFromStandstill && waitsFor[index] != Nobody;
            Move(index, node, zones.StepS(route.Robot, nodes[index], node));
        }
    }

    private void AddHandling()
    {
        foreach (var (route, end) in routes.Zip(nodes))
        {
            if (route.Robot.Errand is { Urgency: Urgency.Work or Urgency.Handling, Yields: false } errand && errand.Node == end)
                route.Add(route.Robot.Spec.HandlingS, zones.ZoneOf(end, end));
        }
    }

    private void Move(int index, int to, double durationS)
    {
        var route = routes[index];
        var zone = zones.ZoneOf(nodes[index], to);
        var hadNoPassage = route.Passages == 0;
        route.Add(durationS, zone);

        if (zone is not null && route.Passages > 1)
        {
            // A later passage needs an operator of its own, whoever has one now.
            waitsFor[index] = Several;
        }
        else if (zone is not null)
        {
            var waitsForNoOther = waitsFor[index] == Nobody || waitsFor[index] == index;
            if (hadNoPassage)
                route.CanBegin = waitsForNoOther;
            route.CanFinish = waitsForNoOther;
            if (!hasOperator(route.Robot))
                waitsFor[index] = Both(waitsFor[index], index);
        }

        freeAfter[nodes[index]] = waitsFor[index];
        nodes[index] = to;
    }
}
