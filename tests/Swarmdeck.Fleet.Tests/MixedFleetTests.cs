using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class MixedFleetTests
{
    private static readonly FleetSite Ring = Of(Lane(0, 0, 12, 0), Lane(12, 0, 12, 9), Lane(12, 9, 0, 9), Lane(0, 9, 0, 0));

    /// <summary>A hall with a block in it, which leaves a gap of 0.8 m to the south and of 3 m to the north.</summary>
    private static readonly FleetSite Gap = Ring with
    {
        Floor = Floor.Within(
            Obstacle.Box(new(-1.5, -1.5), new(13.5, 10.5)),
            [Obstacle.Box(new(4, 0.4), new(8, 7.5)), Obstacle.Box(new(4, -2), new(8, -0.4))]),
    };

    public static TheoryData<string> Hindrances => ["walls", "door", "type"];

    [Theory]
    [MemberData(nameof(Hindrances))]
    public async Task EachRobotKeepsToTheLanesThatItFitsAndThatItsTypeMayUse(string hindrance)
    {
        var site = hindrance switch
        {
            "walls" => Gap,
            "door" => Ring with { Doors = [new("hatch", new(6, -0.4), new(6, 0.4))] },
            _ => Ring with { Lanes = [Ring.Lanes[0] with { Rules = new() { RobotTypes = ["cart"] } }, .. Ring.Lanes.Skip(1)] },
        };
        await using var run = await StartAsync(site, Small("small", 0, 0), Large("large", 0, 3));
        var metres = new Dictionary<string, double> { ["small"] = 0, ["large"] = 0 };
        run.Simulator.Moved += (id, from, to) => metres[id] += from.DistanceTo(to);
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "small", AtM = new(12, 0) });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "large", AtM = new(12, 3) });
        await run.AssertFinishesAsync(withinS: 40);
        Assert.Equal((12, 24), (Math.Round(metres["small"]), Math.Round(metres["large"])));
    }

    [Fact]
    public async Task WorkGoesOnlyToARobotThatCanReachItAndOtherwiseAPersonIsTold()
    {
        await using var run = await StartAsync(Gap, Small("small", 0, 9), Large("large", 0, 0));
        var task = await run.DeliverAsync(0, 0, 6, 0);
        await run.AssertFinishesAsync(withinS: 90);
        Assert.Equal("small", task.Result().RobotId);

        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { PickupM = new(0, 0), DeliveryM = new(6, 0), RobotId = "large" });
        Assert.True(await run.UntilAsync(() => run.IsActive(AlarmCodes.DeliveryStuck), 5));
        Assert.Contains("that it fits", Assert.Single(run.Store.Alarms).Message);
    }

    [Fact]
    public async Task BuiltLanesTakeALargeRobotRoundACornerThatASmallOneCouldCut()
    {
        var floor = Floor.Within(Obstacle.Box(new(0, 0), new(12, 12)), [Obstacle.Box(new(1.5, 1.5), new(13, 13))]);
        var site = new FleetSite("test") { Floor = floor };
        await using var run = await StartAsync(site, Small("small", 11.3, 0.75), Large("large", 8, 0.75));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "large", AtM = new(0.75, 8) });
        await run.AssertFinishesAsync(withinS: 30);
    }

    [Fact]
    public async Task SmallRobotsKeepOnlyTheirOwnDistanceWhereNoLargeOneFits()
    {
        // Two lanes 0.8 m apart in a passage 1.5 m wide.
        var site = Of(Lane(0, 0, 12, 0), Lane(0, 0.8, 12, 0.8), Lane(0, 5, 12, 5)) with
        {
            Floor = Floor.Within(Obstacle.Box(new(-1, -0.35), new(13, 6)), [Obstacle.Box(new(-2, 1.15), new(14, 4))]),
        };
        await using var run = await StartAsync(site, Small("a", 0, 0), Small("b", 12, 0.8), Large("large", 0, 5));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(12, 0) });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "b", AtM = new(0, 0.8) });
        await run.AssertFinishesAsync(withinS: 20);
    }

    [Theory]
    [InlineData(0.25, true)]
    [InlineData(0.6, false)]
    public async Task TheVerifierAndTheSimulatorJudgeEachPairByItsOwnRadii(double radiusM, bool isSafe)
    {
        var site = Of(Lane(0, 0, 1.4, 0), Lane(1.4, 0.8, 5, 0.8), Lane(0, 9, 5, 9));
        var other = Small("other", 1.4, 0.8) with { RadiusM = radiusM };
        await using var run = await StartAsync(site, Small("small", 0, 0), other, Large("large", 0, 9));
        var map = run.Fleet.Map;
        int[][] paths = [[0, 1], [2]];
        Traveller[] travellers = [new(0, 1) { RadiusM = 0.25 }, new(2, 2) { RadiusM = radiusM }];
        var fault = TrafficVerifier.FaultIn(map, new TrafficProblem(map.Graph, travellers), paths);
        Assert.Contains(isSafe ? "would wait" : "too close", fault);

        run.Fleet.Gate.Post(new DriveRobot("small", default, [new Waypoint("there", new(1.4, 0))], []));
        run.Simulator.Advance(5);
        Assert.Equal(isSafe ? 0 : 1, run.Simulator.Collisions);
    }

    [Fact]
    public async Task ARobotThatIsLargerThanTheLanesAreLaidOutForCannotBeAdded()
    {
        await using var run = await StartAsync(Ring, Small("small", 0, 0));
        Assert.Contains("laid out for 0.25 m", await run.RefusalAsync("addRobot", """{"id": "big", "radiusM": 0.5}"""));
    }

    [Theory]
    [InlineData("ideal")]
    [InlineData(DriverSpec.Rough)]
    public async Task ASpeedLimitIsKeptAndTheForecastCountsIt(string profile)
    {
        var site = Of(Lane(0, 0, 10, 0), Lane(10, 0, 30, 0) with { Rules = new() { SpeedLimitMPerS = 0.2 } });
        var setup = new FleetSetup(site, new FleetSettings { Robots = [Robot("a", 0, 0)] }, 0, new DriverSpec { Profile = profile });
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        var longestStepM = 0.0;
        run.Simulator.Moved += (_, from, to) => longestStepM = from.X < 10 ? 0 : Math.Max(longestStepM, from.DistanceTo(to));
        var task = await run.DeliverAsync(0, 0, 30, 0);
        await run.PassAsync(3);
        Assert.InRange(task.Result().DeliveryS.Value, 120, 160);

        await run.AssertFinishesAsync(withinS: 160);
        Assert.InRange(longestStepM / FleetSimulator.LongestStepS, 0.15, 0.2 + 1e-9);
        Assert.Empty(run.Store.Alarms);
    }

    [Fact]
    public async Task ARobotTakesALongerWayThatIsQuicker()
    {
        var site = Ring with { Lanes = [Ring.Lanes[0] with { Rules = new() { SpeedLimitMPerS = 0.2 } }, .. Ring.Lanes.Skip(1)] };
        await using var run = await StartAsync(site, Robot("a", 0, 0));
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(12, 0) });
        await run.AssertFinishesAsync(withinS: 40);
    }

    private static FleetRobotSpec Small(string id, double x, double y) => Robot(id, x, y) with { RadiusM = 0.25, RobotType = "cart" };

    private static FleetRobotSpec Large(string id, double x, double y) => Robot(id, x, y) with { RadiusM = 0.6, RobotType = "truck" };
}
