using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Tests;

/// <param name="MostRobots">The largest crowd with which every delivery is sure to be possible.</param>
internal sealed record AwkwardSite(string Shape, FleetSite Site, int MostRobots);

/// <summary>
/// Sites on which robots can hardly pass. Each says how many robots fit, by an argument that owes nothing to the planner. Lanes run along
/// the axes in whole metres, so that a robot has one node for each metre.
/// </summary>
internal static class AwkwardSites
{
    private static readonly Func<Random, AwkwardSite>[] Shapes = [Tree, DeadEnds, OneWayLoop, LoopWithBays, SingleDoor, SingleLane, Rooms];

    public static AwkwardSite Draw(int seed) => Shapes[seed % Shapes.Length](new Random(seed));

    /// <summary>
    /// A comb with teeth to both sides. Robots can be put in any order on a tree with two more free nodes than its longest corridor has
    /// links (Kornhauser et al. 1984).
    /// </summary>
    private static AwkwardSite Tree(Random random)
    {
        var plan = new Plan();
        var x = 0;
        var longest = 0;
        for (var teeth = random.Next(1, 4); teeth >= 0; teeth--)
        {
            var gap = random.Next(2, 7);
            var length = teeth == 0 ? 0 : random.Next(1, 7);
            plan.Line(x, 0, x + gap, 0);
            x += gap;
            plan.Line(x, 0, x, random.Next(2) == 0 ? length : -length);
            longest = Math.Max(longest, Math.Max(gap, length));
        }
        return plan.Finish("tree", plan.Nodes.Count - longest - 2, random);
    }

    /// <summary>
    /// A ring with aisles off it. A robot gets to the end of one if that can be emptied, with room left to turn the ring.
    /// </summary>
    private static AwkwardSite DeadEnds(Random random)
    {
        var plan = new Plan();
        var width = random.Next(3, 7);
        var height = random.Next(2, 5);
        plan.Ring(width, height, oneWay: false);
        var east = random.Next(3, 14);
        var west = random.Next(0, 8);
        plan.Line(width, 0, width + east, 0);
        plan.Line(0, height, -west, height);
        return plan.Finish("dead ends", plan.Nodes.Count - Math.Max(east, west) - 2, random);
    }

    /// <summary>One free node lets the whole ring turn.</summary>
    private static AwkwardSite OneWayLoop(Random random)
    {
        var plan = new Plan();
        plan.Ring(random.Next(3, 9), random.Next(2, 6), oneWay: true);
        return plan.Finish("one-way loop", plan.Nodes.Count - 1, random);
    }

    private static AwkwardSite LoopWithBays(Random random)
    {
        var plan = new Plan();
        var width = random.Next(4, 9);
        var height = random.Next(2, 5);
        plan.Ring(width, height, oneWay: true);
        var depth = random.Next(1, 5);
        plan.Line(width, 0, width + depth, 0);
        plan.Line(0, height, 0, height + random.Next(1, depth + 1));
        return plan.Finish("one-way loop with bays", plan.Nodes.Count - depth - 2, random);
    }

    /// <summary>Two rooms, each a grid, joined by one passage.</summary>
    private static AwkwardSite SingleDoor(Random random)
    {
        var plan = new Plan();
        var side = random.Next(2, 4);
        var passage = random.Next(2, 7);
        foreach (var left in new[] { 0, side + passage })
        {
            for (var k = 0; k <= side; k++)
            {
                plan.Line(left, k, left + side, k);
                plan.Line(left + k, 0, left + k, side);
            }
        }
        plan.Line(side, 1, side + passage, 1);
        return plan.Finish("single door", plan.Nodes.Count - passage - 2, random);
    }

    /// <summary>
    /// No robot passes another. The first from the west reaches every node but one for each other robot at the east end, so the stations
    /// keep clear of those. Which robot can do a delivery is for the scheduler to find out.
    /// </summary>
    private static AwkwardSite SingleLane(Random random)
    {
        var plan = new Plan();
        var length = random.Next(8, 20);
        var robots = random.Next(2, 6);
        plan.Line(0, 0, length, 0);
        return plan.Finish("single lane", robots, random, point => point.X <= length - robots + 1);
    }

    /// <summary>Rooms off a corridor, with lanes that are built, and so have bends, short links and nodes near each other.</summary>
    private static AwkwardSite Rooms(Random random)
    {
        var rooms = random.Next(2, 5);
        var widthM = 1.3 + 2 * random.NextDouble();
        List<Obstacle> parts = [Obstacle.Box(new(0, 0), new(6 * rooms, widthM))];
        var stations = new List<SitePlace>();
        for (var room = 0; room < rooms; room++)
        {
            var doorM = 6 * room + 1 + 2.5 * random.NextDouble();
            var depthM = 2.5 + 3 * random.NextDouble();
            parts.Add(Obstacle.Box(new(doorM, -0.6), new(doorM + 1.3, 0.1)));
            parts.Add(Obstacle.Box(new(6 * room + 0.3, -depthM), new(6 * room + 5.7, -0.5)));
            stations.Add(new SitePlace($"s{room}", new(6 * room + 1 + 4 * random.NextDouble(), 0.7 - depthM)));
        }

        var floor = Floor.Between(parts.Select(part => Floor.Polygon(part.CornersM)), []);
        return new AwkwardSite("rooms", new FleetSite("test") { Floor = floor, Places = stations }, MostRobots: 2 * rooms);
    }

    private sealed class Plan
    {
        private readonly List<Lane> lanes = [];

        public HashSet<Vec2> Nodes { get; } = [];

        public void Line(int x, int y, int toX, int toY, bool oneWay = false)
        {
            var step = new Vec2(Math.Sign(toX - x), Math.Sign(toY - y));
            for (var at = new Vec2(x, y); at != new Vec2(toX, toY); at += step)
            {
                lanes.Add(new Lane($"lane-{lanes.Count}", at, at + step, oneWay));
                Nodes.UnionWith([at, at + step]);
            }
        }

        public void Ring(int width, int height, bool oneWay)
        {
            Line(0, 0, width, 0, oneWay);
            Line(width, 0, width, height, oneWay);
            Line(width, height, 0, height, oneWay);
            Line(0, height, 0, 0, oneWay);
        }

        /// <summary>Places are anywhere on the lanes, and half the sites have some for parking.</summary>
        public AwkwardSite Finish(string shape, int mostRobots, Random random, Func<Vec2, bool> mayBeStation = null)
        {
            var spots = Nodes.Where(mayBeStation ?? (_ => true)).ToArray();
            random.Shuffle(spots);
            var stations = random.Next(2, 6);
            var parking = random.Next(2) * random.Next(1, 4);
            var places = spots.Take(stations + parking)
                .Select((point, k) => new SitePlace($"s{k}", point, k < stations ? SitePlaceRole.Station : SitePlaceRole.Parking));
            return new AwkwardSite(shape, new FleetSite("test") { Lanes = lanes, Places = [.. places] }, Math.Max(1, mostRobots));
        }
    }
}
