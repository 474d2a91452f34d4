using System.Collections.Concurrent;
using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>One step of a lane.</summary>
/// <param name="Lane">Null for a spur or a detour.</param>
internal sealed record Link(int From, int To, bool OneWay, Lane? Lane)
{
    /// <summary>It runs beside its lane, for robots to pass each other, and is closed with it.</summary>
    public bool IsPassing { get; init; }

    /// <summary>
    /// Each direction in which it may be driven. A passing lane is one-way only by preference: a robot that could not back out of it
    /// might shut in another on a spur beside it, and be shut in by that one.
    /// </summary>
    public Link[] Directions() => OneWay && !IsPassing ? [this] : [this, this with { From = To, To = From }];
}

/// <summary>
/// A site's lanes cut into steps of about one robot, with the spurs, detours, closures and obstacles that have come since. A change
/// makes a new roadmap in which every node keeps its number, so a planner can work on one while the control loop goes on.
/// </summary>
internal sealed class Roadmap
{
    public const int MostNodes = 100_000;

    /// <summary>A point this near a node is that node.</summary>
    private const double SamePlaceM = 0.01;

    /// <summary>How many distances its cached tables may hold: 256 MB of them.</summary>
    private const int MostCachedDistances = 32 << 20;

    private readonly ConcurrentDictionary<int, double[]> metresByGoal = new();
    private readonly Lazy<TrafficGraph> graph;

    public Roadmap(FleetSite site, double radiusM, double marginM)
    {
        Site = site;
        RadiusM = radiusM;
        SeparationM = 2 * radiusM + marginM;
        if (site.Lanes.Sum(lane => 1 + lane.FromM.DistanceTo(lane.ToM) / SeparationM) > MostNodes)
            throw new InputTooLargeException($"The lanes are longer than the limit of {MostNodes} robot lengths. Are they in metres?");

        var points = new List<Vec2>();
        var links = new List<Link>();
        var junctions = new Dictionary<Vec2, int>();
        foreach (var lane in site.Lanes)
            CutIntoSteps(new Link(JunctionAt(lane.FromM), JunctionAt(lane.ToM), lane.OneWay, lane), points, links);

        Points = points;
        Links = links;
        DrawnNodes = points.Count;
        graph = new Lazy<TrafficGraph>(Connect);

        int JunctionAt(Vec2 point)
        {
            if (junctions.TryAdd(Key(point), points.Count))
                points.Add(point);
            return junctions[Key(point)];
        }
    }

    private Roadmap(Roadmap old)
    {
        Site = old.Site;
        RadiusM = old.RadiusM;
        SeparationM = old.SeparationM;
        DrawnNodes = old.DrawnNodes;
        Points = old.Points;
        Links = old.Links;
        ClosedLanes = old.ClosedLanes;
        Obstacles = old.Obstacles;
        graph = new Lazy<TrafficGraph>(Connect);
    }

    public FleetSite Site { get; }

    public double RadiusM { get; }

    /// <summary>The least distance between two robots' centres.</summary>
    public double SeparationM { get; }

    /// <summary>Nodes from this number on were added to the site's own.</summary>
    public int DrawnNodes { get; }

    public IReadOnlyList<Vec2> Points { get; private init; }

    public IReadOnlyList<Link> Links { get; private init; }

    public ImmutableHashSet<string> ClosedLanes { get; private init; } = [];

    public ImmutableList<Obstacle> Obstacles { get; private init; } = [];

    public TrafficGraph Graph => graph.Value;

    /// <summary>Points that round to the same millimetre are one junction.</summary>
    public static Vec2 Key(Vec2 point) => new(Math.Round(point.X, 3), Math.Round(point.Y, 3));

    public Segment Between(int from, int to) => new(Points[from], Points[to]);

    /// <summary>In a straight line.</summary>
    public double DistanceM(int from, int to) => Points[from].DistanceTo(Points[to]);

    public int Nearest(Vec2 point)
    {
        var nearest = 0;
        var leastSquare = double.PositiveInfinity;
        for (var node = 0; node < Points.Count; node++)
        {
            var square = (Points[node] - point).LengthSquared;
            if (square >= leastSquare)
                continue;
            nearest = node;
            leastSquare = square;
        }
        return nearest;
    }

    /// <summary>The node at the very point; null if there is none.</summary>
    public int? NodeAt(Vec2 point)
    {
        var nearest = Nearest(point);
        return Points[nearest].DistanceTo(point) < SamePlaceM ? nearest : null;
    }

