using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class ThroughputTests
{
    [Fact]
    public async Task FourRobotsInAWideCorridorMakeTwoHundredDeliveriesAnHour()
    {
        var setup = new FleetSetup(Case("wide-corridor"), new() { RobotCount = 4, Robot = new() { Capacity = 1 } }, 0);
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        var work = new Throughput(run, Throughput.BackAndForth("W", "E"), queue: 8);
        await work.RunAsync(120);
        Assert.InRange(await work.RunAsync(900), 200, 260);
        Assert.Equal(0, run.Simulator.Collisions);
    }

    [Fact]
    public async Task PassingLanesLeaveTheBuiltLanesAsTheyWereAndCloseWithThem()
    {
        var site = Case("wide-corridor");
        await using var run = await StartAsync(site, Robot("a", 1, 2));
        var map = run.Setup.Map;
        Assert.Equal(FleetSetup.WithLanes(site, new FleetSettings()).Lanes, map.Site.Lanes);
        Assert.Contains(map.Links, link => link.IsPassing);

        // Two robots can lock each other in for good only by steps that cannot be taken back.
        Assert.All(map.Links, link => Assert.True(map.Graph.Leads(link.From, link.To) && map.Graph.Leads(link.To, link.From)));
        Assert.All(map.Links, link => Assert.True(site.Floor.Admits(map.Between(link.From, link.To), map.RadiusM)));

        await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { AtM = new(20, 2) });
        var task = await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "W", Delivery = "E" });
        await run.PassAsync(10);
        Assert.StartsWith("No open way", task.Result().Reason);
    }

    [Fact]
    public async Task AFleetTooLargeToScheduleWholeIsScheduledInPartsAndWorksOnWhenRobotsFail()
    {
        var setup = new FleetSetup(SitePresets.Warehouse(10, 6), new() { RobotCount = 70 }, 0);
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        var requests = Throughput.AtRandom(GeneratedWork.Spots(setup), new Random(1));
        var tasks = await Task.WhenAll(Enumerable.Range(0, 60).Select(number => run.SubmitAsync(FleetTasks.Delivery, requests(number))));
        Assert.True(await run.UntilAsync(() => tasks.All(task => task.Result().RobotId is not null), 10));

        await run.InjectAsync(new Fault { Type = SimulatedFaults.Breakdown, RobotId = tasks[^1].Result().RobotId, DurationS = 40 });
        await run.AssertFinishesAsync(withinS: 400);
    }

    [Fact]
    public void ACrowdInLockstepIsPlannedSafelyOnTwoCores()
    {
        var random = new Random(1);
        var map = new CellMap(14, 14, [.. Enumerable.Range(0, 14 * 14).Select(cell => cell % 14 != 7 || cell / 14 % 6 == 3)]);
        var free = Enumerable.Range(0, map.Free.Length).Where(cell => map.Free[cell]).ToArray();
        int[] starts = [.. free.OrderBy(_ => random.Next()).Take(90)];
        int[] goals = [.. free.OrderBy(_ => random.Next()).Take(90)];
        var problem = new TrafficProblem(map.ToGraph(), [.. starts.Zip(goals, (from, to) => new Traveller(from, to))]) { Lockstep = true };

        // Whether all arrive within a time limit is for the benchmarks, so the timed search begins from a whole plan.
        var first = TrafficPlanner.Plan(problem, new PlanningBudget(TimeLimit: TimeSpan.Zero), 0);
        var paths = TrafficPlanner.Plan(problem with { Paths = first }, new PlanningBudget(TimeLimit: TimeSpan.FromSeconds(0.3)), 0);
        var tracks = paths.Select(
            (path, robot) => new Track($"{robot}", [.. path.Select((node, t) => new double[] { t, node % 14, node / 14 })]));
        var verdict = GridVerifier.Verify(map, [.. starts.Zip(goals, (from, to) => (CellOf(from), CellOf(to)))], [.. tracks]);
        Assert.True(verdict is { Safe: true, Complete: true });
        Assert.InRange(paths.Sum(path => path.Length), 0, first.Sum(path => path.Length));

        static Vec2 CellOf(int node) => new(node % 14, node / 14);
    }
}
