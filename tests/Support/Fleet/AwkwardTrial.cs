using Swarmdeck.Contracts;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Tests;

/// <summary>One awkward site, with a crowd and a stream of deliveries, through the production loop.</summary>
/// <param name="Fault">What went wrong; null if nothing did.</param>
internal sealed record AwkwardTrial(string Shape, int Robots, bool IsFull, int Deliveries, double TookS, string Fault)
{
    /// <summary>A site has stalled if no load is handled for this long. To shunt a full site for one load takes some minutes.</summary>
    private const double StallS = 900;

    public static async Task<AwkwardTrial> RunAsync(AwkwardSite drawn, int seed)
    {
        var (shape, site, mostRobots) = drawn;
        var random = new Random(~seed);

        // One crowd in four is as large as fits, and the small ones come up most often otherwise.
        var count = random.Next(4) == 0 ? mostRobots : 1 + (int)(mostRobots * Math.Pow(random.NextDouble(), 1.5));
        var driver = new DriverSpec { Profile = random.Next(4) == 0 ? DriverSpec.Rough : null };
        var robots = Crowd(drawn, count, random);
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(site, new FleetSettings { Robots = robots }, 0, driver), seed);

        var handledS = 0.0;
        run.Simulator.Handled += (_, _) => handledS = run.Simulator.NowS;
        var stations = site.Places.Where(place => place.Role == SitePlaceRole.Station).ToArray();
        var deliveries = random.Next(3, 9);
        for (var delivery = 0; delivery < deliveries; delivery++)
        {
            random.Shuffle(stations);
            var request = new DeliveryRequest { Pickup = stations[0].Id, Delivery = stations[1].Id, Priority = random.Next(3) };
            await run.SubmitAsync(FleetTasks.Delivery, request);
            if (random.Next(3) == 0)
                await run.InjectAsync(Delay($"r{random.Next(robots.Count)}"));
            if (run.Setup.Map.Passages.Fixtures is [_, ..] fixtures && random.Next(3) == 0)
                await run.InjectAsync(Slowness(fixtures[random.Next(fixtures.Count)].Id));
            await run.PassAsync(random.Next(2) * random.Next(30));
        }

        await run.UntilAsync(() => !run.HasOpenTasks || run.Simulator.NowS > handledS + StallS, atMostS: 2 * deliveries * StallS);
        return new AwkwardTrial(shape, robots.Count, robots.Count == mostRobots, deliveries, run.Simulator.NowS, FaultOf(run));
    }

    private static Fault Delay(string robotId) => new() { Type = SimulatedFaults.Delay, RobotId = robotId, DurationS = 10 };

    private static Fault Slowness(string fixtureId) => new() { Type = SimulatedFaults.SlowFixture, FixtureId = fixtureId, DurationS = 40 };

    /// <summary>In a mixed crowd every second robot is large, unless it stands where a large one could not have got to.</summary>
    private static List<FleetRobotSpec> Crowd(AwkwardSite drawn, int count, Random random)
    {
        var map = new FleetSetup(drawn.Site, new FleetSettings { RobotCount = 0 }, 0).Map;
        var nodes = Enumerable.Range(0, map.DrawnNodes).ToArray();
        random.Shuffle(nodes);

        var taken = new List<int>();
        foreach (var node in nodes.Where(node => taken.Count < count && !map.Graph.IsNearAny(node, taken)))
            taken.Add(node);
        return [.. taken.Select(RobotAt)];

        FleetRobotSpec RobotAt(int node, int number)
        {
            var robot = new FleetRobotSpec
            {
                Id = $"r{number}",
                StartM = drawn.Site.Levels.ToOwn(map.Points[node]),
                StartLevel = drawn.Site.Levels.IdAt(map.Points[node]),
                Capacity = random.Next(1, 3),
            };
            if (!drawn.IsMixed)
                return robot;

            var large = robot with { RobotType = "large" };
            var corner = map.Nearest(drawn.Site.Levels.At(map.Points[node])?.OffsetM ?? default);
            var isLarge = number % 2 == 1 && map.NetworkOf(large).Leads(node, corner);
            return isLarge ? large : robot with { RobotType = "small", RadiusM = 0.25 };
        }
    }

    private static string FaultOf(SiteRehearsal run) => run switch
    {
        { Simulator.Collisions: > 0 } => "a collision",
        { Simulator.Building.ClosedDoorsPassed: > 0 } => "a closed door passed",
        { HasOpenTasks: true } => $"a stall: {string.Join(" ", run.Store.Alarms.Select(alarm => alarm.Message).Distinct())}",
        { Store.Alarms: [var first, ..] } => $"a needless alarm: {first.Message}",
        _ when run.Store.Tasks.Values.Any(task => task.State != TaskState.Succeeded) => "a failed task",
        _ => null,
    };
}
