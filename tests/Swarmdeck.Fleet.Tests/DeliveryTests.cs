using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class DeliveryTests
{
    private static readonly FleetRobotSpec A = Robot("a", 0, 0), B = Robot("b", 24, 15);
    private static readonly DeliveryRequest Errand = new() { Pickup = "A1", Delivery = "C4" };

    public static TheoryData<DeliveryStage> OpenStages =>
        [DeliveryStage.Waiting, DeliveryStage.Loading, DeliveryStage.Aboard, DeliveryStage.Unloading];

    [Fact]
    public async Task ATaskSaysWhoGotItWhyAndWhen()
    {
        await using var run = await WarehouseAsync(A, B);
        var task = await run.SubmitAsync(FleetTasks.Delivery, Errand with { ReleaseS = 20, DeadlineS = 200 });
        await run.UntilAsync(() => task.Result().RobotId is not null, 5);
        var expected = task.Result();
        Assert.Equal("a", expected.RobotId);
        Assert.Contains("with b, the next choice", expected.Reason);
        await run.AssertFinishesAsync();
        Assert.InRange(task.Result().PickupS.Value, 25, 28);
        Assert.Equal(expected.DeliveryS.Value, task.Result().DeliveryS.Value, 10.0);
    }

    [Fact]
    public async Task ADeadlineIsNotAtRiskBeforeItsFirstScheduleButIsIfThatGivesItNoRobot()
    {
        await using var run = await WarehouseAsync(A);
        await run.SubmitAsync(FleetTasks.Delivery, Errand with { Capabilities = ["shielded"], DeadlineS = 600 });
        await run.PassAsync(1);
        Assert.False(Assert.Single(run.Scene().Deliveries).AtRisk);
        await run.PassAsync(10);
        Assert.True(Assert.Single(run.Scene().Deliveries).AtRisk);
    }

    [Fact]
    public async Task ATaskThatNoRobotCanDoSaysWhyAndIsDoneByOneThatJoins()
    {
        await using var run = await WarehouseAsync(A);
        var task = await run.SubmitAsync(FleetTasks.Delivery, Errand with { Capabilities = ["shielded"] });
        await run.PassAsync(5);
        Assert.Equal(TaskState.Queued, task.Info.State);
        Assert.Contains("shielded", task.Info.Detail);
        await run.SubmitAsync(FleetTasks.AddRobot, new FleetRobotSpec { Id = "lead", Capabilities = ["shielded"] });
        await run.PassAsync(3);
        await run.KillAsync(1);
        await run.AssertFinishesAsync();
        Assert.Equal("Delivered by lead", run.Store.Tasks[task.Info.Id].Detail);
    }

    [Theory]
    [MemberData(nameof(OpenStages))]
    public async Task CancellingLeavesNoLoadAboardEvenAcrossAKill(DeliveryStage stage)
    {
        await using var run = await WarehouseAsync(A);
        var handled = new List<Vec2>();
        run.Simulator.Handled += (_, at) => handled.Add(at);
        var task = await run.SubmitAsync(FleetTasks.Delivery, Errand);
        Assert.True(await run.UntilAsync(() => task.Result() is { RobotId: not null } result && result.Stage == stage, 200));
        await run.PassAsync(1);
        await task.CancelAsync();
        await run.KillAsync(downS: 10);
        await run.PassAsync(120);

        Vec2 pickup = run.Setup.PlaceNamed("A1"), delivery = run.Setup.PlaceNamed("C4");
        Assert.Equal(stage == DeliveryStage.Waiting ? [] : [pickup, stage == DeliveryStage.Unloading ? delivery : pickup], handled);
        Assert.Equal(0, run.Fleet.Robots[0].Load);
    }

    [Theory]
    [MemberData(nameof(OpenStages))]
    public async Task AKillAtAnyStageLosesNothingAndRepeatsNothing(DeliveryStage stage)
    {
        foreach (var downS in new[] { 0, 20 })
        {
            await using var run = await WarehouseAsync(A, B);
            var handled = new List<bool>();
            run.Simulator.Handled += (action, _) => handled.Add(action is PickLoad);
            var task = await run.SubmitAsync(FleetTasks.Delivery, Errand);
            await run.UntilAsync(() => task.Result() is { RobotId: not null } result && result.Stage == stage, 200);
            await run.PassAsync(1.5);
            await run.KillAsync(downS);
            await run.AssertFinishesAsync();
            Assert.Equal([true, false], handled);
        }
    }

    [Theory]
    [InlineData(1, 200, 250)]
    [InlineData(2, 100, 150)]
    public async Task ProcessorsWorkSideBySide(int processors, double leastS, double mostS)
    {
        await using var run = await WarehouseAsync(A with { Processors = processors });
        await run.SubmitAsync(FleetTasks.Deliveries, new DeliveriesRequest { Csv = "from;to;processing\nA1;A2;100\nA1;A2;100\n" });
        await run.AssertFinishesAsync();
        Assert.InRange(run.Simulator.NowS, leastS, mostS);
    }

    [Fact]
    public async Task ARobotChargesBeforeWorkThatItCouldNotReturnFrom()
    {
        await using var run = await WarehouseAsync(A with { BatteryPercent = 35, EnduranceS = 300, ChargingS = 200 });
        var task = await run.SubmitAsync(FleetTasks.Delivery, Errand);
        await run.PassAsync(3);
        Assert.Contains("charge", task.Info.Detail);
        await run.AssertFinishesAsync();
        await run.PassAsync(100);
        Assert.InRange(run.Simulator.LowestBatteryPercent, 10, 35);
    }

    [Slow]
    [Fact]
    public async Task ManyRobotsShareOneChargerAndNoneRunsFlat()
    {
        var site = SitePresets.Warehouse(3, 2);
        site = site with { Places = [.. site.Places.Where(place => place.Role != SitePlaceRole.Charger || place.Id == "charger-1")] };
        var settings = new FleetSettings { Robot = new FleetRobotSpec { EnduranceS = 900, ChargingS = 200, BatteryPercent = 40 } };
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(site, settings, 5), seed: 1);
        var random = new Random(1);
        var spots = GeneratedWork.Spots(run.Setup);
        var deliveries = Enumerable.Range(0, 80).Select(_ => GeneratedWork.Delivery(spots, random));
        await run.SubmitAsync(FleetTasks.Deliveries, new DeliveriesRequest { Deliveries = [.. deliveries] });
        await run.AssertFinishesAsync(withinS: 7200);
        Assert.InRange(run.Simulator.LowestBatteryPercent, 3, 40);
    }

    [Fact]
    public async Task AnEmptyFleetWithOneChargerWorksLongBeforeAllOfItIsCharged()
    {
        var site = SitePresets.Warehouse(3, 2);
        site = site with { Places = [.. site.Places.Where(place => place.Role != SitePlaceRole.Charger || place.Id == "charger-1")] };
        var settings = new FleetSettings { Robot = new FleetRobotSpec { ChargingS = 1000, BatteryPercent = 25 } };
        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(site, settings, 5), seed: 1);

        await run.SubmitAsync(FleetTasks.Delivery, GeneratedWork.Delivery(GeneratedWork.Spots(run.Setup), new Random(1)));

        // Lifting all five together to 80% would take over 2,000 s.
        await run.AssertFinishesAsync(withinS: 600);
    }

    [Fact]
    public async Task APickupThatKeepsFailingFailsItsTask()
    {
        await using var run = await WarehouseAsync(A);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.FailedHandling, RobotId = "a" });
        var task = await run.SubmitAsync(FleetTasks.Delivery, Errand);
        await run.FinishAsync(200);
        Assert.Equal((TaskState.Failed, "Robot a failed 3 times to pick up A1 to C4."), (task.Info.State, task.Info.Detail));
    }

    [Fact]
    public async Task AnAmendedDeadlineIsHeeded()
    {
        await using var run = await WarehouseAsync(A);
        var task = await run.SubmitAsync(FleetTasks.Delivery, Errand with { DeadlineS = 5 });
        Assert.True(await run.UntilAsync(() => task.Result().Late, 3));
        await run.AmendAsync(task, new DeliveryAmendment { DeadlineS = 500 });
        await run.AssertFinishesAsync();
        Assert.False(task.Result().Late);
    }

    [Theory]
    [InlineData("delivery", """{"pickup": "A11", "delivery": "A2"}""", "Did you mean 'A1'")]
    [InlineData("delivery", """{"pickup": "A1"}""", "Give either delivery")]
    [InlineData("delivery", """{"pickup": "A1", "deliveryM": [3, 3]}""", "No robot can reach the delivery")]
    [InlineData("delivery", """{"pickup": "A1", "delivery": "A2", "priority": 10}""", "priority must be from 0 to 9")]
    [InlineData("deliveries", """{"csv": "pickup,delivery,load\nA1,A2,1\nA1,A2,-4"}""", "On line 3, load must be")]
    [InlineData("closeLane", """{"atM": [300, 3]}""", "no lane at")]
    [InlineData("addRobot", """{"id": "a/b"}""", "id and serialNumber must be")]
    public async Task ABadRequestIsRefusedWithItsCause(string type, string keys, string cause)
    {
        await using var run = await WarehouseAsync(A);
        Assert.Contains(cause, await run.RefusalAsync(type, keys));
    }

    [Slow]
    [Theory]
    [InlineData("fleet-shift", """{"preset": "warehouse-8", "hours": 0.4, "tasksPerRobotHour": 30, "kills": 8}""")]
    [InlineData("fleet-yard", """{"robots": 6, "knownObstacles": 4, "unknownObstacles": 6}""")]
    public async Task AScenarioEndsSafeAndComplete(string name, string settings)
    {
        var scenario = new FleetKind().Scenarios.Single(known => known.Name == name);
        var outcome = await scenario.RunAsync(StrictJson.Parse(settings, "test"), null, 1, new Progress<string>(), CancellationToken.None);
        Assert.True(outcome.Succeeded, string.Join(", ", outcome.Metrics));
        Assert.InRange(outcome.Metrics["delivered"], 40, 200);
    }
}
