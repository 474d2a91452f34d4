using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Steers the robots of the paper's methods along Lazy PRM paths, with its avoidance by role (Motes 2018, 3.4). A path joins the
/// roadmap and the robot's errand moves from corner to corner, so the site's traffic planner and verifier still have the last word.
/// </summary>
internal sealed class FreeSpacePilot(FleetState fleet, PatrolState roster) : IPhase
{
    /// <summary>Once paths have added this many nodes, robots make do with the ways that there are.</summary>
    private const int MostAddedNodes = 3000;
    private const double ProximityInSeparations = 6, StandbyInSeparations = 1.7, SeparationsPerSample = 4, GiveUpS = 8;

    private readonly Dictionary<FleetRobot, (int Destination, List<int> Corners)> paths = [];
    private readonly Dictionary<FleetRobot, (FleetRobot For, int At)> halted = [];
    private readonly List<FleetRobot> retiring = [];
    private (object Obstacles, object Closed, LazyPrm Prm)? sampled;
    private int addedNodes;

    private double ProximityM => ProximityInSeparations * fleet.Map.SeparationM;

    private bool MayAdd => fleet.Map.Site.Floor is not null && addedNodes < MostAddedNodes;

    /// <summary>Steers a relieved worker too, until it has come to rest.</summary>
    public void Retire(FleetRobot robot) => retiring.Add(robot);

    /// <summary>The corners of a robot's path, the destination last. A path is kept for as long as it leads there.</summary>
    public List<int> CornersTo(FleetRobot robot, int destination)
    {
        if (paths.TryGetValue(robot, out var path) && path.Destination == destination)
            return path.Corners;
        var passing = path.Corners?.Prepend(robot.Node).Zip(path.Corners).ToList()
            .FindIndex(edge => roster.PatrolMap.Way(edge.First, edge.Second).Contains(destination)) ?? -1;
        List<int> corners = passing >= 0 ? [.. path.Corners![..passing], destination] : Plan(robot, destination, null) ?? [destination];
        paths[robot] = (destination, corners);
        return corners;
    }

    public double MetresTo(FleetRobot robot, int destination) => Plan(robot, destination, null) is { } corners
        ? corners.Prepend(robot.Node).Zip(corners, (from, to) => fleet.Map.Points[from].DistanceTo(fleet.Map.Points[to])).Sum()
        : fleet.Map.MetresTo(destination)[robot.Node];

    /// <summary>A node in free space to one side of a path; null if there is no room.</summary>
    public int? Aside(int node, Vec2 along)
    {
        var map = fleet.Map;
        var at = fleet.Map.Points[node];
        var side = new Vec2(-along.Y, along.X) * (StandbyInSeparations * map.SeparationM / Math.Max(along.Length, 1e-9));
        foreach (var point in new[] { at + side, at - side }.Where(point => MayAdd && IsFree(new Segment(at, point))))
            return Lay(node, [point], null)[0];
        return null;
    }

    public void Run()
    {
        if (paths.Count + retiring.Count == 0 && roster.Patrols.TrueForAll(patrol => patrol.IsBest))
            return;

        // In order of priority: workers, helpers on their way, and robots going back to charge.
        var patrols = roster.Patrols.FindAll(patrol => !patrol.IsBest);
        retiring.RemoveAll(robot => !robot.Mobile || robot.Errand is { Urgency: Urgency.Work } || robot.Node == robot.Errand?.Node
            || roster.StillForS(robot) > 10 * GiveUpS);
        var robots = patrols.Select(patrol => patrol.Worker)
            .Concat(patrols.Where(patrol => patrol.Dispatched).Select(patrol => patrol.Helper))
            .Concat(retiring).OfType<FleetRobot>().Distinct()
            .Where(robot => robot is { Mobile: true, Errand: { } errand } && robot.Node != errand.Node && !roster.HasDeliveries(robot))
                .ToList();
        foreach (var robot in paths.Keys.Except(robots).ToList())
            paths.Remove(robot);
        foreach (var (robot, (other, _)) in halted.ToList())
        {
            if (robots.Contains(robot) && robots.Contains(other) && Apart(robot, other) < ProximityM && roster.StillForS(other) < GiveUpS)
                continue;
            halted.Remove(robot);
            paths.Remove(robot);
            roster.Stir(robot);
        }

        foreach (var robot in robots)
        {
            var corners = CornersTo(robot, robot.Errand!.Node);

            // Traffic gives a robot no target while another has the place.
            var cornerTaken = robot.Target == Traveller.Anywhere && roster.StillForS(robot) > GiveUpS;
            if (corners.Count > 1 && (corners[0] == robot.Node || cornerTaken))
                corners.RemoveAt(0);
        }

        foreach (var (rank, robot) in robots.Index().Where(one => !halted.ContainsKey(one.Item)))
        {
            foreach (var lower in robots.Skip(rank + 1).Where(lower => !halted.ContainsKey(lower) && MayCollide(robot, lower)))
                GoRound(robot, lower);
        }

        foreach (var robot in robots)
        {
            var node = halted.TryGetValue(robot, out var halt) ? halt.At : paths[robot].Corners[0];
            var words = halt.For is null ? robot.Errand!.Words : $"Halted for {halt.For.Id}";
            if (node != robot.Errand!.Node)
                robot.Errand = robot.Errand with { Node = node, Charges = false, Words = words };
        }
    }

