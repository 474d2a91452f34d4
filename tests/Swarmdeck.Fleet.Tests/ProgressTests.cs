using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class ProgressTests
{
    private static readonly FleetSite Corridor = Of(Lane(0, 0, 20, 0));

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 35)];

    public static TheoryData<int> BuildingSeeds => [.. Enumerable.Range(1, 15)];

    [Slow]
    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task OnAnAwkwardSiteEveryDeliveryIsMade(int seed) =>
        Assert.Null((await AwkwardTrial.RunAsync(AwkwardSites.Draw(seed), seed)).Fault);

    [Slow]
    [Theory]
    [MemberData(nameof(BuildingSeeds))]
    public async Task InAnAwkwardBuildingEveryDeliveryIsMade(int seed) =>
        Assert.Null((await AwkwardTrial.RunAsync(AwkwardSites.DrawBuilding(seed), seed)).Fault);

    /// <summary>The judge is a plain search of every arrangement, which owes nothing to the argument about sides.</summary>
    [Fact]
    public void OnSmallGraphsTheSearchFindsAWayExactlyWhereThereIsOne()
    {
        var random = new Random(1);
        var possible = 0;
        const int Trials = 300;
        for (var trial = 0; trial < Trials; trial++)
        {
            var graph = RandomGraph(random, nodes: random.Next(4, 10), oneWayShare: trial % 2 * 0.7);
            var order = Enumerable.Range(0, graph.Count).ToArray();
            random.Shuffle(order);
            var starts = order[..random.Next(2, graph.Count)];
            var goal = random.Next(graph.Count);

            var problem = new TrafficProblem(graph, [.. starts.Select(start => new Traveller(start, Traveller.Anywhere))]);
            var moves = ShuntingSearch.Find(problem, starts, robot: 0, goal, effort: 1, default);
            Assert.Equal(CanReach(graph, starts, goal), moves is not null);
            foreach (var (robot, from, to) in moves ?? [])
            {
                Assert.True(starts[robot] == from && graph.Leads(from, to) && !starts.Contains(to));
                starts[robot] = to;
            }
            Assert.Equal(moves is not null, starts[0] == goal);
            possible += moves is null ? 0 : 1;
        }
        Assert.InRange(possible, Trials / 2, Trials - 20);
    }

    [Fact]
    public void APlanNamesTheRobotForWhichItsBriefSearchFoundNoWayAndRoutesTheOthers()
    {
        // The first robot can get to the end of its aisle only by letting two others out of it.
        var map = new Roadmap(Of(Lane(0, 0, 3, 0), Lane(3, 0, 3, 3), Lane(3, 0, 9, 0), Lane(0, 9, 9, 9)), new FleetSettings());
        Traveller[] others = [new(At(9, 0), Traveller.Anywhere), new(At(8, 0), Traveller.Anywhere), new(At(0, 9), At(9, 9))];
        var first = new Traveller(At(7, 0), At(9, 0)) { Stay = Stay.Brief };

        var paths = TrafficPlanner.Plan(new(map.Graph, [first with { Effort = 1e-6 }, .. others]), new(), rounds: 0, out var unshunted);
        Assert.Equal((0, At(9, 9)), (Assert.Single(unshunted), paths[3][^1]));

        paths = TrafficPlanner.Plan(new(map.Graph, [first, .. others]), new(), rounds: 0, out unshunted);
        Assert.Equal((0, At(9, 0)), (unshunted.Count, paths[0][^1]));

        int At(double x, double y) => map.Nearest(new(x, y));
    }

    [Fact]
    public async Task TwoRobotsInADeadEndAisleBothDeliver()
    {
        await using var run = await StartAsync(Case("dead-end-aisle"), Robot("a", 20, 0), Robot("b", 30, 0));
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "a", Delivery = "b" });
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "b", Delivery = "a" });
        await run.AssertFinishesAsync(withinS: 120);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(8)]
    public async Task IdleRobotsOnAOneWayLoopAreMovedOn(int robots)
    {
        await using var run = await SiteRehearsal.StartAsync(
            new FleetSetup(Case("one-way-loop"), new() { RobotCount = robots }, 0), seed: 1);
        for (var delivery = 0; delivery < 6; delivery++)
        {
            await run.SubmitAsync(FleetTasks.Delivery, Throughput.BackAndForth("a", "b")(delivery));
            await run.AssertFinishesAsync(withinS: 150);
        }
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task OnASingleLaneTheRobotThatCanGetToBothEndsTakesTheWork()
    {
        await using var run = await StartAsync(Corridor, Robot("near", 4, 0), Robot("far", 20, 0));
        var task = await run.DeliverAsync(5, 0, 20, 0);
        await run.AssertFinishesAsync(withinS: 60);
        Assert.Equal("far", task.Result().RobotId);
    }

    [Fact]
    public async Task ADeliveryThatNoRobotCanGetThroughWithIsNamedAtOnceAndNotPickedUp()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0), Robot("b", 20, 0));
        var task = await run.DeliverAsync(0, 0, 20, 0);
        await run.PassAsync(10);
        Assert.Contains("get past the others", Assert.Single(run.Store.Alarms).Message);
        Assert.Equal((DeliveryStage.Waiting, null), (task.Result().Stage, task.Result().DeliveryS));

        await run.SubmitAsync(FleetTasks.RemoveRobot, new RemoveFleetRobotRequest { RobotId = "b" });
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task AJamCallsAPersonWithinTwoMinutesAndNoTimeIsPromisedUntilItIsOver()
    {
        var site = Corridor with { Places = [new("store", new(18, 0))] };
        await using var run = await StartAsync(site, Robot("a", 0, 0), Robot("b", 10, 0));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Breakdown, RobotId = "b" });
        var task = await run.DeliverAsync(0, 0, 18, 0);
        await run.UntilAsync(() => task.Result().Stage == DeliveryStage.Aboard, 30);
        Assert.NotNull(task.Result().DeliveryS);

        Assert.True(await run.UntilAsync(() => run.IsActive(AlarmCodes.TrafficJam) && task.Result().DeliveryS is null, 120));
        Assert.EndsWith("a at (0, 0), bound for store. In the way: b.", run.Store.Alarms.Last().Message);

        await run.InjectAsync(null);
        Assert.True(await run.UntilAsync(() => !run.IsActive(AlarmCodes.TrafficJam) && task.Result().DeliveryS is not null, 15));
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task WorkBeyondAFailedRobotGoesToOneOnTheOtherSide()
    {
        var site = Of(Lane(0, 0, 60, 0));
        await using var run = await StartAsync(site, Robot("near", 8, 0), Robot("failed", 10, 0), Robot("far", 60, 0));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Breakdown, RobotId = "failed" });
        var task = await run.DeliverAsync(13, 0, 15, 0);
        await run.AssertFinishesAsync(withinS: 200);
        Assert.Equal("far", task.Result().RobotId);
    }

    [Fact]
    public async Task OthersGoRoundARobotThatStandsAndSaysNothing()
    {
        var ring = Of(Lane(0, 0, 20, 0), Lane(20, 0, 20, 9), Lane(20, 9, 0, 9), Lane(0, 9, 0, 0));
        await using var run = await StartAsync(ring, Robot("stuck", 8, 0), Robot("behind", 0, 0));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Delay, RobotId = "stuck" });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "stuck", AtM = new(20, 5) });
        var trip = await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "behind", AtM = new(18, 0) });
        Assert.True(await run.UntilAsync(() => trip.Info.State == TaskState.Succeeded, 140));

        await run.InjectAsync(null);
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task LettingARobotOutOfALongAisleIsNoJam()
    {
        var site = Of(Lane(0, 0, 3, 0), Lane(3, 0, 3, 3), Lane(3, 0, 150, 0));
        await using var run = await StartAsync(site, Robot("a", 140, 0), Robot("idle", 150, 0));
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { PickupM = new(140, 0), DeliveryM = new(150, 0), RobotId = "a" });
        await run.AssertFinishesAsync(withinS: 400);
        Assert.InRange(run.Simulator.NowS, 280, 400);
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task ASentryThatWaitsForAnOperatorIsDownAndTheAdviceNamesTheOperator()
    {
        var site = Corridor with { Zones = [new SupervisedZone("Hall", Obstacle.Box(new(8, -1), new(12, 1)).CornersM)] };
        await using var run = await StartAsync(site, Robot("a", 0, 0));
        var task = await run.SubmitAsync(FleetTasks.Sentry, new PatrolRequest { PointsM = [new(0, 0), new(20, 0)] });
        await run.PassAsync(400);
        Assert.InRange(task.Info.Result.Value.As<PatrolResult>().DownS, 300, 400);
        Assert.Contains("operator", Assert.Single(run.Store.Alarms, alarm => alarm.Code == AlarmCodes.RobotBlocked).Advice);
        Assert.False(run.IsActive(AlarmCodes.TrafficJam));
    }

    /// <summary>A tree, and some links more. The one-way ones lie on rings, so that every node can still be reached.</summary>
    private static TrafficGraph RandomGraph(Random random, int nodes, double oneWayShare)
    {
        var next = Enumerable.Range(0, nodes).Select(_ => new HashSet<int>()).ToArray();
        var ring = random.NextDouble() < oneWayShare ? random.Next(3, nodes + 1) : 1;
        for (var node = 0; node < ring && ring > 1; node++)
            next[node].Add((node + 1) % ring);
        for (var node = ring; node < nodes; node++)
            Join(node, random.Next(Math.Max(0, node - 3), node));
        if (random.Next(3) == 0)
            Join(0, nodes - 1);
        return new TrafficGraph([.. next.Select(set => set.ToArray())], [.. Enumerable.Range(0, nodes).Select(node => new[] { node })]);

        void Join(int one, int other)
        {
            next[one].Add(other);
            next[other].Add(one);
        }
    }

    /// <summary>A state is the robot's node, and a bit for each node that is taken.</summary>
    private static bool CanReach(TrafficGraph graph, int[] starts, int goal)
    {
        List<(int Node, int Taken)> states = [(starts[0], starts.Sum(node => 1 << node))];
        var seen = states.ToHashSet();
        for (var k = 0; k < states.Count; k++)
        {
            var (node, taken) = states[k];
            foreach (var from in Enumerable.Range(0, graph.Count).Where(from => (taken >> from & 1) == 1))
            {
                var free = graph.Next[from].Where(to => (taken >> to & 1) == 0);
                states.AddRange(free.Select(to => (from == node ? to : node, taken ^ 1 << from ^ 1 << to)).Where(seen.Add));
            }
        }
        return states.Exists(state => state.Node == goal);
    }
}
