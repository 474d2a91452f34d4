using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class ControlLoopTests
{
    private static readonly FleetSite TwoLanes = Of(Lane(0, 0, 30, 0), Lane(0, 5, 30, 5));

    [Fact]
    public async Task ARobotDrivesOnWhileRoutesArePlannedButIsGivenNoMoreWay()
    {
        await using var run = await StartAsync(TwoLanes, Robot("a", 0, 0), Robot("b", 0, 5));
        await run.DeliverAsync(30, 0, 0, 0);
        Assert.True(await run.UntilAsync(() => run.PlaceOf("a").X > 3, 30));
        await run.DeliverAsync(30, 5, 0, 5);

        var robot = run.Fleet.Find("a");
        var endOfWay = robot.Node;
        while (!run.Fleet.IsPlanningRoutes && run.Simulator.NowS < 30)
        {
            endOfWay = robot.Node;
            await run.PassAsync(Dispatch.PeriodS);
        }
        Assert.True(run.Fleet.IsPlanningRoutes);
        Assert.Equal(endOfWay, robot.Node);

        var askedAtS = run.Simulator.NowS;
        var askedAtM = run.PlaceOf("a").X;
        await run.UntilAsync(() => !run.Fleet.IsPlanningRoutes, 5);
        Assert.Equal(PlannerJobs.UnpacedPlanningS, run.Simulator.NowS - askedAtS);
        Assert.InRange(run.PlaceOf("a").X - askedAtM, 0.2, 0.25);
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task AScenarioRepeatsExactlyForItsSeed()
    {
        var settings = WireJson.ToElement(new { preset = "warehouse-8", hours = 0.05, tasksPerRobotHour = 40, kills = 2 });
        var outcomes = await Task.WhenAll(Enumerable.Range(0, 2).Select(_ =>
            new ShiftScenario().RunAsync(settings, method: null, seed: 3, new Progress<string>(), default)));

        Assert.True(outcomes[0].Metrics["delivered"] > 5);
        Assert.Equal(outcomes[0].Metrics, outcomes[1].Metrics);
    }

    [Fact]
    public async Task APlannerThatOverrunsIsReportedAndTriedAgain()
    {
        var time = new HastyTime();
        var setup = new FleetSetup(TwoLanes, new FleetSettings { Robots = [Robot("a", 0, 0)] }, usualRobots: 0);
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1, new JobRunner(time));
        time.TimersExpireAtOnce = true;
        await run.DeliverAsync(5, 0, 10, 0);
        await run.PassAsync(10);
        Assert.Equal(0, run.Simulator.DistanceM);
        Assert.Contains(run.Store.Alarms, alarm => alarm.Code == AlarmCodes.PlannerOverran);

        time.TimersExpireAtOnce = false;
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task AnObstacleIsOnTheMapAtOnceAndNoDeliveryIsCalledStuckWhileItIsSpliced()
    {
        var hall = Of(Lane(0, 0, 30, 0)) with { Floor = Floor.Within(Obstacle.Box(new(-2, -4), new(32, 4)), []) };
        await using var run = await StartAsync(hall, Robot("a", 0, 0));
        await run.DeliverAsync(30, 0, 0, 0);
        await run.PassAsync(5);
        var nodes = run.Fleet.Map.Points.Count;

        var crate = Obstacle.Box(new(14, -0.5), new(15, 0.5));
        await run.SubmitAsync(FleetTasks.AddObstacle, new AddSiteObstacleRequest { CornersM = crate.CornersM });
        await run.PassAsync(Dispatch.PeriodS);
        Assert.Single(run.Fleet.Map.Obstacles);
        Assert.Equal(nodes, run.Fleet.Map.Points.Count);

        await run.AssertFinishesAsync();
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task TheStatusCountsInTheSingularToo()
    {
        await using var run = await StartAsync(TwoLanes, Robot("a", 0, 0));
        await run.DeliverAsync(30, 0, 0, 0);
        await run.PassAsync(1);
        Assert.Equal("1 robot in service, 1 open task", run.Room.Status.Detail);

        await run.DeliverAsync(20, 0, 0, 0);
        await run.PassAsync(1);
        Assert.Equal("1 robot in service, 2 open tasks", run.Room.Status.Detail);
    }

    [Fact]
    public async Task AWayThatTheGateRefusesIsNotHeldAndIsGivenOnceTheLeaseIsBack()
    {
        await using var run = await StartAsync(TwoLanes, Robot("a", 0, 0));
        await run.PassAsync(1);
        run.Room.Lease.End();
        await run.DeliverAsync(10, 0, 20, 0);
        await run.PassAsync(10);
        Assert.Single(run.Fleet.Find("a").Held);
        Assert.NotEmpty(run.Fleet.Find("a").Ahead);
        Assert.Equal(0, run.Simulator.DistanceM);

        RenewLease(run);
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task AHaltThatTheGateRefusesIsSentOnceTheLeaseIsBack()
    {
        await using var run = await StartAsync(TwoLanes, Robot("a", 0, 0));
        await run.DeliverAsync(30, 0, 0, 0);
        await run.UntilAsync(() => run.PlaceOf("a").X > 3, 30);
        run.Room.Lease.End();
        await run.Room.Interlock.StopAsync();
        await run.PassAsync(1);
        Assert.False(run.Fleet.Find("a").Located);
        Assert.NotEqual(0, run.Simulator.Truth("a").WaypointsLeft);

        RenewLease(run);
        await run.PassAsync(Dispatch.PeriodS);
        Assert.Equal(0, run.Simulator.Truth("a").WaypointsLeft);
    }

    [Fact]
    public async Task TheFlightRecorderIsToldOfEachCommandOnce()
    {
        await using var run = await WarehouseAsync(Robot("a", 0, 0) with { BatteryPercent = 60 });
        await run.PassAsync(60);
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "A1", Delivery = "A2" });
        await run.AssertFinishesAsync();

        var sent = run.Room.Commands.TakeBefore(DateTime.MaxValue);
        Assert.All(sent, command => Assert.Equal("a", command.RobotId));
        Assert.Equal(
            ["halt", "startCharging", "stopCharging", "pick", "drop"], sent.Select(command => command.Name).Where(name => name != "drive"));
    }

    [Fact]
    public async Task EveryDeclaredTypeHasAHandlerAndASiteTaskPreviewsItsTitleAndParameters()
    {
        var kind = new FleetKind();
        await using var site = new Rehearsal(kind, kind.DemoInstallation);
        Assert.Equal(kind.TaskTypes, site.Controller.Tasks);

        var request = new TaskRequest("closeLane", WireJson.ToElement(new SiteLaneRequest { AtM = new(3, 0) }));
        var preview = await site.Controller.Tasks.PreviewAsync(request, default);
        Assert.Equal("""{"title":"Close the lane A1-east","parameters":{"lane":"A1-east"}}""", preview.GetRawText());
    }

    [Theory]
    [InlineData("""{"preset": "shed"}""", "preset")]
    [InlineData("""{"layout": "hello"}""", "layout")]
    [InlineData("""{"settings": {"marginM": 0}}""", "settings")]
    [InlineData("""{"settings": {"places": [{"id": "far", "positionM": [900, 0]}]}}""", "settings")]
    public void AnErrorInASpecCarriesItsKey(string keys, string key)
    {
        var given = StrictJson.Parse($$"""{"id": "site", "kind": "fleet", {{keys[1..]}}""", "The spec").As<InstallationSpec>();
        Assert.Equal(key, Assert.Throws<InputException>(() => FleetSetup.Of(given)).Key);
    }

    [Fact]
    public async Task TheWarningsOfALayoutAndOfATableComeBack()
    {
        const string layout = """
            {"type": "FeatureCollection", "features": [
              {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [40, 0]]}},
              {"type": "Feature", "geometry": {"type": "Circle"}}]}
            """;
        await using var site = new Rehearsal(new FleetKind(), new InstallationSpec { Id = "site", Kind = "fleet", Layout = layout });
        Assert.Contains("Feature 2", site.Controller.Warnings[0]);

        var table = new DeliveriesRequest { Csv = "pickup_x,pickup_y,delivery_x,delivery_y,colour\n0,0,9,0,red\n" };
        var accepted = await site.Controller.Tasks.AcceptAsync(new TaskRequest("deliveries", WireJson.ToElement(table)), default);
        Assert.Contains("'colour'", Assert.Single(accepted.Warnings));
    }

    private static void RenewLease(SiteRehearsal run) => run.Room.Lease.HoldUntil(TimeProvider.System.GetTimestamp(), TimeSpan.FromDays(1));

    private sealed class HastyTime : TimeProvider
    {
        public bool TimersExpireAtOnce { get; set; }

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            if (TimersExpireAtOnce)
                callback(state);
            return base.CreateTimer(callback, state, dueTime, period);
        }
    }
}