    private static double Apart(FleetRobot one, FleetRobot other) => one.Report!.Value.PositionM.DistanceTo(other.Report!.Value.PositionM);

    private bool MayCollide(FleetRobot one, FleetRobot other) =>
        Apart(one, other) < ProximityM && Ahead(one).DistanceTo(Ahead(other)) < fleet.Map.SeparationM;

    private Segment Ahead(FleetRobot robot)
    {
        var from = fleet.Map.Points[robot.Node];
        var to = fleet.Map.Points[paths[robot].Corners[0]];
        return new Segment(from, Vec2.Lerp(from, to, Math.Min(1, ProximityM / 2 / from.DistanceTo(to))));
    }

    /// <summary>The lower robot halts and the higher plans round it. Where no way round exists, traffic sorts them out.</summary>
    private void GoRound(FleetRobot robot, FleetRobot lower)
    {
        var destination = paths[robot].Destination;
        if (fleet.Map.Graph.AreNear(destination, lower.Node) || Plan(robot, destination, lower) is not { } corners)
            return;
        paths[robot] = (destination, corners);
        halted[lower] = (robot, lower.Node);
    }

    /// <param name="halting">To be kept clear of at all costs, beside the robots that stand still.</param>
    private List<int>? Plan(FleetRobot robot, int destination, FleetRobot? halting)
    {
        var map = fleet.Map;
        if (!MayAdd || destination == robot.Node)
            return null;

        var start = map.Points[robot.Node];
        var goal = map.Points[destination];
        var roomM = 1.5 * map.SeparationM;
        var others = fleet.Robots.Where(other => other != robot && other.Held.Count > 0
                && (other == halting || (other is { Held.Count: 1, Ahead.Count: 0 } && map.Points[other.Node] is var at
                    && Math.Min(at.DistanceTo(start), at.DistanceTo(goal)) >= roomM)))
            .Select(other => map.Points[other.Node]).ToList();
        if (others.Exists(other => Math.Min(other.DistanceTo(start), other.DistanceTo(goal)) < roomM))
            return null;

        var heading = robot.Held is [.., var before, _] ? start - map.Points[before] : Vec2.FromDegrees(robot.Report!.Value.HeadingDeg);
        var corners = Prm().Find(start, double.RadiansToDegrees(Math.Atan2(heading.Y, heading.X)), goal,
            robot.Spec.SpeedMPerS / robot.Spec.TurnDegPerS ?? 0, way => others.TrueForAll(other => way.DistanceTo(other) >= roomM));
        return corners is null ? null : Lay(robot.Node, corners[..^1], destination);
    }

    /// <summary>Adds to the roadmap what it lacks of a path, and gives the nodes of its corners.</summary>
    private List<int> Lay(int from, List<Vec2> corners, int? to)
    {
        var known = fleet.Map;
        var map = fleet.Map;
        var nodes = new List<int>();
        foreach (var corner in corners)
        {
            var node = map.Nearest(corner);
            (map, node) = map.Points[node].DistanceTo(corner) < 0.01
                ? (CoursePlanner.Join(map, known, from, node), node)
                : (map.WithWay(from, [corner], null, oneWay: false), map.Points.Count);
            nodes.Add(from = node);
        }

        if (to is { } end)
        {
            map = CoursePlanner.Join(map, known, from, end);
            nodes.Add(end);
        }

        addedNodes += map.Points.Count - known.Points.Count;
        fleet.Redraw(map);
        return nodes;
    }

    private bool IsFree(Segment way) => fleet.Map is var map && map.Admits(way) && (map.ClosedLanes.IsEmpty || !map.Site.Lanes
        .Any(lane => map.ClosedLanes.Contains(lane.Id) && way.DistanceTo(new Segment(lane.FromM, lane.ToM)) < map.RadiusM));

    private LazyPrm Prm()
    {
        var map = fleet.Map;
        if (sampled is var (obstacles, closed, prm) && ReferenceEquals(obstacles, map.Obstacles) && ReferenceEquals(closed, map.ClosedLanes))
            return prm;
        var box = map.Site.Floor!.Area.EnvelopeInternal;
        var count = (int)Math.Clamp(box.Area / Math.Pow(SeparationsPerSample * map.SeparationM, 2), 80, 800);
        sampled = (map.Obstacles, map.ClosedLanes,
            new LazyPrm(new Vec2(box.MinX, box.MinY), new Vec2(box.MaxX, box.MaxY), count, seed: 1, IsFree));
        return sampled.Value.Prm;
    }
}
