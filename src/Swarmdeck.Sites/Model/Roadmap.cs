using System.Collections.Concurrent;
using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Model;

/// <summary>One step of a lane.</summary>
/// <param name="Lane">Null for a spur or a detour.</param>
public sealed record Link(int From, int To, bool OneWay, Lane? Lane)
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
public sealed class Roadmap
{
    public const int MostNodes = 100_000;

    /// <summary>A point this near a node is that node.</summary>
    private const double SamePlaceM = 0.01;

    /// <summary>Robots whose speeds round to the same multiple of this share their tables of costs.</summary>
    private const double SpeedStepMPerS = 0.05;

    private readonly ConcurrentDictionary<Segment, double> clearM = new();
    private readonly ConcurrentDictionary<RobotBuild, Lazy<Network>> networks = new();
    private readonly Derived derived;

    public Roadmap(FleetSite site, FleetSettings settings)
    {
        Site = site;
        Sizes = RobotSizes.Of(settings);
        MarginM = settings.MarginM;
        Waits = settings.Building;
        SeparationM = 2 * RadiusM + MarginM;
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
        derived = new Derived(this);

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
        Sizes = old.Sizes;
        MarginM = old.MarginM;
        Waits = old.Waits;
        SeparationM = old.SeparationM;
        DrawnNodes = old.DrawnNodes;
        Points = old.Points;
        Links = old.Links;
        ClosedLanes = old.ClosedLanes;
        Obstacles = old.Obstacles;
        OutOfOrder = old.OutOfOrder;
        Retired = old.Retired;
        Ranks = old.Ranks;
        clearM = old.clearM;
        derived = new Derived(this);
    }

    public FleetSite Site { get; }

    public RobotSizes Sizes { get; }

    /// <summary>The largest robot's.</summary>
    public double RadiusM => Sizes.LargestM;

    public double MarginM { get; }

    /// <summary>How long doors and lifts are expected to take.</summary>
    public BuildingSettings Waits { get; }

    /// <summary>The least distance between the centres of two of the largest robots.</summary>
    public double SeparationM { get; }

    /// <summary>How many nodes are on the site's own lanes. Ask <see cref="IsDrawn"/> which they are.</summary>
    public int DrawnNodes { get; }

    public IReadOnlyList<Vec2> Points { get; private init; }

    public IReadOnlyList<Link> Links { get; private init; }

    public ImmutableHashSet<string> ClosedLanes { get; private init; } = [];

    public ImmutableList<Obstacle> Obstacles { get; private init; } = [];

    /// <summary>The steps that these govern are closed.</summary>
    public ImmutableHashSet<Fixture> OutOfOrder { get; private init; } = [];

    public Clearances Clearances => derived.Clearances.Value;

    public Passages Passages => derived.Passages.Value;

    public IReadOnlyList<SingleArea> SingleAreas => derived.SingleAreas.Value;

    /// <inheritdoc cref="Nearness.Of"/>
    public int[][] Near => derived.Near.Value;

    /// <summary>Every step that is open to some robot, at its plain length.</summary>
    public Network Whole => derived.Whole.Value;

    public TrafficGraph Graph => Whole.Graph;

    /// <summary>The nodes that an edit of the site has left without links. They are kept so that no number changes its meaning.</summary>
    public ImmutableHashSet<int> Retired { get; private init; } = [];

    /// <summary>By node, as far as an edit has put them out of order; see <see cref="RankOf"/>.</summary>
    private int[] Ranks { get; init; } = [];

    /// <summary>Points that round to the same millimetre are one junction.</summary>
    public static Vec2 Key(Vec2 point) => new(Math.Round(point.X, 3), Math.Round(point.Y, 3));

    /// <summary>What is open to one robot. On a site without sizes, types, limits, doors and lifts, that is the whole.</summary>
    public Network NetworkOf(FleetRobotSpec robot)
    {
        var (hasTypes, hasDelays) = derived.Rules.Value;
        if (!hasTypes && !hasDelays && !Sizes.AreMixed)
            return Whole;

        var speedMPerS = SpeedStepMPerS * Math.Max(1, Math.Round(robot.SpeedMPerS / SpeedStepMPerS));
        var build = new RobotBuild(Sizes.RadiusOf(robot), hasTypes ? robot.RobotType : null, hasDelays ? speedMPerS : null);
        return networks.GetOrAdd(build, static (key, map) => new(() => new Network(map, key)), this).Value;
    }

    /// <summary>A node's place in the order in which the roadmap was built. Until the site is edited, that is its number.</summary>
    public int RankOf(int node) => node < Ranks.Length ? Ranks[node] : node;

    /// <summary>Whether a node is on one of the site's own lanes, and not on a spur, a detour or a passing lane.</summary>
    public bool IsDrawn(int node) => RankOf(node) < DrawnNodes;

    /// <summary>Whether a step is from one level to another.</summary>
    public bool IsRide(int from, int to) => Site.Lifts.Count > 0 && Site.Levels.IndexAt(Points[from]) != Site.Levels.IndexAt(Points[to]);

    /// <summary>The floor that a step covers. On a ride, that is only where it ends.</summary>
    public Segment Between(int from, int to) => new(Points[IsRide(from, to) ? to : from], Points[to]);

    /// <summary>In a straight line. A ride counts as one step.</summary>
    public double DistanceM(int from, int to) => IsRide(from, to) ? SeparationM : Points[from].DistanceTo(Points[to]);

    /// <param name="way">A link in the direction of travel.</param>
    public LaneRules RulesOn(Link way) => way.Lane?.RulesTowards(Points[way.To] - Points[way.From]) ?? LaneRules.None;

