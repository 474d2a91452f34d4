using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Finds ways across the free floor by Lazy PRM, and adds them to the roadmap.</summary>
internal sealed class FreeSpaceWays(FleetState fleet)
{
    /// <summary>Every added node slows all routing, so once there are this many, robots make do with the ways that there are.</summary>
    private const int MostAddedNodes = 3000;

    /// <summary>A helper waits this far from the path: clear of the worker, and within range of it.</summary>
    private const double StandbyInSeparations = 1.7;

    /// <summary>A path keeps this far from a robot that stands, so that none of its nodes is near that robot's.</summary>
    private const double BerthInSeparations = 1.5;

    // More samples give shorter paths and slower searches.
    private const double SeparationsPerSample = 4;
    private const int FewestSamples = 80;
    private const int MostSamples = 800;

    private LazyPrm? prm;
    private Roadmap? sampledMap;
    private int addedNodes;

    private bool MayAdd => fleet.Map.Site.Floor is not null && addedNodes < MostAddedNodes;

    /// <summary>By a way that it adds if it can, and otherwise by the roadmap.</summary>
    public double MetresTo(FleetRobot robot, int destination) => Plan(robot, destination) is { } corners
        ? corners.Prepend(robot.Node).Zip(corners, fleet.Map.DistanceM).Sum()
        : fleet.Map.MetresTo(destination)[robot.Node];

    /// <summary>A node in free space to one side of a path; null if there is no room.</summary>
    public int? NodeAside(int node, Vec2 along)
    {
        if (!MayAdd)
            return null;

        var at = fleet.Map.Points[node];
        var toTheLeft = new Vec2(-along.Y, along.X) * (StandbyInSeparations * fleet.Map.SeparationM / Math.Max(along.Length, 1e-9));
        foreach (var point in (Vec2[])[at + toTheLeft, at - toTheLeft])
        {
            if (IsFree(new Segment(at, point)))
                return AddToRoadmap(node, [point], to: null)[0];
        }
        return null;
    }

    /// <summary>The nodes at the corners of a new way, the destination last; null if there is none.</summary>
    /// <param name="halting">To be kept clear of at all costs, beside the robots that stand still.</param>
    public List<int>? Plan(FleetRobot robot, int destination, FleetRobot? halting = null)
    {
        if (!MayAdd || destination == robot.Node)
            return null;

        var points = fleet.Map.Points;
        var start = points[robot.Node];
        var goal = points[destination];
        var berthM = BerthInSeparations * fleet.Map.SeparationM;
        if (halting is not null && !IsClearOfEnds(points[halting.Node]))
            return null;

        // A robot that stands at either end cannot be gone round, and is left to traffic.
        var standing = fleet.Robots.Where(other => other != robot && (other == halting || other is { Held.Count: 1, Ahead.Count: 0 }));
        var others = standing.Select(other => points[other.Node]).Where(IsClearOfEnds).ToList();
        var metresPerDegree = (robot.Spec.SpeedMPerS / robot.Spec.TurnDegPerS) ?? 0;
        var corners = Prm().Find(start, HeadingDegAtEnd(robot), goal, metresPerDegree, IsClearOfOthers);
        return corners is null ? null : AddToRoadmap(robot.Node, corners[..^1], destination);

        bool IsClearOfEnds(Vec2 point) => Math.Min(point.DistanceTo(start), point.DistanceTo(goal)) >= berthM;

        bool IsClearOfOthers(Segment way) => others.TrueForAll(other => way.DistanceTo(other) >= berthM);
    }

    /// <summary>Which way a robot will face at the end of what it holds.</summary>
    private double HeadingDegAtEnd(FleetRobot robot)
    {
        var heading = robot.Held is [.., var before, var last]
            ? fleet.Map.Points[last] - fleet.Map.Points[before]
            : Vec2.FromDegrees(robot.Report!.Value.HeadingDeg);
        return double.RadiansToDegrees(Math.Atan2(heading.Y, heading.X));
    }

    /// <summary>Adds to the roadmap what it lacks of a path, and gives the nodes of its corners.</summary>
    private List<int> AddToRoadmap(int from, List<Vec2> corners, int? to)
    {
        var known = fleet.Map;
        var map = known;
        var nodes = new List<int>();
        foreach (var corner in corners)
        {
            var existing = map.NodeAt(corner);
            var node = existing ?? map.Points.Count;
            map = existing is null ? map.WithWay(from, [corner], to: null, oneWay: false) : CoursePlanner.Join(map, known, from, node);
            nodes.Add(node);
            from = node;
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

    private bool IsFree(Segment way)
    {
        var map = fleet.Map;
        if (!map.Admits(way))
            return false;

        var closed = map.Site.Lanes.Where(lane => map.ClosedLanes.Contains(lane.Id));
        return map.ClosedLanes.IsEmpty || closed.All(lane => way.DistanceTo(new Segment(lane.FromM, lane.ToM)) >= map.RadiusM);
    }

    /// <summary>It remembers which of its edges are free, so it is made afresh when obstacles or closures change.</summary>
    private LazyPrm Prm()
    {
        var map = fleet.Map;
        var isCurrent = ReferenceEquals(sampledMap?.Obstacles, map.Obstacles) && ReferenceEquals(sampledMap?.ClosedLanes, map.ClosedLanes);
        if (prm is not null && isCurrent)
            return prm;

        var box = map.Site.Floor!.Area.EnvelopeInternal;
        var areaPerSampleM2 = Math.Pow(SeparationsPerSample * map.SeparationM, 2);
        var samples = (int)Math.Clamp(box.Area / areaPerSampleM2, FewestSamples, MostSamples);
        sampledMap = map;
        prm = new LazyPrm(new Vec2(box.MinX, box.MinY), new Vec2(box.MaxX, box.MaxY), samples, seed: 1, IsFree);
        return prm;
    }
}
