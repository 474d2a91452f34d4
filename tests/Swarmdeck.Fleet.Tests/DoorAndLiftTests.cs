using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Fleet.Simulation.Building;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class DoorAndLiftTests
{
    private static readonly FleetSite TwoFloors = TwoFloorPreset.Make();
    private static readonly Door Gate = new("gate", new(15.2, -1), new(15.2, 1));
    private static readonly FleetSite Corridor = Of(Lane(0, 0, 30, 0)) with { Doors = [Gate] };

    [Fact]
    public async Task ADoorIsOpenByTheTimeThatTheRobotComesAndIsReleasedBehindIt()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(30, 0) });
        await run.UntilAsync(() => run.PlaceOf("a").X > 4, 10);
        Assert.Equal(DoorState.Closed, StatusOf(run, "gate").Door);

        Assert.False(await run.UntilAsync(() => run.Simulator.Truth("a").WaypointsLeft == 0, 25));
        await run.AssertFinishesAsync(withinS: 10);
        Assert.Equal(new FixtureStatus(FixtureKind.Door, "gate", DoorState.Closed), StatusOf(run, "gate"));
    }

    [Fact]
    public async Task TheSimulatorCountsARobotThatIsDrivenThroughAClosedDoorAndADoorThatClosesOnOne()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 13, 0));
        var gate = new Fixture(FixtureKind.Door, "gate");
        Drive(17);
        Assert.Equal(1, run.Simulator.Building.ClosedDoorsPassed);

        await run.Simulator.Building.SendAsync(new HoldFixture(gate, null) { Sequence = 1 }, default);
        run.Simulator.Advance(5);
        Drive(15);
        Assert.Equal(1, run.Simulator.Building.ClosedDoorsPassed);

        await run.Simulator.Building.SendAsync(new ReleaseFixture(gate), default);
        run.Simulator.Advance(5);
        Assert.Equal(2, run.Simulator.Building.ClosedDoorsPassed);

        void Drive(double x)
        {
            run.Fleet.Gate.Post(new DriveRobot("a", default, [new Waypoint("there", new(x, 0))], []));
            run.Simulator.Advance(10);
        }
    }

    [Theory]
    [InlineData(SimulatedFaults.SilentFixture, "it does not answer")]
    [InlineData(SimulatedFaults.StuckFixture, "it has not opened within 30 s")]
    public async Task ADoorThatIsOutOfOrderClosesItsLaneAndCallsAPersonUntilItWorksAlsoAcrossARestart(string fault, string words)
    {
        var ring = Of(Lane(0, 0, 30, 0), Lane(30, 0, 30, 6), Lane(30, 6, 0, 6), Lane(0, 6, 0, 0)) with { Doors = [Gate] };
        await using var run = await StartAsync(ring, Robot("a", 10, 0));
        await run.InjectAsync(new Fault { Type = fault, FixtureId = "gate" });
        await run.DeliverAsync(10, 0, 20, 0);
        await run.AssertFinishesAsync(withinS: 150);
        Assert.Equal($"The ways through the door gate are closed, because {words}.", Assert.Single(run.Store.Alarms).Message);
        Assert.InRange(run.Simulator.DistanceM, 60, 75);

        await run.KillAsync(downS: 1);
        Assert.False(await run.UntilAsync(() => !run.IsActive(AlarmCodes.DoorOutOfOrder), 60));
        Assert.Contains(MapOf(run).Lanes, lane => lane is { Id: "0,0-30,0", Closed: true });

        await run.InjectAsync(null);
        Assert.True(await run.UntilAsync(() => !run.IsActive(AlarmCodes.DoorOutOfOrder), 10));
        await run.DeliverAsync(20, 0, 10, 0);
        await run.AssertFinishesAsync(withinS: 35);
    }

    [Fact]
    public async Task ARobotIsHaltedWhenTheEvidenceThatItsDoorIsOpenLapses()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 12, 0) with { SpeedMPerS = 0.2 });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(18, 0) });
        Assert.True(await run.UntilAsync(() => run.Fleet.IsIn(run.Fleet.Robots[0], new(FixtureKind.Door, "gate")), 30));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.SilentFixture, FixtureId = "gate", DurationS = 40 });
        await run.PassAsync(39);
        Assert.InRange(run.PlaceOf("a").X, 12, 14.8);
        await run.AssertFinishesAsync(withinS: 60);
    }

    [Fact]
    public async Task HoldsAreRecordedAndAStopReleasesADoorUnlessARobotStandsInIt()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 12, 0));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(20, 0) });
        await run.PassAsync(2);
        Assert.Equal(DoorState.Closed, await DoorDuringStopAsync());
        await run.UntilAsync(() => run.PlaceOf("a").X > 15, 20);
        Assert.Equal(DoorState.Open, await DoorDuringStopAsync());

        await run.AssertFinishesAsync(withinS: 20);
        var sent = run.Room.Commands.TakeBefore(DateTime.MaxValue).Where(command => command.Detail == "the door gate");
        Assert.Equal(["hold", "release", "hold", "release"], sent.Select(command => command.Name));

        async Task<DoorState> DoorDuringStopAsync()
        {
            await run.Room.Interlock.StopAsync();
            await run.PassAsync(10);
            var door = StatusOf(run, "gate").Door;
            await run.Room.Interlock.ResumeAsync();
            return door;
        }
    }

    [Fact]
    public async Task TasksForALevelThatTheLayoutNoLongerHasDoNotStopTheSite()
    {
        await using var before = await StartAsync(TwoFloors, Robot("a", 2, 2));
        var request = new DeliveryRequest { PickupM = new(2, 2), DeliveryM = new(2, 2), DeliveryLevel = "upper" };
        await before.SubmitAsync(FleetTasks.Delivery, request);
        await before.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", Place = "lab" });

        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        foreach (var (id, task) in before.Store.Tasks)
            run.Store.Tasks.Add(id, task);
        await run.KillAsync(downS: 0);
        Assert.True(await run.UntilAsync(() => run.IsActive(AlarmCodes.DeliveryStuck), 10));
        Assert.Equal([TaskState.Queued, TaskState.Failed], run.Store.Tasks.Values.Select(task => task.State));
    }

    [Fact]
    public async Task ALoadGoesUpInTheLiftAndItsForecastCountsTheWaits()
    {
        await using var run = await StartAsync(TwoFloors, Robot("a", 18, 2));
        var request = new DeliveryRequest { PickupM = new(18, 2), DeliveryM = new(18, 2), DeliveryLevel = "upper" };
        var task = await run.SubmitAsync(FleetTasks.Delivery, request);
        await run.UntilAsync(() => task.Result().DeliveryS is not null, 5);

        // Two loads handled, 16 m of lane, and 30 s for the lift.
        Assert.InRange(task.Result().DeliveryS.Value, 10 + 16 + 30, 75);
        await run.AssertFinishesAsync(withinS: 75);
        Assert.Equal("(18, 2) to (18, 2) on upper", task.Info.Title);
        Assert.Equal("upper", run.Fleet.Levels.IdAt(run.PlaceOf("a")));

        var (scene, frame) = run.Room.View.Newest;
        var shown = scene.Unpack(frame, 0).Values;
        Assert.Equal((18, 2, 1), (shown["xM"], shown["yM"], shown["level"]));
    }

    [Fact]
    public async Task RequestsPlacesAndStartsNameTheirLevels()
    {
        var settings = new FleetSettings
        {
            Robots = [Robot("a", 2, 2) with { StartLevel = "upper" }, new() { Id = "b", StartLevel = "upper" }],
            Places = [new("bay", new(10, 0.8)) { Level = "upper" }],
        };
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(TwoFloors, settings, 0), seed: 1);
        Assert.Equal(["upper", "upper"], run.Fleet.Robots.Select(robot => run.Fleet.Levels.IdAt(run.PlaceOf(robot.Id))));
        Assert.Contains(settings.Places[0], MapOf(run).Places);

        var closing = await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { AtM = new(2, 5), Level = "upper" });
        Assert.Equal("Close the lane upper-ring-6", closing.Info.Title);
        Vec2[] crateM = [new(19, 8), new(20, 8), new(20, 9)];
        await run.SubmitAsync(FleetTasks.AddObstacle, new AddSiteObstacleRequest { CornersM = crateM, Level = "upper" });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", Place = "bay" });
        await run.AssertFinishesAsync(withinS: 20);
        Assert.Equal(crateM, Assert.Single(MapOf(run).Levels[1].ObstaclesM));

        Assert.Contains("upper", await run.RefusalAsync("goTo", """{"robotId": "a", "atM": [2, 2], "level": "uper"}"""));
        Assert.Contains("not on the level", await run.RefusalAsync("goTo", """{"robotId": "a", "place": "bay", "level": "ground"}"""));
    }

    [Fact]
    public async Task ARobotFromAnotherLevelPatrolsTheLevelOfThePlaces()
    {
        await using var run = await StartAsync(TwoFloors, Robot("a", 18, 2));
        var task = await run.SubmitAsync(FleetTasks.Inspection, new PatrolRequest { Places = ["lab", "desk"] });
        await run.AssertFinishesAsync(withinS: 120);
        Assert.Equal("upper", FleetTasks.Inspection.RequestOf(task.Info).Level);
        Assert.Equal(new Vec2(6.7, 0.8), FleetTasks.Inspection.ResultOf(task.Info).PositionM);
        Assert.Contains("keeps to one level", await run.RefusalAsync("sentry", """{"places": ["lab", "kitchen"]}"""));
    }

    /// <summary>The kills fall from before the robot goes in until after it has come out.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 20)]
    [InlineData(4, 0)]
    [InlineData(8, 20)]
    [InlineData(12, 2)]
    [InlineData(18, 0)]
    public async Task ARestartWithARobotInTheLiftLosesNothing(double afterS, double downS)
    {
        await using var run = await StartAsync(TwoFloors, Robot("a", 18, 2), Robot("b", 18, 8) with { StartLevel = "upper" });
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { PickupM = new(18, 2), Delivery = "lab", RobotId = "a" });
        Assert.True(await run.UntilAsync(() => run.Fleet.IsIn(run.Fleet.Robots[0], new(FixtureKind.Lift, "lift")), 40));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "b", Place = "kitchen" });
        await run.PassAsync(afterS);
        await run.KillAsync(downS);
        await run.AssertFinishesAsync(withinS: 120);
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task ARobotThatIsShutInAStuckLiftIsNamedAndGoesOnAfterwards()
    {
        await using var run = await StartAsync(TwoFloors, Robot("a", 18, 2));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", Place = "lab" });
        Assert.True(await run.UntilAsync(() => run.Fleet.IsRiding(run.Fleet.Robots[0]) && LiftOf(run).Level is null, 60));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.StuckFixture, FixtureId = "lift", DurationS = 150 });
        await run.AssertFinishesAsync(withinS: 200);
        Assert.EndsWith("has not opened at upper within 120 s. Robot a is halted in it.", Assert.Single(run.Store.Alarms).Message);
        Assert.False(run.IsActive(AlarmCodes.LiftOutOfOrder));
    }

    [Fact]
    public async Task ARobotThatHasNoMoreToDoInALiftLeavesIt()
    {
        var site = TwoFloors with { Places = [] };
        await using var run = await StartAsync(site, Robot("a", 18, 2));
        var trip = await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(2, 2), Level = "upper" });
        await run.UntilAsync(() => run.Fleet.IsRiding(run.Fleet.Robots[0]), 60);
        await trip.CancelAsync();
        await run.PassAsync(40);
        Assert.InRange(run.Fleet.Levels.ToOwn(run.PlaceOf("a")).X, 18, 21.3);
        Assert.Equal((DoorState.Closed, null), (StatusOf(run, "lift").Door, StatusOf(run, "lift").CalledTo));
    }

    [Fact]
    public async Task ARobotThatWaitsForALiftInACorridorLetsOthersBy()
    {
        // The lift opens straight onto the corridor, and the only other room is a bay beside that.
        var levels = TwoFloors.Levels;
        var east = levels[1].OffsetM.X;
        Lane[] corridor = [Lane(0, 0, 10, 0), Lane(10, 0, 12, 0), Lane(12, 0, 20, 0)];
        var site = Of([.. corridor, Lane(12, 0, 12, -1), Lane(10, 0, 10, 1), Lane(east + 10, 1, east + 10, -4)]);
        site = site with { Levels = levels, Lifts = [new("lift", [new("ground", new(10, 1)), new("upper", new(east + 10, 1))])] };
        await using var run = await StartAsync(site, Robot("waiter", 10, 0), Robot("passer", 0, 0));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.StuckFixture, FixtureId = "lift", DurationS = 100 });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "waiter", AtM = new(10, -4), Level = "upper" });
        await run.PassAsync(1);
        var trip = await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "passer", AtM = new(20, 0) });
        Assert.True(await run.UntilAsync(() => trip.Info.Finished, 45));

        await run.AssertFinishesAsync(withinS: 120);
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task AQueueForASlowLiftIsNoJam()
    {
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(TwoFloors, new() { RobotCount = 4 }, 0), seed: 1);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.SlowFixture, FixtureId = "lift" });
        foreach (var (robot, place) in run.Fleet.Robots.Zip(["ward-1", "desk", "store-1", "kitchen"]))
            await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = robot.Id, Place = place });
        await run.AssertFinishesAsync(withinS: 600);
        Assert.InRange(run.Simulator.NowS, 200, 600);
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task WaitingForEverCallsAPersonHoweverPatientTheSettings()
    {
        var settings = new FleetSettings { Robots = [Robot("a", 18, 2)], Building = new() { LiftPatienceS = 3600 } };
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(TwoFloors, settings, 0), seed: 1);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.StuckFixture, FixtureId = "lift" });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", Place = "lab" });
        await run.PassAsync(320);
        Assert.EndsWith("has waited 5 minutes for the lift lift.", Assert.Single(run.Store.Alarms).Message);
    }

    [Fact]
    public async Task WhenAllMustParkNoRobotIsSentIntoALift()
    {
        var site = TwoFloors with { Places = [.. TwoFloors.Places.Where(place => place.Id.StartsWith("upper", StringComparison.Ordinal))] };
        await using var run = await StartAsync(site, Robot("a", 18, 2));
        await run.SubmitAsync(FleetTasks.ParkAll, new ParkAllRequest());
        Assert.False(await run.UntilAsync(() => run.Fleet.IsIn(run.Fleet.Robots[0], new(FixtureKind.Lift, "lift")), 60));
    }

    [Fact]
    public void TheVerifierRefusesTwoRobotsInALiftOrInABlock()
    {
        var site = TwoFloors with { Blocks = [new("south", ["ground-ring-1"], [])] };
        var map = new Roadmap(site, new FleetSettings());
        var cabins = map.Passages.Cabins.Order().ToArray();
        var doorways = Array.ConvertAll(cabins, cabin => map.Graph.Next[cabin].Single(next => !map.IsRide(cabin, next)));
        Assert.Null(FaultIn([cabins[0], cabins[1], doorways[1]]));
        Assert.Equal("In step 1, two robots are in the lift lift.", FaultIn([cabins[0]], [doorways[1], cabins[1]]));

        int[] fromWest = [NodeAt(2, 2), NodeAt(3, 2)];
        int[] fromEast = [NodeAt(18, 2), NodeAt(18, 2), NodeAt(17, 2)];
        Assert.Null(FaultIn(fromWest, fromEast[..2]));
        Assert.Equal("In step 2, two robots are in the block south.", FaultIn(fromWest, fromEast));

        int NodeAt(double x, double y) => map.Nearest(new(x, y));

        string FaultIn(params int[][] paths) =>
            TrafficVerifier.FaultIn(map, new(map.Graph, [.. paths.Select(path => new Traveller(path[0], path[^1]))]), paths);
    }

    [Fact]
    public async Task ABlockHoldsOneRobotAtATime()
    {
        var site = Of(Lane(0, 0, 5, 0), Lane(5, 0, 15, 0), Lane(15, 0, 25, 0)) with { Blocks = [new("bridge", ["5,0-15,0"], [])] };
        await using var run = await StartAsync(site, Robot("a", 3, 0), Robot("b", 1, 0));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(24, 0) });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "b", AtM = new(21, 0) });
        Assert.False(await run.UntilAsync(() => run.PlaceOf("a").X < 15 && run.PlaceOf("b").X > 5, 30));
        await run.AssertFinishesAsync(withinS: 20);
    }

    private static SimulatedFixture LiftOf(SiteRehearsal run) => run.Simulator.Building[FixtureKind.Lift, "lift"];

    private static FleetMap MapOf(SiteRehearsal run) => run.Scene().Map;

    private static FixtureStatus StatusOf(SiteRehearsal run, string id) => run.Scene().Fixtures.Single(fixture => fixture.Id == id);
}