    /// <summary>The link of a step, in its direction; null for a ride, or if there is none.</summary>
    public Link? LinkOf(int from, int to) => derived.LinksByStep.Value.GetValueOrDefault((from, to));

    /// <param name="way">A link in the direction of travel.</param>
    public bool IsOpen(Link way) => IsOpen(way.From, way.To) && !EntersClosedLane(way);

    /// <summary>Whether a step is free of obstacles, and of doors and lifts that are out of order.</summary>
    public bool IsOpen(int from, int to) => !Obstructed(Between(from, to)) && IsInOrder(from, to);

    /// <summary>Whether no door or lift of a step is out of order.</summary>
    public bool IsInOrder(int from, int to) => OutOfOrder.IsEmpty || !Passages.On(from, to).Any(one => OutOfOrder.Contains(one.Fixture));

    public int Nearest(Vec2 point)
    {
        var nearest = 0;
        var leastSquare = double.PositiveInfinity;
        for (var node = 0; node < Points.Count; node++)
        {
            var square = (Points[node] - point).LengthSquared;
            if (square >= leastSquare || Retired.Contains(node))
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
    public bool Admits(Segment way) => Admits(way, RadiusM);

    /// <inheritdoc cref="Admits(Segment)"/>
    public bool Admits(Segment way, double radiusM)
    {
        var roomM = radiusM + MarginM / 2;
        return Site.Floor?.Admits(way, roomM) != false && !Obstacles.Exists(obstacle => obstacle.IsWithin(roomM, way));
    }

    public Roadmap WithClosed(IEnumerable<string> lanes) => new(this) { ClosedLanes = [.. lanes] };

    public Roadmap WithObstacles(IEnumerable<Obstacle> obstacles) => new(this) { Obstacles = [.. obstacles] };

    public Roadmap WithOutOfOrder(IEnumerable<Fixture> fixtures) => new(this) { OutOfOrder = [.. fixtures] };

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

    /// <summary>
    /// This newly built roadmap with the numbers of one that is in use, wherever both have a node. The other's remaining nodes are retired.
    /// </summary>
    /// <returns>Also, by node of this one, its new number.</returns>
    public (Roadmap Map, int[] Numbers) NumberedAs(Roadmap inUse)
    {
        // Lanes that cross may each have a node at one point. Those are paired in the order in which they were built.
        var byRank = Enumerable.Range(0, inUse.Points.Count).OrderBy(inUse.RankOf).ToList();
        var unpaired = byRank.GroupBy(node => Key(inUse.Points[node])).ToDictionary(same => same.Key, same => new Queue<int>(same));
        List<Vec2> points = [.. inUse.Points];
        var numbers = new int[Points.Count];
        foreach (var (node, point) in Points.Index())
        {
            if (unpaired.GetValueOrDefault(Key(point))?.TryDequeue(out numbers[node]) != true)
            {
                numbers[node] = points.Count;
                points.Add(point);
            }
            points[numbers[node]] = point;
        }

        var retired = byRank.Except(numbers).ToList();
        var ranks = new int[points.Count];
        foreach (var (rank, node) in numbers.Concat(retired).Index())
            ranks[node] = rank;
        var links = Links.Select(link => link with { From = numbers[link.From], To = numbers[link.To] });
        return (new Roadmap(this) { Points = points, Links = [.. links], Retired = [.. retired], Ranks = ranks }, numbers);
    }

    /// <summary>Adds links between nodes that it has, which are then no longer retired.</summary>
    public Roadmap WithRevived(IReadOnlyList<Link> links) =>
        new(this) { Links = [.. Links, .. links], Retired = Retired.Except(links.Select(link => link.To)) };

    /// <summary>From every node, the length of the shortest way to the goal; infinite where there is none.</summary>
    public double[] MetresTo(int goal) => Whole.MetresTo(goal);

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

    /// <summary>A lane is closed at its ends, so a robot that is in it can still leave.</summary>
    private bool EntersClosedLane(Link way)
    {
        if (way.Lane is not { } lane || !ClosedLanes.Contains(lane.Id))
            return false;

        var from = Key(Points[way.From]);
        return from == Key(lane.FromM) || from == Key(lane.ToM);
    }

    /// <summary>What follows from a roadmap's site, points and links, each worked out when it is first wanted.</summary>
    private sealed class Derived(Roadmap map)
    {
        public Lazy<Clearances> Clearances { get; } = new(() => new Clearances(map, map.clearM));

        public Lazy<Passages> Passages { get; } = new(() => new Passages(map));

        public Lazy<List<SingleArea>> SingleAreas { get; } = new(() => SingleArea.AllOf(map));

        public Lazy<int[][]> Near { get; } = new(() => Nearness.Of(map));

        public Lazy<Network> Whole { get; } = new(() => new Network(map, new RobotBuild(map.Sizes.SmallestM, null, null)));

        public Lazy<(bool HasTypes, bool HasDelays)> Rules { get; } = new(() => RulesOf(map.Site));

        public Lazy<Dictionary<(int From, int To), Link>> LinksByStep { get; } = new(() => map.Links
            .SelectMany(link => new[] { link, link with { From = link.To, To = link.From } })
            .DistinctBy(way => (way.From, way.To))
            .ToDictionary(way => (way.From, way.To)));

        private static (bool HasTypes, bool HasDelays) RulesOf(FleetSite site)
        {
            var rules = site.Lanes.SelectMany(lane => new[] { lane.Rules, lane.BackRules ?? lane.Rules }).Distinct().ToList();
            var hasDelays = site.Doors.Count > 0 || site.Lifts.Count > 0 || rules.Exists(one => one.SpeedLimitMPerS is not null);
            return (rules.Exists(one => one.RobotTypes is not null), hasDelays);
        }
    }
}
