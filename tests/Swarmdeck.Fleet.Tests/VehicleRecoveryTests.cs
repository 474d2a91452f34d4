using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

/// <summary>What real vehicles do that a simulator does not.</summary>
public class VehicleRecoveryTests
{
    private static readonly FleetSite Ring = Of(Lane(0, 0, 20, 0), Lane(20, 0, 20, 6), Lane(20, 6, 0, 6), Lane(0, 6, 0, 0));

    [Theory]
    [InlineData("2.1.0", "uagv/v2", "{}")]
    [InlineData("3.0.0", "uagv/v3", "{}")]
    [InlineData("3.0.0", "vda5050/v3", "{}")]
    [InlineData("2.1.0", "plant/7/agv", """{"vda5050": {"topicPrefix": "plant/7/agv"}}""")]
    [InlineData("3.0.0", "plant/7/agv", """{"vda5050": {"topicPrefix": "plant/7/agv"}}""")]
    public async Task AVehicleThatEndsItsOrderWhileTheBrokerIsAwayGoesOnWithValidMessages(string version, string prefix, string settings)
    {
        var vehicle = new ScriptedVehicle("a", 0, 0) { Version = version, Prefix = prefix };
        using var site = new ScriptedSite(Ring, settings, vehicle);
        var task = await site.DeliverAsync(8, 0, 20, 6);
        await site.UntilAsync(() => vehicle.PositionM.X > 6.5, 30);
        await site.RestartBrokerAsync(downS: 5);
        await site.AssertDeliversAsync(task, withinS: 40);

        Assert.InRange(vehicle.TimesTold("cancelOrder"), 1, 2);
        VehicleRig.AssertAllValid(vehicle.Heard, version);
        var nodes = vehicle.Heard.SelectMany(heard => heard.Message.At("nodes").Items());
        Assert.All(nodes, node => Assert.NotNull(node.At("nodePosition").At("theta").Number()));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(30)]
    [InlineData(90)]
    public async Task ASilentRadioGapIsNoFaultOfTheVehicle(double gapS)
    {
        var vehicle = new ScriptedVehicle("a", 0, 0);
        using var site = new ScriptedSite(Ring, "{}", vehicle);
        await site.PassAsync(5);
        vehicle.IsInRadioGap = true;
        var task = await site.DeliverAsync(8, 0, 20, 6);
        await site.PassAsync(gapS);
        vehicle.IsInRadioGap = false;
        await site.AssertDeliversAsync(task);
        Assert.DoesNotContain(site.Alarms, alarm => alarm.Code != AlarmCodes.RobotLost);
    }

    [Slow]
    [Theory]
    [InlineData("2.1.0", "uagv/v2", 30, 3)]
    [InlineData("2.1.0", "uagv/v2", 1e9, 101)]
    [InlineData("3.0.0", "uagv/v3", 1e9, 101)]
    public async Task AnIdleVehiclesStateDoesNotGrow(string version, string prefix, double statePeriodS, int mostActions)
    {
        var vehicle = new ScriptedVehicle("a", 0, 0) { Version = version, Prefix = prefix, StatePeriodS = statePeriodS };
        using var site = new ScriptedSite(Ring, "{}", vehicle);
        Assert.False(await site.UntilAsync(() => vehicle.ActionsListed > mostActions, 3600));
        Assert.Empty(site.Alarms);
    }

    [Fact]
    public async Task ARefusedLoadGoesToAnotherVehicleOrFailsWithTheReason()
    {
        var picky = new ScriptedVehicle("picky", 0, 0) { RefusedLoadType = "box" };
        var other = new ScriptedVehicle("other", 20, 6) { RefusedLoadType = "drum" };
        using var site = new ScriptedSite(Ring, "{}", picky, other);
        var box = await site.DeliverAsync(2, 0, 8, 0, loadType: "box");
        await site.AssertDeliversAsync(box);
        Assert.Equal("other", box.Result().RobotId);
        Assert.InRange(picky.TimesTold("pick"), 1, 5);
        Assert.Empty(site.Alarms);

        using var alone = new ScriptedSite(Ring, "{}", new ScriptedVehicle("picky", 0, 0) { RefusedLoadType = "box" });
        var refused = await alone.DeliverAsync(2, 0, 8, 0, loadType: "box");
        await alone.UntilAsync(() => refused.Info.Finished, 60);
        Assert.Equal(TaskState.Failed, refused.Info.State);
        Assert.Contains("orderError", refused.Info.Detail);
    }

