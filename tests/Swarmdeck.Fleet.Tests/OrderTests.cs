using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class OrderTests
{
    [Fact]
    public async Task ADeliveryForANamedRobotGoesToItThoughAnotherIsNearer()
    {
        await using var run = await WarehouseAsync(Robot("near", 0, 0), Robot("far", 24, 15));
        var task = await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "A1", Delivery = "A2", RobotId = "far" });
        var table = await run.SubmitAsync(FleetTasks.Deliveries, new DeliveriesRequest { Csv = "from,to,Robot\nA1,B1,far\n" });
        await run.AssertFinishesAsync();
        Assert.Equal("far", task.Result().RobotId);
        Assert.Equal("far", table.Info.Result.Value.As<DeliveriesResult>().Deliveries[0].RobotId);
    }

    [Theory]
    [InlineData("delivery", """{"pickup": "A1", "delivery": "A2", "robotId": "b"}""", "robot")]
    [InlineData("goTo", """{"robotId": "b", "place": "A1"}""", "robot")]
    [InlineData("goTo", """{"robotId": "a"}""", "either place")]
    [InlineData("goTo", """{"robotId": "a", "atM": [900, 0]}""", "No robot can reach")]
    [InlineData("charge", """{"robotId": "a", "toPercent": 101}""", "toPercent")]
    public async Task ABadOrderIsRefusedWithItsCause(string type, string keys, string cause)
    {
        await using var run = await WarehouseAsync(Robot("a", 0, 0));
        Assert.Contains(cause, await run.RefusalAsync(type, keys));
    }

    [Fact]
    public async Task ARobotDeliversWhatItCarriesGoesWhereItIsSentAndStaysThere()
    {
        await using var run = await WarehouseAsync(Robot("a", 0, 0));
        var delivery = await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "A1", Delivery = "A4" });
        await run.UntilAsync(() => delivery.Result().Stage == DeliveryStage.Aboard, 60);
        var trip = await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "a", AtM = new(6, 10), StayS = 30 });
        Assert.True(await run.UntilAsync(() => trip.Info.Detail == "a waits there", 100));
        Assert.Equal(TaskState.Succeeded, delivery.Info.State);

        await run.PassAsync(25);
        Assert.Equal(new Vec2(6, 10), run.PlaceOf("a"));
        await run.AssertFinishesAsync(withinS: 10);
    }

    [Fact]
    public async Task ARobotThatIsToldToChargeDropsItsWorkAndTakesItUpAgain()
    {
        await using var run = await WarehouseAsync(Robot("a", 0, 0) with { BatteryPercent = 60, ChargingS = 600 });
        var delivery = await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "A1", Delivery = "C4" });
        await run.UntilAsync(() => delivery.Result().Stage == DeliveryStage.Aboard, 60);
        var charge = await run.SubmitAsync(FleetTasks.Charge, new ChargeRobotRequest { RobotId = "a", ToPercent = 70 });
        Assert.True(await run.UntilAsync(() => charge.Info.Finished, 120));
        Assert.Equal(("a has 70% of its charge", DeliveryStage.Aboard), (charge.Info.Detail, delivery.Result().Stage));
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task ForAFireAlarmAllParkAndStayParkedAcrossARestartUntilItIsCancelled()
    {
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(SitePresets.Warehouse(4, 3), new(), usualRobots: 8), seed: 1);
        await run.SubmitAsync(FleetTasks.Sentry, new PatrolRequest { PointsM = [new(0, 0), new(0, 10)], Laps = 4 });
        var requests = Throughput.AtRandom(GeneratedWork.Spots(run.Setup), new Random(1));
        for (var number = 0; number < 12; number++)
            await run.SubmitAsync(FleetTasks.Delivery, requests(number));
        await run.PassAsync(40);

        var alarm = await run.SubmitAsync(FleetTasks.ParkAll, new ParkAllRequest { Reason = "Fire alarm" });
        Assert.True(await run.UntilAsync(() => alarm.Info.Detail == "Every robot is parked", 90));
        Assert.All(run.Fleet.Robots, robot => Assert.StartsWith("park", run.Setup.NameAt(run.PlaceOf(robot.Id))));
        Assert.All(run.Room.Tasks.Open.Where(task => task.Info.Type == "delivery"), task => Assert.Null(task.Result().DeliveryS));

        var drivenM = run.Simulator.DistanceM;
        await run.KillAsync(downS: 1);
        await run.PassAsync(200);
        Assert.Equal(drivenM, run.Simulator.DistanceM);

        await run.Room.Tasks.Find(alarm.Info.Id).CancelAsync();
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task RobotsThatHaveNowhereToParkStopAndAreNamed()
    {
        var site = Of(Lane(0, 0, 20, 0)) with { Places = [new("bay", new(20, 0), SitePlaceRole.Parking)] };
        await using var run = await StartAsync(site, Robot("a", 15, 0), Robot("b", 0, 0));
        var alarm = await run.SubmitAsync(FleetTasks.ParkAll, new ParkAllRequest());
        await run.PassAsync(20);
        Assert.Equal("1 robot cannot park: b", alarm.Info.Detail);
    }
}
