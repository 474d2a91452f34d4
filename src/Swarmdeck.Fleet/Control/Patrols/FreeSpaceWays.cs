using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Planning.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Finds ways across the free floor by Lazy PRM beside the loop, and adds those that are still wanted to the roadmap. The PRM remembers
/// what it has checked, so one job at a time uses it, for all the searches that have been asked for since the last.
/// </summary>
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

    private readonly List<Query> unanswered = [];
    private Attempt? attempt;
    private Sampling? sampling;
    private int addedNodes;

    private bool MayAdd => fleet.Map.Site.Floor is not null && addedNodes < MostAddedNodes;

    /// <summary>A node in free space to one side of a path; null if there is no room.</summary>
    public int? NodeAside(int node, Vec2 along)
    {
        if (!MayAdd)
            return null;

        var at = fleet.Map.Points[node];
        var toTheLeft = new Vec2(-along.Y, along.X) * (StandbyInSeparations * fleet.Map.SeparationM / Math.Max(along.Length, 1e-9));
        foreach (var point in (Vec2[])[at + toTheLeft, at - toTheLeft])
        {
            if (IsFree(fleet.Map, new Segment(at, point)))
                return AddToRoadmap(node, [point], to: null)[0];
        }
        return null;
    }

    /// <summary>Asks for a way from the end of what a robot holds. Only one that needs a search is answered later.</summary>
    /// <param name="halting">To be kept clear of at all costs, beside the robots that stand still.</param>
    public WaySearch Ask(FleetRobot robot, int destination, FleetRobot? halting = null)
    {
        var search = new WaySearch(robot.Node, destination, halting?.Node);
        var points = fleet.Map.Points;
        var start = points[robot.Node];
        var goal = points[destination];
        var berthM = BerthInSeparations * fleet.Map.SeparationM;
        var cannotGoRound = halting is not null && !IsClearOfEnds(points[halting.Node]);
        if (!MayAdd || destination == robot.Node || cannotGoRound || fleet.Map.IsRide(robot.Node, destination))
        {
            search.Finish(cornersM: null);
            return search;
        }

        // A robot that stands at either end cannot be gone round, and is left to traffic.
        var standing = fleet.Robots.Where(other => other != robot && (other == halting || other is { Held.Count: 1, Ahead.Count: 0 }));
        var others = standing.Select(other => points[other.Node]).Where(IsClearOfEnds).ToList();
        var straight = new Segment(start, goal);
        if (IsClearOfOthers(straight) && IsFree(fleet.Map, straight))
        {
            search.Finish([goal]);
            return search;
        }

        var headingDeg = HeadingDegAtEnd(robot);
        var metresPerDegree = (robot.Spec.SpeedMPerS / robot.Spec.TurnDegPerS) ?? 0;
        unanswered.Add(new Query(search, prm => prm.Find(start, headingDeg, goal, metresPerDegree, IsClearOfOthers)));
        return search;

        bool IsClearOfEnds(Vec2 point) => Math.Min(point.DistanceTo(start), point.DistanceTo(goal)) >= berthM;

        bool IsClearOfOthers(Segment way) => others.TrueForAll(other => way.DistanceTo(other) >= berthM);
    }

    /// <summary>Adds a search's way to the roadmap, and gives its corners' nodes, the destination last; null if it has none.</summary>
    public List<int>? Adopt(WaySearch search) =>
        MayAdd && search.CornersM is { } corners ? AddToRoadmap(search.From, corners[..^1], search.To) : null;

    /// <summary>Comes last in a turn, when all have asked.</summary>
    public void StartSearches()
    {
        if (attempt is not null || unanswered.Count == 0)
            return;

        var map = fleet.Map;
        if (sampling is null || !sampling.HoldsFor(map))
            sampling = new Sampling(map, new Lazy<LazyPrm>(() => Sample(map)));

        var prm = sampling.Prm;
        List<Query> queries = [.. unanswered];
        var job = fleet.Planners.Start("ways across the floor", _ => queries.ConvertAll(query => query.Find(prm.Value)), fleet.Ending);
        attempt = new Attempt(job, queries, sampling);
    }

    /// <summary>Comes first in a turn, so that an answer is adopted on the floor that it was checked against.</summary>
    public void TakeAnswers()
    {
        if (attempt is not { Job.IsDone: true } finished)
            return;

        attempt = null;
        var ways = finished.Job.TakeAnswer();
        if (ways is null)
        {
            // The job that overran may still be using its PRM. Its robots go by the roadmap.
            sampling = null;
        }
        else if (!finished.Sampling.HoldsFor(fleet.Map))
        {
            fleet.Room.Log.PlanDropped("ways across the floor", "an obstacle or a closure changed");
            return;
        }

        foreach (var (index, query) in finished.Queries.Index())
            query.Search.Finish(ways?[index]);
        unanswered.RemoveRange(0, finished.Queries.Count);
    }

    private static bool IsFree(Roadmap map, Segment way)
    {
        if (!map.Admits(way))
            return false;

        var closed = map.Site.Lanes.Where(lane => map.ClosedLanes.Contains(lane.Id));
        return map.ClosedLanes.IsEmpty || closed.All(lane => way.DistanceTo(new Segment(lane.FromM, lane.ToM)) >= map.RadiusM);
    }

    private static LazyPrm Sample(Roadmap map)
    {
        var box = map.Site.Floor!.Area.EnvelopeInternal;
        var areaPerSampleM2 = Math.Pow(SeparationsPerSample * map.SeparationM, 2);
        var samples = (int)Math.Clamp(box.Area / areaPerSampleM2, FewestSamples, MostSamples);
        return new LazyPrm(new Vec2(box.MinX, box.MinY), new Vec2(box.MaxX, box.MaxY), samples, seed: 1, way => IsFree(map, way));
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

    /// <param name="Find">Runs beside the loop, on copies of where the robots were.</param>
    private sealed record Query(WaySearch Search, Func<LazyPrm, List<Vec2>?> Find);

    private sealed record Attempt(PlannerJob<List<List<Vec2>?>> Job, List<Query> Queries, Sampling Sampling);

    /// <summary>A PRM, which its first job builds. It knows which edges are free, so it holds until obstacles or closures change.</summary>
    private sealed record Sampling(Roadmap Map, Lazy<LazyPrm> Prm)
    {
        public bool HoldsFor(Roadmap present) =>
            ReferenceEquals(Map.Obstacles, present.Obstacles) && ReferenceEquals(Map.ClosedLanes, present.ClosedLanes);
    }
}