    [Fact]
    public async Task AVehicleThatRefusesEveryOrderHasOneAlarmUntilItTakesOne()
    {
        var vehicle = new ScriptedVehicle("a", 0, 0) { RefusesOrders = true };
        using var site = new ScriptedSite(Ring, "{}", vehicle);
        var task = await site.DeliverAsync(8, 0, 12, 0);
        await site.PassAsync(200);
        Assert.Contains("orderError", Assert.Single(site.Alarms).Message);
        Assert.Empty(site.Store.All<AttentionWithdrawn>());

        vehicle.RefusesOrders = false;
        await site.AssertDeliversAsync(task, withinS: 200);
        Assert.Empty(site.Store.ActiveCauses());
    }

    [Fact]
    public async Task APausedVehicleIsShownSoKeepsItsOrderAndLosesWorkThatItHasNotPickedUp()
    {
        var paused = new ScriptedVehicle("a", 0, 0);
        using var site = new ScriptedSite(Ring, "{}", paused, new ScriptedVehicle("b", 0, 6));
        var task = await site.DeliverAsync(15, 0, 20, 0);
        await site.UntilAsync(() => paused.PositionM.X > 3, 30);
        paused.IsPaused = true;
        await site.AssertDeliversAsync(task);
        await site.PassAsync(30);

        Assert.Equal("b", task.Result().RobotId);
        Assert.Equal("it is paused", site.Listed.Single(one => one.RobotId == "a").WhyUnused);
        Assert.Contains("because it is paused", Assert.Single(site.Alarms).Message);
        Assert.Equal(0, paused.TimesTold("cancelOrder"));

        paused.IsPaused = false;
        await site.AssertDeliversAsync(await site.DeliverAsync(8, 0, 2, 0));
        Assert.Empty(site.Store.ActiveCauses());
    }

    [Fact]
    public async Task ABriefProtectiveStopCancelsNothing()
    {
        var vehicle = new ScriptedVehicle("a", 0, 0);
        using var site = new ScriptedSite(Ring, "{}", vehicle);
        var task = await site.DeliverAsync(15, 0, 20, 0);
        await site.UntilAsync(() => vehicle.PositionM.X > 3, 30);
        vehicle.EmergencyStop = "AUTOACK";
        await site.PassAsync(1.5);
        vehicle.EmergencyStop = "NONE";
        await site.AssertDeliversAsync(task);
        Assert.Equal(0, vehicle.TimesTold("cancelOrder"));
        Assert.Empty(site.Alarms);
    }

    [Theory]
    [InlineData(DeliveryStage.Loading, 0, TaskState.Succeeded, 2, 1)]
    [InlineData(DeliveryStage.Loading, 1, TaskState.Succeeded, 1, 1)]
    [InlineData(DeliveryStage.Aboard, 1, TaskState.Succeeded, 1, 1)]
    [InlineData(DeliveryStage.Aboard, 0, TaskState.Failed, 1, 0)]
    [InlineData(DeliveryStage.Unloading, 1, TaskState.Succeeded, 1, 2)]
    [InlineData(DeliveryStage.Unloading, 0, TaskState.Succeeded, 1, 1)]
    public async Task AfterARebootWhatAVehicleCarriesSaysHowFarItGot(DeliveryStage stage, int loads, TaskState end, int picks, int drops)
    {
        var vehicle = new ScriptedVehicle("a", 0, 0);
        using var site = new ScriptedSite(Ring, "{}", vehicle);
        var task = await site.DeliverAsync(2, 0, 12, 0);
        await site.UntilAsync(() => task.Result().Stage == stage, 60);
        await site.PassAsync(1.25);
        vehicle.Reboot();
        vehicle.Loads = loads;
        await site.UntilAsync(() => task.Info.Finished, 60);

        Assert.Equal((end, picks, drops), (task.Info.State, vehicle.TimesTold("pick"), vehicle.TimesTold("drop")));
        Assert.Equal(end == TaskState.Failed ? [AlarmCodes.LoadLost] : [], site.Alarms.Select(alarm => alarm.Code));
    }

