using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Model;

/// <summary>A door or a lift, by name.</summary>
public readonly record struct Fixture(FixtureKind Kind, string Id)
{
    public override string ToString() => $"the {(Kind == FixtureKind.Door ? "door" : "lift")} {Notes.OneLine(Id)}";
}

/// <summary>What must be open for a step: a door, or a lift at one level.</summary>
/// <param name="WidestM">The radius of the largest robot that fits.</param>
public sealed record Passage(Fixture Fixture, string? Level, double WidestM);

/// <summary>Where a roadmap meets its site's doors and lifts.</summary>
/// <remarks>
/// A door governs every step on which a robot's body, with its half of the margin, could touch it. A lift governs those that could touch
/// its doors, and all in its cabin. A ride is a step from the cabin's node on one level to that on another.
/// </remarks>
public sealed class Passages
{
    /// <summary>No link is longer than 2.25 separations, so none of it is further than half that from its middle.</summary>
    private const double HalfLinkInSeparations = 1.125;

    private static readonly List<Passage> None = [];

    private readonly Roadmap map;
    private readonly Lazy<PointGrid> middles;

    /// <summary>In both directions. To stand in a doorway or a cabin is a step from a node to itself.</summary>
    private readonly Dictionary<(int From, int To), List<Passage>> byStep = [];

    private readonly Dictionary<int, List<Passage>> byEnd = [];

    public Passages(Roadmap map)
    {
        this.map = map;
        middles = new(() => new PointGrid(map.Links.Select(link => (map.Points[link.From] + map.Points[link.To]) / 2), map.SeparationM));
        foreach (var door in map.Site.Doors)
            AddDoor(door, new Passage(new Fixture(FixtureKind.Door, door.Id), Level: null, door.WidthM / 2));
        foreach (var lift in map.Site.Lifts)
            AddLift(lift);
        Fixtures = [.. byEnd.Values.SelectMany(passages => passages).Select(passage => passage.Fixture).Distinct()];
    }

    /// <summary>Those that govern some step.</summary>
    public IReadOnlyList<Fixture> Fixtures { get; }

    /// <summary>Each is governed by its lift at the level where it ends.</summary>
    public List<(int From, int To)> Rides { get; } = [];

    /// <summary>By lift: its nodes on all levels. Every step that it governs has an end among them.</summary>
    public Dictionary<Fixture, int[]> LiftNodes { get; } = [];

    /// <summary>Where a robot stands for a ride.</summary>
    public HashSet<int> Cabins { get; } = [];

    /// <summary>The nodes at which a robot keeps a door from closing, or a lift from others.</summary>
    public IEnumerable<int> Doorways => byStep.Keys.Where(step => step.From == step.To).Select(step => step.From);

    public IReadOnlyList<Passage> On(int from, int to) => byStep.GetValueOrDefault((from, to), None);

    /// <summary>Those that govern any step to or from a node.</summary>
    public IReadOnlyList<Passage> Beside(int node) => byEnd.GetValueOrDefault(node, None);

    private static double WidestIn(Lift lift, LiftStop stop)
    {
        var cabinM = Math.Min(lift.WidthM ?? double.PositiveInfinity, lift.DepthM ?? double.PositiveInfinity) / 2;
        var doorsM = stop.Doors.Select(door => Math.Min(door.WidthM / 2, LineOf(door).DistanceTo(stop.CabinM)));
        return doorsM.Append(cabinM).Min();
    }

    private static Segment LineOf(Door door) => new(door.FromM, door.ToM);

    private static void AddOnce<TKey>(Dictionary<TKey, List<Passage>> lists, TKey key, Passage passage)
        where TKey : notnull
    {
        var passages = lists.ListFor(key);
        if (!passages.Contains(passage))
            passages.Add(passage);
    }

    /// <returns>The links that it governs.</returns>
    private List<Link> AddDoor(Door door, Passage passage) => AddWithin(LineOf(door), beyondM: 0, passage);

    private List<Link> AddWithin(Segment line, double beyondM, Passage passage)
    {
        var links = LinksAround(line, beyondM).FindAll(link => Reaches(map.Between(link.From, link.To), map.Clearances.RadiusM(link)));
        foreach (var link in links)
        {
            Govern(link.From, link.To, passage);
            foreach (var end in new[] { link.From, link.To }.Where(end => Reaches(map.Between(end, end), map.Clearances.RadiusM(end))))
                Govern(end, end, passage);
        }
        return links;

        bool Reaches(Segment way, double radiusM) => way.DistanceTo(line) < beyondM + radiusM + map.MarginM / 2;
    }

