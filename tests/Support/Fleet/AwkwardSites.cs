using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Tests;

/// <param name="MostRobots">The largest crowd with which every delivery is sure to be possible.</param>
internal sealed record AwkwardSite(string Shape, FleetSite Site, int MostRobots)
{
    /// <summary>Whether it is for robots of two sizes and types, of which at least one must be small.</summary>
    public bool IsMixed { get; init; }
}

/// <summary>
/// Sites on which robots can hardly pass. Each says how many robots fit, by an argument that owes nothing to the planner. Lanes run along
/// the axes in whole metres, so that a robot has one node for each metre.
/// </summary>
internal static class AwkwardSites
{
    private static readonly Func<Random, AwkwardSite>[] Shapes = [Tree, DeadEnds, OneWayLoop, LoopWithBays, SingleDoor, SingleLane, Rooms];

    private static readonly Func<Random, AwkwardSite>[] Buildings = [WithDoors, Floors, Bridge, NarrowAisle, MixedFloors];

    public static AwkwardSite Draw(int seed) => Shapes[seed % Shapes.Length](new Random(seed));

    /// <summary>With doors, lifts, blocks, speed limits, or lanes that only some robots may use.</summary>
    public static AwkwardSite DrawBuilding(int seed) => Buildings[seed % Buildings.Length](new Random(seed));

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
        plan.Grid(0, side);
        plan.Grid(side + passage, side);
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

    /// <summary>Doors and speed limits take time but no room, so as many robots fit as without them.</summary>
    private static AwkwardSite WithDoors(Random random)
    {
        var plain = Shapes[random.Next(Shapes.Length - 1)](random);
        var lanes = plain.Site.Lanes.Select(lane => random.Next(8) > 0 ? lane : lane with { Rules = new() { SpeedLimitMPerS = 0.4 } });
        var doors = plain.Site.Lanes.Where(_ => random.Next(6) == 0).Select(lane => DoorAcross(lane, widthM: 0.9));
        return plain with { Shape = "doors", Site = plain.Site with { Lanes = [.. lanes], Doors = [.. doors] } };
    }

    /// <summary>Rooms one above the other, each with a passage to a lift. That is a single door whose cabins count as one node.</summary>
    private static AwkwardSite Floors(Random random)
    {
        var (plan, passage, building) = Storeys(random);
        var site = plan.Finish("floors", plan.Nodes.Count - (building.Levels.Count - 1) - 2 * passage - 2, random, IsOutsideLifts);
        return site with { Site = building with { Lanes = site.Site.Lanes, Places = site.Site.Places } };

        bool IsOutsideLifts(Vec2 point) => building.Lifts.All(lift => lift.Stops.All(stop => stop.CabinM != point));
    }

    /// <summary>The same with a lift that only the small robots fit. One room can hold all, with room left to move them about.</summary>
    private static AwkwardSite MixedFloors(Random random)
    {
        var floors = Floors(random);
        var lifts = floors.Site.Lifts.Select(lift => lift with { WidthM = 0.6, DepthM = 0.6 });
        var site = floors.Site with { Lifts = [.. lifts.Select(lift => lift with { Stops = [.. lift.Stops.Select(WithDoor)] })] };
        return new AwkwardSite("small lift", site, MostRobots: 6) { IsMixed = true };

        static LiftStop WithDoor(LiftStop stop) =>
            stop with { Doors = [DoorAcross(new Lane("lift", stop.CabinM - new Vec2(1, 0), stop.CabinM), widthM: 0.9)] };
    }

    /// <summary>Two rooms, joined by a block. All the nodes of that count as one.</summary>
    private static AwkwardSite Bridge(Random random)
    {
        var plan = new Plan();
        var side = random.Next(2, 4);
        var span = random.Next(2, 7);
        plan.Grid(0, side);
        plan.Grid(side + span, side);
        var roomNodes = plan.Nodes.ToHashSet();
        plan.Line(side, 1, side + span, 1);

        var site = plan.Finish("block", roomNodes.Count + 1 - 4, random, roomNodes.Contains);
        return site with { Site = site.Site with { Blocks = [new("bridge", [], [.. plan.Nodes.Except(roomNodes)])] } };
    }

    /// <summary>
    /// A ring with two aisles, one of which is kept from the large robots by a hatch or by their type. The ring can turn with all on it.
    /// </summary>
    private static AwkwardSite NarrowAisle(Random random)
    {
        var plan = new Plan();
        var width = random.Next(3, 7);
        var height = random.Next(2, 5);
        plan.Ring(width, height, oneWay: false);
        var mostRobots = plan.Nodes.Count - 2;
        plan.Line(0, height, -random.Next(1, 8), height);
        plan.Line(width, 0, width + random.Next(2, 10), 0);

        var drawn = plan.Finish("narrow aisle", mostRobots, random) with { IsMixed = true };
        var lanes = drawn.Site.Lanes;
        var forSmall = new LaneRules { RobotTypes = ["small"] };
        var site = random.Next(2) == 0
            ? drawn.Site with { Lanes = [.. lanes.Select(lane => lane.ToM.X > width ? lane with { Rules = forSmall } : lane)] }
            : drawn.Site with { Doors = [DoorAcross(lanes.First(lane => lane.ToM.X > width), widthM: 0.6)] };
        return drawn with { Site = site };
    }

    private static (Plan Plan, int Passage, FleetSite Building) Storeys(Random random)
    {
        var plan = new Plan();
        var side = random.Next(2, 4);
        var passage = random.Next(1, 4);
        var levels = new Levels(Enumerable.Range(0, random.Next(2, 4)).Select(k => new Level($"L{k}", 3 * k)), 0, side + passage);
        foreach (var left in levels.Select(level => (int)level.OffsetM.X))
        {
            plan.Grid(left, side);
            plan.Line(left + side, 1, left + side + passage, 1);
        }

        var lift = new Lift("lift", [.. levels.Select(level => new LiftStop(level.Id, level.OffsetM + new Vec2(side + passage, 1)))]);
        return (plan, passage, new FleetSite("test") { Levels = levels, Lifts = [lift] });
    }

    private static Door DoorAcross(Lane lane, double widthM)
    {
        var along = lane.ToM - lane.FromM;
        var halfM = new Vec2(along.Y, -along.X) * (widthM / 2);
        return new Door($"door-{lane.Id}", lane.MiddleM - halfM, lane.MiddleM + halfM);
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

        public void Grid(int left, int side)
        {
            for (var k = 0; k <= side; k++)
            {
                Line(left, k, left + side, k);
                Line(left + k, 0, left + k, side);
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