    [Fact]
    public async Task AVehicleInManualModeIsSentNothing()
    {
        var vehicle = new ScriptedVehicle("a", 0, 0) { StatePeriodS = 35 };
        using var site = new ScriptedSite(Ring, "{}", vehicle);
        var task = await site.DeliverAsync(15, 0, 20, 0);
        await site.UntilAsync(() => vehicle.PositionM.X > 3, 30);
        vehicle.Mode = "MANUAL";
        vehicle.Heard.Clear();
        await site.PassAsync(100);
        Assert.Empty(vehicle.Heard);

        vehicle.Reboot();
        vehicle.Mode = "AUTOMATIC";
        await site.AssertDeliversAsync(task);
    }

    [Fact]
    public async Task AVehicleThatSaysItIsOffItsLaneIsHaltedWithItsNeighbourBeforeTheyTouch()
    {
        var astray = new ScriptedVehicle("a", 0, 0) { OffsetM = new(0, 0.35) };
        var neighbour = new ScriptedVehicle("b", 14, 1);
        using var site = new ScriptedSite(Of(Lane(0, 0, 14, 0), Lane(0, 1, 14, 1)), "{}", astray, neighbour);
        await site.DeliverAsync(0, 0, 14, 0);
        await site.DeliverAsync(14, 1, 0, 1);
        await site.PassAsync(60);
        Assert.InRange(site.ClosestM, 0.7, 14);
        Assert.Contains(site.Alarms, alarm => alarm is { Code: AlarmCodes.RobotStrays, RobotId: "a" });
    }

    [Fact]
    public async Task TwoMakersVehiclesWithOneSerialNumberAreBothKnownOrNothingMoves()
    {
        using var open = new ScriptedSite(Ring, "{}", new ScriptedVehicle("1", 0, 0), Namesake());
        await open.AssertDeliversAsync(await open.DeliverAsync(0, 0, 10, 0));
        Assert.Equal(["1", "beta.1"], open.Fleet.Robots.Select(robot => robot.Id));
        Assert.InRange(open.ClosestM, 0.9, 5);

        var first = new ScriptedVehicle("1", 0, 0);
        using var listed = new ScriptedSite(Ring, """{"robots": [{"id": "1"}]}""", first, Namesake());
        await listed.DeliverAsync(1, 0, 10, 0);
        await listed.PassAsync(30);
        Assert.Equal(new Vec2(0, 0), first.PositionM);
        Assert.Contains("'beta/1'", Assert.Single(listed.Alarms, alarm => alarm.Code == AlarmCodes.VehicleAmbiguous).Message);

        static ScriptedVehicle Namesake() => new("1", 5, 0) { Manufacturer = "beta" };
    }

    [Fact]
    public async Task NothingMovesWhileAVehicleHasComeOnlineAndNotSaidWhereItIs()
    {
        var first = new ScriptedVehicle("a", 0, 0);
        var silent = new ScriptedVehicle("b", 5, 0) { IsInRadioGap = true };
        using var site = new ScriptedSite(Ring, "{}", first, silent);
        silent.Reboot();
        var task = await site.DeliverAsync(1, 0, 10, 0);
        await site.PassAsync(45);
        Assert.Equal(new Vec2(0, 0), first.PositionM);
        Assert.Contains("nothing moves", Assert.Single(site.Alarms).Message);

        silent.IsInRadioGap = false;
        await site.AssertDeliversAsync(task);
        Assert.InRange(site.ClosestM, 0.9, 5);
    }