    private void AddLift(Lift lift)
    {
        var fixture = new Fixture(FixtureKind.Lift, lift.Id);
        var cabins = new List<(int Node, Passage Passage)>();
        var nodes = new HashSet<int>();
        foreach (var stop in lift.Stops)
        {
            var passage = new Passage(fixture, stop.Level, WidestIn(lift, stop));
            nodes.UnionWith(AddStop(lift, stop, passage));
            if (CabinOf(stop) is { } cabin)
                cabins.Add((cabin, passage));
        }

        LiftNodes[fixture] = [.. nodes];
        Cabins.UnionWith(cabins.Select(cabin => cabin.Node));
        foreach (var (from, _) in cabins)
        {
            foreach (var (to, passage) in cabins.Where(cabin => map.IsRide(from, cabin.Node)))
            {
                AddOnce(byStep, (from, to), passage);
                Rides.Add((from, to));
            }
        }
    }

    /// <returns>The nodes of the lift on this level.</returns>
    private HashSet<int> AddStop(Lift lift, LiftStop stop, Passage passage)
    {
        // Where no door is drawn, it is taken to be wherever a lane leaves the largest circle in the cabin.
        var governed = stop.Doors.Count == 0
            ? AddWithin(new Segment(stop.CabinM, stop.CabinM), beyondM: Math.Min(lift.WidthM ?? 0, lift.DepthM ?? 0) / 2, passage)
            : [.. stop.Doors.SelectMany(door => AddDoor(door, passage))];
        var inside = NodesInside(stop, governed);
        var nodes = governed.SelectMany(link => new[] { link.From, link.To }).Where(end => On(end, end).Contains(passage)).ToHashSet();
        nodes.UnionWith(inside);
        foreach (var node in inside)
        {
            Govern(node, node, passage);
            foreach (var link in LinksAround(map.Between(node, node), beyondM: 0).Where(link => link.From == node || link.To == node))
                Govern(link.From, link.To, passage);
        }

        foreach (var link in governed.Where(link => !nodes.Contains(link.From) && !nodes.Contains(link.To)))
            nodes.Add(new[] { link.From, link.To }.MinBy(end => map.Points[end].DistanceTo(stop.CabinM)));
        return nodes;
    }

    /// <summary>Null if no lane ends there.</summary>
    private int? CabinOf(LiftStop stop) => LinksAround(new Segment(stop.CabinM, stop.CabinM), beyondM: 0)
        .SelectMany(link => new int?[] { link.From, link.To })
        .FirstOrDefault(node => Roadmap.Key(map.Points[node!.Value]) == Roadmap.Key(stop.CabinM));

    /// <summary>Those to which lanes lead from the cabin's node without coming to a door.</summary>
    private HashSet<int> NodesInside(LiftStop stop, List<Link> atDoors)
    {
        if (CabinOf(stop) is not { } cabin)
            return [];

        var withinM = stop.Doors.Select(door => LineOf(door).DistanceTo(stop.CabinM)).DefaultIfEmpty().Max();
        var ways = LinksAround(new Segment(stop.CabinM, stop.CabinM), withinM)
            .Except(atDoors)
            .SelectMany(link => new[] { (link.From, link.To), (From: link.To, To: link.From) })
            .Where(way => map.Points[way.To].DistanceTo(stop.CabinM) < withinM)
            .ToLookup(way => way.From, way => way.To);
        List<int> inside = [cabin];
        for (var k = 0; k < inside.Count; k++)
            inside.AddRange([.. ways[inside[k]].Except(inside)]);
        return [.. inside];
    }

    /// <summary>All on which a robot could come within some distance of a line, and some more.</summary>
    private List<Link> LinksAround(Segment line, double beyondM)
    {
        var reachM = line.From.DistanceTo(line.To) / 2 + beyondM + (HalfLinkInSeparations + 0.5) * map.SeparationM;
        return [.. middles.Value.Within((line.From + line.To) / 2, reachM).Order().Select(index => map.Links[index])];
    }

    private void Govern(int one, int other, Passage passage)
    {
        AddOnce(byStep, (one, other), passage);
        AddOnce(byStep, (other, one), passage);
        AddOnce(byEnd, one, passage);
        AddOnce(byEnd, other, passage);
    }
}
