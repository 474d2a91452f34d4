using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Fleet.Simulation.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

public class PatrolTests
{
    private static readonly PatrolRequest Aisle = new() { PointsM = [new(0, 10), new(24, 10)] };

    [Slow]
    [Theory]
    [InlineData("sentry", 1.76)]
    [InlineData("inspection", 4.29)]
    [InlineData("coverage", 2.08)]
    public async Task LookingAheadClosesTheGapsThatReactingLeaves(string type, double papersPercent)
    {
        var down = new Dictionary<string, double>();
        foreach (var method in PatrolMethods.All)
        {
            var outcome = await PatrolScenario.Of(type).RunAsync(null, method, seed: 1, new Progress<string>(), default);
            Assert.True(outcome.Succeeded);
            Assert.InRange(outcome.Metrics["handoffs"], 3, 12);
            Assert.InRange(outcome.Metrics.GetValueOrDefault("coveredPercent", 100), 95, 100);
            down[method] = outcome.Metrics["downtimePercent"];
        }

        Assert.InRange(down["reactive"], 5, 20);
        Assert.InRange(down["proactive"], 0, papersPercent);
        Assert.InRange(down["best"], 0, 0.5);
    }

    [Theory]
    [InlineData(SimulatedFaults.Breakdown, "best")]
    [InlineData(SimulatedFaults.Delay, "best")]
    [InlineData(SimulatedFaults.LostLink, "proactive")]
    public async Task AHelperThatFailsOnItsWayIsReplaced(string fault, string method)
    {
        await using var run = await WarehouseAsync(3);
        var task = await run.SubmitAsync(FleetTasks.Sentry, Aisle with { Method = method });
        var patrols = new PatrolRun(run);
        await patrols.RunAsync(900, () => patrols.Patrols is [{ Log.StartedS: not null, HelperHasLeft: true }]);
        var worker = patrols.Patrols[0].Worker.Id;
        var helper = patrols.Patrols[0].Helper.Id;

        await run.InjectAsync(new Fault { Type = fault, RobotId = helper });
        await patrols.RunAsync(120, () => ResultOf(task).Handoffs == 1);

        Assert.Equal(run.Fleet.Robots.Select(robot => robot.Id).Except([worker, helper]).Single(), ResultOf(task).Worker.Id);
        Assert.Equal(0, run.Simulator.Collisions);
    }