    public bool Obstructed(Segment way) => Obstacles.Count > 0 && Obstacles.Exists(obstacle => obstacle.IsWithin(RadiusM, way));

    /// <summary>Whether a robot may leave the lanes to go this way, with half the margin to spare.</summary>
    public bool Admits(Segment way)
    {
        var roomM = SeparationM / 2;
        return Site.Floor?.Admits(way, roomM) != false && !Obstacles.Exists(obstacle => obstacle.IsWithin(roomM, way));
    }

    public Roadmap WithClosed(IEnumerable<string> lanes) => new(this) { ClosedLanes = [.. lanes] };

    public Roadmap WithObstacles(IEnumerable<Obstacle> obstacles) => new(this) { Obstacles = [.. obstacles] };

    /// <summary>Adds a way through new corners, which take the next free numbers.</summary>
    /// <param name="to">The node at which it ends; null for a spur, which ends at its last corner.</param>
    public Roadmap WithWay(int from, IReadOnlyList<Vec2> corners, int? to, bool oneWay)
    {
        List<int> nodes = [from, .. Enumerable.Range(Points.Count, corners.Count)];
        if (to is { } end)
            nodes.Add(end);

        List<Vec2> points = [.. Points, .. corners];
        List<Link> links = [.. Links];
        foreach (var (first, second) in nodes.Zip(nodes.Skip(1)))
            CutIntoSteps(new Link(first, second, oneWay, Lane: null), points, links);
        return new Roadmap(this) { Points = points, Links = links };
    }

    /// <summary>Adds nodes, which take the next free numbers, and links that are cut into steps already.</summary>
    public Roadmap WithMore(IEnumerable<Vec2> points, IEnumerable<Link> links) =>
        new(this) { Points = [.. Points, .. points], Links = [.. Links, .. links] };

    /// <summary>From every node, the length of the shortest way to the goal; infinite where there is none.</summary>
    public double[] MetresTo(int goal)
    {
        if (metresByGoal.TryGetValue(goal, out var metres))
            return metres;
        if ((long)metresByGoal.Count * Points.Count > MostCachedDistances)
            metresByGoal.Clear();

        metres = SearchBackFrom(goal);
        metresByGoal[goal] = metres;
        return metres;
    }

    /// <summary>Dijkstra's search, against the direction of the links.</summary>
    private double[] SearchBackFrom(int goal)
    {
        var metres = new double[Points.Count];
        Array.Fill(metres, double.PositiveInfinity);
        metres[goal] = 0;
        var open = new PriorityQueue<int, double>([(goal, 0)]);
        while (open.TryDequeue(out var node, out var lengthM))
        {
            foreach (var before in Graph.Previous[node])
            {
                var throughM = lengthM + DistanceM(before, node);
                if (throughM >= metres[before])
                    continue;
                metres[before] = throughM;
                open.Enqueue(before, throughM);
            }
        }
        return metres;
    }

    /// <summary>Into as many equal steps as leaves each a separation long, so that robots on neighbouring nodes are clear.</summary>
    private void CutIntoSteps(Link whole, List<Vec2> points, List<Link> links)
    {
        var from = points[whole.From];
        var to = points[whole.To];
        var steps = (int)(from.DistanceTo(to) / SeparationM + 1e-9);
        var last = whole.From;
        for (var step = 1; step < steps; step++)
        {
            var node = points.Count;
            points.Add(Vec2.Lerp(from, to, (double)step / steps));
            links.Add(whole with { From = last, To = node });
            last = node;
        }
        links.Add(whole with { From = last });
    }

    private TrafficGraph Connect()
    {
        var targets = Links
            .Where(link => !Obstructed(Between(link.From, link.To)))
            .SelectMany(link => link.Directions())
            .Where(way => !EntersClosedLane(way))
            .ToLookup(way => way.From, way => way.To);
        var next = Enumerable.Range(0, Points.Count).Select(node => targets[node].Distinct().ToArray());
        var keepingRight = Links.Where(link => link.IsPassing && link.To >= DrawnNodes).Select(link => (link.From, link.To));
        return new TrafficGraph([.. next], Nearness.Of(this)) { PreferredSteps = [.. keepingRight] };
    }

    /// <summary>A lane is closed at its ends, so a robot that is in it can still leave.</summary>
    private bool EntersClosedLane(Link way)
    {
        if (way.Lane is not { } lane || !ClosedLanes.Contains(lane.Id))
            return false;

        var from = Key(Points[way.From]);
        return from == Key(lane.FromM) || from == Key(lane.ToM);
    }
}