    [Fact]
    public async Task AVehicleOnAnotherMapThanTheLayoutsIsNotDrivenAndBlocksNobody()
    {
        var upstairs = new ScriptedVehicle("up", 5, 0) { MapId = "loft" };
        using var site = new ScriptedSite(Of(Lane(0, 0, 20, 0)) with { MapId = "hall" }, "{}", upstairs, new ScriptedVehicle("a", 0, 0));
        await site.AssertDeliversAsync(await site.DeliverAsync(5, 0, 10, 0));
        Assert.DoesNotContain(upstairs.Heard, heard => heard.Topic == "order");
        Assert.Contains("'loft'", Assert.Single(site.Alarms).Message);
    }

    [Fact]
    public async Task AListedVehicleThatIsNeverHeardIsNamedWithWhatWasHeard()
    {
        const string Settings = """{"robots": [{"id": "a", "manufacturer": "acme"}, {"id": "old"}]}""";
        var old = new ScriptedVehicle("old", 9, 0) { Version = "1.1.0", Prefix = "uagv/v1" };
        using var site = new ScriptedSite(Ring, Settings, new ScriptedVehicle("a", 0, 0) { Manufacturer = "ACME" }, old);
        old.Reboot();
        await site.PassAsync(45);

        Assert.Equal([AlarmCodes.RobotUnheard, AlarmCodes.RobotUnheard], site.Alarms.Select(alarm => alarm.Code));
        Assert.Contains("'acme/a', but the broker has 'ACME/a'", site.Alarms.First().Message);
        Assert.Contains("version 1.1.0", site.Alarms.Last().Message);
        Assert.Contains("settings.robots has no", site.Listed.Single(one => one.Manufacturer == "ACME").WhyUnused);
    }

    [Theory]
    [InlineData("{}", false, 1, 1)]
    [InlineData("{}", true, 0.5, 3)]
    [InlineData("""{"robot": {"capacity": 2, "speedMPerS": 0.4}}""", true, 0.4, 2)]
    [InlineData("""{"robots": [{"id": "a", "speedMPerS": 1}]}""", true, 0.5, 3)]
    public async Task AFactsheetFillsInWhatTheSettingsLeaveOut(string settings, bool hasFactsheet, double speedMPerS, double capacity)
    {
        var factsheet = new { physicalParameters = new { speedMax = 0.5 }, loadSpecification = new { loadPositions = "a b c".Split() } };
        var vehicle = new ScriptedVehicle("a", 0, 0) { Factsheet = hasFactsheet ? factsheet : null };
        using var site = new ScriptedSite(Ring, settings, vehicle);
        await site.PassAsync(5);
        await site.AssertDeliversAsync(await site.DeliverAsync(2, 0, 4, 0));

        Assert.Equal((speedMPerS, capacity), (site.Listed[0].SpeedMPerS, site.Listed[0].Capacity));
        var edges = vehicle.Heard.SelectMany(heard => heard.Message.At("edges").Items());
        Assert.Equal([speedMPerS], edges.Select(edge => edge.At("maxSpeed").GetDouble()).Distinct());
    }

    [Fact]
    public async Task AVehicleIsGivenOnlyTheWorkThatItsFactsheetAllows()
    {
        var tug = new { protocolFeatures = new { agvActions = new[] { new { actionType = "startPause" } } } };
        var boxes = new { loadSpecification = new { loadSets = new[] { new { loadType = "box" } } } };
        using var site = new ScriptedSite(
            Ring, "{}", new ScriptedVehicle("tug", 0, 0) { Factsheet = tug }, new ScriptedVehicle("boxes", 20, 6) { Factsheet = boxes });
        await site.PassAsync(5);
        var pallet = await site.DeliverAsync(2, 0, 4, 0);
        var box = await site.DeliverAsync(2, 0, 4, 0, loadType: "box");
        await site.AssertDeliversAsync(box);
        Assert.Equal("boxes", box.Result().RobotId);
        Assert.StartsWith("No robot in the fleet", pallet.Result().Reason);
    }
}