    [Fact]
    public async Task AWorkerThatBreaksDownInASingleLaneIsRelievedAndTheWaitIsCounted()
    {
        await using var run = await WarehouseAsync(2);
        var task = await run.SubmitAsync(FleetTasks.Sentry, Aisle with { Laps = 2 });
        var patrols = new PatrolRun(run);
        await patrols.RunAsync(900, () => patrols.Patrols is [{ Worker.Report.PositionM.X: > 8 and < 9, GoalsReached: 1 }]);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Breakdown, RobotId = patrols.Patrols[0].Worker.Id });
        await patrols.RunAsync(900);

        var metrics = patrols.Outcome().Metrics;
        Assert.True(patrols.Outcome().Succeeded);
        Assert.InRange(ResultOf(task).DownS, 3, 30);
        Assert.Equal(ResultOf(task).DownS, metrics["downtimePercent"] / 100 * metrics["totalTimeS"], tolerance: 1);
    }

    [Theory]
    [InlineData("best")]
    [InlineData("proactive")]
    [InlineData("reactive")]
    public async Task ALoneRobotIsToldOfTheGapAndGoesOnAfterCharging(string method)
    {
        await using var run = await WarehouseAsync(1);
        var task = await run.SubmitAsync(FleetTasks.Sentry, Aisle with { Method = method, Laps = 10 });
        var patrols = new PatrolRun(run);
        await patrols.RunAsync(900, () => run.Store.Alarms.Exists(alarm => alarm.Code == "patrolGap"));

        Assert.Equal((false, 1, 0),
            (ResultOf(task).Outlook.Sustainable, ResultOf(task).Outlook.MoreRobots, ResultOf(task).Outlook.MoreChargers));
        Assert.Equal(method == "best", patrols.Patrols[0].Meeting.Value.Step.AtS > run.Fleet.NowS + 200);
        await patrols.RunAsync(2000);
        Assert.True(patrols.Outcome().Succeeded);
        Assert.InRange(patrols.Outcome().Metrics["downtimePercent"], 5, 50);
    }

    [Theory]
    [InlineData("best", 0, 0.5)]
    [InlineData("reactive", 3, 60)]
    public async Task AStageGoesToARobotThatCanDoIt(string method, double leastDownS, double mostDownS)
    {
        await using var run = await Sites.WarehouseAsync(
            Sites.Robot("eyes", 0, 0) with { Capabilities = ["camera"] }, Sites.Robot("nose", 24, 0) with { Capabilities = ["gas"] });
        var task = await run.SubmitAsync(FleetTasks.Inspection, new PatrolRequest
        {
            Method = method,
            DwellS = 5,
            Stages = [new() { Places = ["A1", "C1", "C3"], Capabilities = ["camera"] }, new() { Places = ["B4"], Capabilities = ["gas"] }],
        });
        await run.AssertFinishesAsync();

        Assert.Equal(["eyes", "nose"],
            ResultOf(task).Timeline.Where(span => span.Activity == PatrolActivity.Productive).Select(span => span.RobotId));
        Assert.InRange(ResultOf(task).DownS, leastDownS, mostDownS);
        Assert.InRange(run.PlaceOf("nose").DistanceTo(run.Setup.PlaceNamed("B4")), 0, 0.1);
    }

    [Fact]
    public async Task ASentrySharesItsSiteWithDeliveriesAndOutlivesItsController()
    {
        await using var run = await WarehouseAsync(4);
        await run.SubmitAsync(FleetTasks.Sentry, Aisle with { DurationS = 900 });
        for (var k = 0; k < 24; k++)
        {
            var delivery = new DeliveryRequest { Pickup = $"A{k % 4 + 1}", Delivery = $"C{4 - k % 3}", ReleaseS = 30 * k };
            await run.SubmitAsync(FleetTasks.Delivery, delivery);
        }
        await run.PassAsync(400);
        await run.KillAsync(downS: 5);
        await run.AssertFinishesAsync(1500);

        var result = run.Store.Tasks["task-1"].Result.Value.As<PatrolResult>();
        Assert.InRange(result.Handoffs, 2, 8);
        Assert.Equal(900, result.ProductiveS + result.HandOverS + result.DownS, tolerance: 1);
        Assert.InRange(result.DownS, 5, 45);
        Assert.True(run.Simulator.LowestBatteryPercent > 5);
    }

    [Fact]
    public async Task AWornBatteryIsLearned()
    {
        await using var run = await WarehouseAsync(2, drainFactor: 1.5);
        var patrols = new PatrolRun(run);
        await run.SubmitAsync(FleetTasks.Sentry, Aisle);
        await patrols.RunAsync(120);

        var rates = run.Dispatch.Patrols.State.Rates.Learned(patrols.Patrols[0].Worker);
        Assert.Equal(1.5 * 100 / 400, rates.DrainPercentPerS, tolerance: 0.02);
    }

    [Fact]
    public async Task APatrolIsAmendedAndCancelledAndFreesItsRobots()
    {
        await using var run = await WarehouseAsync(3);
        var first = await run.SubmitAsync(FleetTasks.Sentry, Aisle);
        var second = await run.SubmitAsync(FleetTasks.Sentry, new PatrolRequest { Places = ["A1", "A4"] });
        await run.PassAsync(100);
        await run.AmendAsync(first, new PatrolAmendment { Laps = 1 });
        await second.CancelAsync();
        await run.AssertFinishesAsync(60);
        await run.PassAsync(1);

        Assert.Equal(TaskState.Succeeded, first.Info.State);
        Assert.DoesNotContain(run.Fleet.Robots, robot => robot.Engagements.Contains("patrolling") || robot.Errand?.Urgency == Urgency.Work);
    }

    [Fact]
    public async Task ASweepGoesRoundRacksAndAPointThatIsShutOffFailsAnInspection()
    {
        await using var run = await Sites.WarehouseAsync(Sites.Robot("r1", 0, 0), Sites.Robot("r2", 24, 0));
        var sweep = await run.SubmitAsync(FleetTasks.Coverage,
            new PatrolRequest { PointsM = [new(-1, -1), new(13, -1), new(13, 11), new(-1, 11)], SwathM = 1.5 });
        await run.AssertFinishesAsync();
        Assert.InRange(ResultOf(sweep).Cover.CoveredPercent, 90, 100);

        var inspection = await run.SubmitAsync(FleetTasks.Inspection, new PatrolRequest { Places = ["A4", "C4", "B4"] });
        await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { Lane = "C4-east" });
        await run.FinishAsync(600);
        Assert.Equal((TaskState.Failed, "1 of 3 points could not be reached"), (inspection.Info.State, inspection.Info.Detail));
    }

    [Fact]
    public async Task ACourseIsPlannedBesideTheLoopAndJoinsARoadmapThatHasGrownMeanwhile()
    {
        await using var run = await OpenHallAsync();
        Vec2[] points = [new(5, 6), new(20, 6)];
        await run.SubmitAsync(FleetTasks.Inspection, new PatrolRequest { PointsM = points });
        await run.PassAsync(Dispatch.PeriodS);
        var patrols = new PatrolRun(run);
        Assert.Empty(patrols.Patrols);

        await run.DeliverAsync(12, -6, 25, -6);
        await run.PassAsync(Dispatch.PeriodS);
        Assert.Equal(points, Assert.Single(patrols.Patrols).Course.Lap.Select(goal => run.Fleet.Map.Points[goal.Node]));
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task APathRoundAPillarIsSearchedForBesideTheLoopAndThenDriven()
    {
        await using var run = await OpenHallAsync();
        await run.SubmitAsync(FleetTasks.Inspection, new PatrolRequest { PointsM = [new(5, 6), new(20, 6)], Method = "reactive" });
        var patrols = new PatrolRun(run);
        await patrols.RunAsync(60, () => patrols.Patrols is [{ RoutedLeg: 1 }]);
        var worker = patrols.Patrols[0].Worker;
        var map = run.Fleet.Map;
        Assert.Equal(worker.Node, worker.Errand.Node);

        await run.PassAsync(Dispatch.PeriodS);
        Assert.True(run.Fleet.Map.Points.Count > map.Points.Count);
        Assert.True(await run.UntilAsync(() => run.PlaceOf(worker.Id).X > 12.5, 20));
        Assert.InRange(run.PlaceOf(worker.Id).Y, 1, 5);
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task ASweepOfFloorThatTheLayoutNoLongerHasFailsAndLeavesTheLoopRunning()
    {
        await using var run = await OpenHallAsync();
        var sweep = await run.SubmitAsync(FleetTasks.Coverage, new PatrolRequest { PointsM = [new(0, 2), new(9, 2), new(9, 6)] });
        var offSite = new PatrolStage { PointsM = [new(90, 90), new(99, 90), new(99, 99)] };
        await sweep.AmendAsync(WireJson.ToElement(FleetTasks.Coverage.RequestOf(sweep.Info) with { Stages = [offSite] }));
        var delivery = await run.DeliverAsync(5, 0, 10, 0);
        await run.FinishAsync(120);

        Assert.Equal((TaskState.Failed, TaskState.Succeeded), (sweep.Info.State, delivery.Info.State));
        Assert.Contains("holds no floor", sweep.Info.Detail);
    }

    [Theory]
    [InlineData("sentry", """{"pointsM": [[0, 0]]}""", "number of points")]
    [InlineData("sentry", """{"pointsM": [[0, 0], [0, 0.1]]}""", "at one place")]
    [InlineData("sentry", """{"pointsM": [[0, 0], [3, 3]]}""", "No robot can reach")]
    [InlineData("sentry", """{"places": ["A1", "A2"], "method": "proactiv"}""", "Did you mean 'proactive'")]
    [InlineData("inspection", """{"places": ["A1"], "forever": true, "laps": 2}""", "neither")]
    [InlineData("inspection", "{}", "either pointsM")]
    [InlineData("coverage", """{"pointsM": [[90, 90], [99, 90], [99, 99]]}""", "holds no floor")]
    [InlineData("coverage", """{"pointsM": [[0, 0], [1e7, 0], [0, 1e7]]}""", "too large")]
    public async Task ABadPatrolIsRefusedWithItsCause(string type, string keys, string cause)
    {
        await using var run = await WarehouseAsync(0);
        Assert.Contains(cause, await run.RefusalAsync(type, keys));
    }

    [Fact, Slow]
    public async Task TwoOfAThirdPartysVehiclesHandOverBetweenStages()
    {
        var port = Ports.Free();
        await using var rig = new VehicleRig(new { port },
            Enumerable.Range(0, 2).Select(k => new FleetRobotSpec { Id = $"agv{k}", SpeedMPerS = 2, Capabilities = [$"{k}"] }));
        await rig.StartVehiclesAsync(port, 2, "2.0.0", "--lapse", "4");
        var request = new PatrolRequest
        {
            Stages = [new() { PointsM = [new(0, 0), new(6, 0)], Capabilities = ["0"] },
                new() { PointsM = [new(6, 4)], Capabilities = ["1"] }],
        };
        var task = await rig.SubmitAsync(FleetTasks.Inspection, request);
        await rig.UntilAsync(() => task.Info.Finished);

        Assert.Equal((TaskState.Succeeded, 1, 3), (task.Info.State, ResultOf(task).Handoffs, ResultOf(task).PointsDone));
        VehicleRig.AssertAllValid(rig.Sent, "2.0.0");
    }

    private static PatrolResult ResultOf(OpenTask task) => task.Info.Result?.As<PatrolResult>() ?? new PatrolResult();

    private static Task<SiteRehearsal> OpenHallAsync()
    {
        var pillar = Obstacle.Box(new(12, 5), new(13, 7));
        var hall = Sites.Of(Sites.Lane(0, 0, 30, 0)) with { Floor = Floor.Within(Obstacle.Box(new(-2, -8), new(32, 8)), [pillar]) };
        return Sites.StartAsync(hall, Sites.Robot("a", 0, 0), Sites.Robot("b", 30, 0));
    }

    private static Task<SiteRehearsal> WarehouseAsync(int robots, double drainFactor = 1)
    {
        var atChargers = Enumerable.Range(0, robots).Select(k => Sites.Robot($"r{k + 1}", 6 * k + 2, -1.2));
        var shortLived = atChargers.Select(robot => robot with { EnduranceS = 400, ChargingS = 100, DrainFactor = drainFactor });
        return Sites.WarehouseAsync([.. shortLived]);
    }
}
