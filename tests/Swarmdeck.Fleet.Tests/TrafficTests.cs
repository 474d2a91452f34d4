using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class TrafficTests
{
    private static readonly FleetSite LaneWithBay = Of(Lane(0, 0, 6, 0), Lane(6, 0, 12, 0), Lane(6, 0, 6, 1.5));
    private static readonly FleetSite Ring = Of(Lane(0, 0, 10, 0), Lane(10, 0, 10, 6), Lane(10, 6, 0, 6), Lane(0, 6, 0, 0));

    [Fact]
    public void TwoRobotsSwapInASingleLaneWithOneBay() => AssertAllArrive(LaneWithBay, (new(0, 0), new(12, 0)), (new(12, 0), new(0, 0)));

    [Fact]
    public void ARobotBacksOutOfADeadEndToLetAnIdleOneLeave() => AssertAllArrive(LaneWithBay, (new(10, 0), new(12, 0)), (new(12, 0), null));

    [Fact]
    public void ThreeIdleRobotsClearACorridor() => AssertAllArrive(
        Of(Lane(0, 0, 6, 0), Lane(6, 0, 12, 0), Lane(6, 0, 6, 5)), (new(0, 0), new(12, 0)), (new(8, 0), null), (new(10, 0), null),
            (new(12, 0), null));

    [Fact]
    public void LanesThatCrossWithoutAJunctionAreSharedInTurn() =>
        AssertAllArrive(Of(Lane(0, 0, 9, 0), Lane(4.4, -4.6, 4.4, 4.6)), (new(0, 0), new(9, 0)), (new(4.4, -4.6), new(4.4, 4.6)));

    [Fact]
    public void RobotsThatCannotPassGetASafePlanThatEndsShort()
    {
        var (map, problem) = Pose(Of(Lane(0, 0, 8, 0)), [(new(0, 0), new(8, 0)), (new(8, 0), new(0, 0))]);
        var paths = TrafficPlanner.Plan(problem, new PlanningBudget(), 10);
        Assert.Null(TrafficVerifier.FaultIn(map, problem, paths));
        Assert.NotEqual(problem.Travellers.Select(robot => robot.Goal), paths.Select(path => path[^1]));
    }

    [Fact]
    public void TheVerifierRefusesFollowingAndLanesTooCloseForTwo()
    {
        var (map, problem) = Pose(Of(Lane(0, 0, 8, 0), Lane(0, 0.5, 8, 0.5)), [(new(0, 0), null), (new(1, 0), null)]);
        Assert.Contains("too close", TrafficVerifier.FaultIn(map, problem, [[At(0, 0), At(1, 0)], [At(1, 0), At(2, 0)]]));
        Assert.Null(TrafficVerifier.FaultIn(map, problem, [[At(0, 0), At(0, 0), At(1, 0)], [At(1, 0), At(2, 0)]]));
        Assert.Contains("too close",
            TrafficVerifier.FaultIn(map, problem with { Blocked = [At(2, 0.5)] }, [[At(0, 0)], [At(1, 0), At(2, 0)]]));
        Assert.Contains("leaves", TrafficVerifier.FaultIn(map, problem, [[At(0, 0)], [At(1, 0), At(3, 0)]]));

        int At(double x, double y) => map.Nearest(new Vec2(x, y));
    }

    [Fact]
    public async Task ALateRobotCausesWaitingAndNothingWorse()
    {
        await using var run = await StartAsync(LaneWithBay, Robot("a", 0, 0) with { Capabilities = ["a"] },
            Robot("b", 12, 0) with { Capabilities = ["b"] });
        await run.DeliverAsync(0, 0, 12, 0, "a");
        await run.DeliverAsync(12, 0, 0, 0, "b");
        await run.UntilAsync(() => run.PlaceOf("a").X > 3, 60);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Delay, RobotId = "a", DurationS = 100 });
        await run.AssertFinishesAsync();
        Assert.InRange(run.Simulator.NowS, 100, 160);
    }

    [Fact]
    public async Task AClosedLaneIsAvoidedEvenAfterARestartUntilItIsOpened()
    {
        await using var run = await StartAsync(Ring, Robot("a", 0, 0));
        await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { AtM = new Vec2(5, 0.3) });
        await run.AssertFinishesAsync();
        await run.KillAsync(1);
        await run.DeliverAsync(0, 0, 10, 0);
        await run.AssertFinishesAsync();
        Assert.Equal(22, run.Simulator.DistanceM, 0.1);

        await run.SubmitAsync(FleetTasks.OpenLane, new SiteLaneRequest { Lane = Ring.Lanes[0].Id });
        await run.DeliverAsync(10, 0, 0, 0);
        await run.AssertFinishesAsync();
        Assert.Equal(32, run.Simulator.DistanceM, 0.1);
    }

    [Fact]
    public async Task AnUnknownObstacleIsSensedSplicedRoundAndRemembered()
    {
        var hall = Floor.Between([Floor.Polygon(Obstacle.Box(new(-2, -4), new(22, 4)).CornersM)], []);
        var site = Of(Lane(0, 0, 20, 0)) with { Floor = hall, HiddenObstacles = [Obstacle.Box(new(9, -1), new(11, 1))] };
        await using var run = await StartAsync(site, Robot("a", 0, 0));
        await run.DeliverAsync(0, 0, 20, 0);
        await run.AssertFinishesAsync();
        Assert.InRange(run.Simulator.DistanceM, 20.5, 24);
        await run.KillAsync(1);
        Assert.Single(run.Fleet.Map.Obstacles);
    }

    [Fact]
    public async Task ARobotGoesRoundOneThatHasBrokenDownAndTakesItsWork()
    {
        await using var run = await StartAsync(Ring, Robot("near", 5, 0), Robot("far", 0, 0));
        var task = await run.DeliverAsync(10, 0, 10, 6);
        await run.UntilAsync(() => run.PlaceOf("near").X > 5.4, 30);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Breakdown, RobotId = "near" });
        await run.AssertFinishesAsync();
        Assert.Equal("far", task.Result().RobotId);
        Assert.Contains(run.Store.Alarms, alarm => alarm is { Code: "robotFault", RobotId: "near" });
    }

    [Fact]
    public async Task StopHaltsARobotBetweenNodesAndResumeGoesOn()
    {
        await using var run = await StartAsync(Ring, Robot("a", 0, 0));
        await run.DeliverAsync(10, 0, 0, 6);
        await run.UntilAsync(() => run.PlaceOf("a").X > 3.2, 30);
        await run.Room.Interlock.StopAsync();
        await run.PassAsync(Dispatch.PeriodS);
        var halted = run.PlaceOf("a");
        await run.PassAsync(20);
        Assert.Equal(halted, run.PlaceOf("a"));
        await run.Room.Interlock.ResumeAsync();
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task AnAdvanceRuleHoldsARobotAtALine()
    {
        await using var run = await StartAsync(LaneWithBay, Robot("a", 0, 0));
        run.Fleet.AdvanceRules.Add(new Barrier(run.Fleet));
        await run.DeliverAsync(0, 0, 12, 0);
        Assert.False(await run.FinishAsync(60));
        Assert.Equal(new Vec2(4, 0), run.PlaceOf("a"));
        run.Fleet.AdvanceRules.Clear();
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task NothingMovesAfterARestartUntilEveryRobotIsAccountedFor()
    {
        await using var run = await StartAsync(Ring, Robot("a", 0, 0), Robot("silent", 10, 6));
        await run.PassAsync(1);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.LostLink, RobotId = "silent" });
        await run.KillAsync(1);
        await run.DeliverAsync(5, 0, 10, 0);
        await run.PassAsync(60);
        Assert.Equal(0, run.Simulator.DistanceM);
        Assert.Contains(run.Store.Alarms, alarm => alarm.Code == "robotUnaccounted");
        await run.SubmitAsync(FleetTasks.RemoveRobot, new RemoveFleetRobotRequest { RobotId = "silent" });
        await run.AssertFinishesAsync();
    }

    private static (Roadmap Map, TrafficProblem Problem) Pose(FleetSite site, (Vec2 From, Vec2? To)[] trips)
    {
        var map = new Roadmap(site, new FleetSettings());
        return (map, new TrafficProblem(map.Graph,
            [.. trips.Select(trip => new Traveller(map.Nearest(trip.From), trip.To is { } to ? map.Nearest(to) : Traveller.Anywhere))]));
    }

    private static void AssertAllArrive(FleetSite site, params (Vec2 From, Vec2? To)[] trips)
    {
        var (map, problem) = Pose(site, trips);
        var paths = TrafficPlanner.Plan(problem, new PlanningBudget(), 10);
        Assert.Null(TrafficVerifier.FaultIn(map, problem, paths));
        Assert.All(problem.Travellers.Zip(paths).Where(one => one.First.HasGoal), one => Assert.Equal(one.First.Goal, one.Second[^1]));
    }

    private sealed class Barrier(FleetState fleet) : IAdvanceRule
    {
        public string Withholds(FleetRobot robot, int from, int to) => fleet.Map.Points[to].X > 4.5 ? "the barrier" : null;
    }
}
