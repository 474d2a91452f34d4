using System.Collections.Concurrent;
using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>One step of a lane.</summary>
/// <param name="Lane">Null for a spur or a detour.</param>
internal sealed record Link(int From, int To, bool OneWay, Lane? Lane);

/// <summary>
/// A site's lanes cut into steps of about one robot, with the spurs, detours, closures and obstacles that have come since. A change
/// makes a new roadmap in which every node keeps its number, so a planner can work on one while the control loop goes on.
/// </summary>
internal sealed class Roadmap
{
    public const int MostNodes = 100_000;

    private readonly ConcurrentDictionary<int, double[]> metres = new();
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
            Cut(points, links, new Link(NodeAt(lane.FromM), NodeAt(lane.ToM), lane.OneWay, lane));
        (Points, Links, DrawnNodes, graph) = (points, links, points.Count, new(Connect));

        int NodeAt(Vec2 point)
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
        (Points, Links, ClosedLanes, Obstacles, graph) = (old.Points, old.Links, old.ClosedLanes, old.Obstacles, new(Connect));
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

    public int Nearest(Vec2 point) => Enumerable.Range(0, Points.Count).MinBy(node => (Points[node] - point).LengthSquared);

    public bool Obstructed(Segment way) => Obstacles.Count > 0 && Obstacles.Exists(obstacle => obstacle.IsWithin(RadiusM, way));

    /// <summary>Whether a robot may leave the lanes to go this way, with half the margin to spare.</summary>
    public bool Admits(Segment way) => SeparationM / 2 is var roomM
        && Site.Floor?.Admits(way, roomM) != false && !Obstacles.Exists(obstacle => obstacle.IsWithin(roomM, way));

    public Roadmap WithClosed(IEnumerable<string> lanes) => new(this) { ClosedLanes = [.. lanes] };

    public Roadmap WithObstacles(IEnumerable<Obstacle> obstacles) => new(this) { Obstacles = [.. obstacles] };

    /// <summary>Adds a way through new corners, which take the next free numbers.</summary>
    /// <param name="to">The node at which it ends; null for a spur, which ends at its last corner.</param>
    public Roadmap WithWay(int from, IReadOnlyList<Vec2> corners, int? to, bool oneWay)
    {
        List<Vec2> points = [.. Points, .. corners];
        List<Link> links = [.. Links];
        List<int> nodes = [from, .. Enumerable.Range(Points.Count, corners.Count), .. to is { } end ? [end] : Array.Empty<int>()];
        foreach (var (a, b) in nodes.Zip(nodes.Skip(1)))
            Cut(points, links, new Link(a, b, oneWay, null));
        return new Roadmap(this) { Points = points, Links = links };
    }

    /// <summary>From every node, the length of the shortest way to the goal; infinite where there is none.</summary>
    public double[] MetresTo(int goal)
    {
        if (metres.TryGetValue(goal, out var table))
            return table;
        if ((long)metres.Count * Points.Count > TrafficGraph.MostCached / 8)
            metres.Clear();

        table = new double[Points.Count];
        Array.Fill(table, double.PositiveInfinity);
        table[goal] = 0;
        for (var open = new PriorityQueue<int, double>([(goal, 0)]); open.TryDequeue(out var node, out var lengthM);)
        {
            foreach (var before in Graph.Previous[node])
            {
                if (lengthM + Points[before].DistanceTo(Points[node]) is var throughM && throughM < table[before])
                    open.Enqueue(before, table[before] = throughM);
            }
        }

        return metres[goal] = table;
    }

    private void Cut(List<Vec2> points, List<Link> links, Link whole)
    {
        var from = points[whole.From];
        var to = points[whole.To];
        var pieces = (int)(from.DistanceTo(to) / SeparationM + 1e-9);
        var last = whole.From;
        for (var piece = 1; piece < pieces; piece++)
        {
            points.Add(Vec2.Lerp(from, to, (double)piece / pieces));
            links.Add(whole with { From = last, To = last = points.Count - 1 });
        }

        links.Add(whole with { From = last });
    }

    private TrafficGraph Connect()
    {
        var ways = Links.Where(link => !Obstructed(Between(link.From, link.To)))
            .SelectMany(link => link.OneWay ? [link] : new[] { link, link with { From = link.To, To = link.From } })
            .Where(way => !EntersClosedLane(way)).ToLookup(way => way.From, way => way.To);
        return new TrafficGraph([.. Points.Select((_, node) => ways[node].Distinct().ToArray())], Nearness.Of(this));
    }

    /// <summary>A lane is closed at its ends, so a robot that is in it can still leave.</summary>
    private bool EntersClosedLane(Link way) =>
        way.Lane is { } lane && ClosedLanes.Contains(lane.Id) && Key(Points[way.From]) is var from
            && (from == Key(lane.FromM) || from == Key(lane.ToM));
}
