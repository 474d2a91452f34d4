using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class ConditionTests
{
    private static readonly FleetSite Corridor = Of(Lane(0, 0, 20, 0));
    private static readonly DeliveryRequest Shielded = new() { PickupM = new(1, 0), DeliveryM = new(5, 0), Capabilities = ["shielded"] };

    public static TheoryData<string, bool> LastingCauses => new MatrixTheoryData<string, bool>(
        [
            AlarmCodes.RobotFault, AlarmCodes.RobotLost, AlarmCodes.RobotBlocked, AlarmCodes.HandlingFailed, AlarmCodes.DeliveryStuck,
            AlarmCodes.PatrolGap, AlarmCodes.NoOperator, AlarmCodes.TrafficJam,
        ],
        [false, true]);

    [Theory]
    [MemberData(nameof(LastingCauses))]
    public async Task ACauseIsActiveAcrossARestartUntilItEnds(string code, bool endsWhileDown)
    {
        var zone = new SupervisedZone("Hall", Obstacle.Box(new(8, -1), new(12, 1)).CornersM);
        var site = code == AlarmCodes.NoOperator ? Corridor with { Zones = [zone] } : Corridor;
        await using var run = await StartAsync(site, Robot("a", 0, 0), Robot("b", 15, 0));
        var end = await BringAboutAsync(run, code);
        Assert.True(await run.UntilAsync(() => run.IsActive(code), 400));

        await run.KillAsync(downS: 1);
        await run.PassAsync(90);
        Assert.True(run.IsActive(code));
        Assert.DoesNotContain(run.Store.Inbox.All<AttentionWithdrawn>(), withdrawn => withdrawn.Code == code);

        await end();
        if (endsWhileDown)
            await run.KillAsync(downS: 1);
        Assert.True(await run.UntilAsync(() => !run.IsActive(code), 30));
    }

    [Fact]
    public async Task AFaultIsNotWithdrawnWhileItsRobotIsSilentButIsWhenItIsRemoved()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Breakdown, RobotId = "a" });
        await run.PassAsync(1);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.LostLink, RobotId = "a" });
        await run.KillAsync(downS: 1);
        await run.PassAsync(60);
        Assert.Equal([AlarmCodes.RobotFault, AlarmCodes.RobotUnaccounted], run.Store.Inbox.ActiveCauses().Select(one => one.Code).Order());

        await run.SubmitAsync(FleetTasks.RemoveRobot, new RemoveFleetRobotRequest { RobotId = "a" });
        await run.AssertFinishesAsync();
        Assert.Empty(run.Store.Inbox.ActiveCauses());
    }

    [Fact]
    public async Task ALowBatteryIsActiveUntilItHasCharged()
    {
        await using var run = await WarehouseAsync(Robot("a", 0, 0) with { BatteryPercent = 8 });
        Assert.True(await run.UntilAsync(() => run.IsActive(AlarmCodes.BatteryLow), 2));
        Assert.True(await run.UntilAsync(() => !run.IsActive(AlarmCodes.BatteryLow), 200));
        Assert.InRange(run.Simulator.Truth("a").BatteryPercent, 10, 11);
    }

    [Fact]
    public async Task TheCauseOfARobotThatHasLeftTheSettingsIsWithdrawnAfterAFairLook()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        run.Room.Conditions.Present(new Alarm(Severity.Warning, AlarmCodes.RobotFault, "Broken.", "Mend it.") { RobotId = "sold" });
        await run.KillAsync(downS: 1);
        await run.PassAsync(5);
        Assert.True(run.IsActive(AlarmCodes.RobotFault));
        await run.PassAsync(6);
        Assert.Empty(run.Store.Inbox.ActiveCauses());
    }

    [Fact]
    public async Task RefusedRoutesAreNoCauseOnceNoRobotIsLeft()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        await run.PassAsync(1);
        run.Room.Conditions.Present(new Alarm(Severity.Critical, AlarmCodes.UnsafeRoutes, "Refused.", "Move them apart."));
        await run.SubmitAsync(FleetTasks.RemoveRobot, new RemoveFleetRobotRequest { RobotId = "a" });
        await run.PassAsync(1);
        Assert.Empty(run.Store.Inbox.ActiveCauses());
    }

    [Fact]
    public async Task ASecondStuckDeliveryIsNewsAndTheRequestLastsUntilNeitherIsStuck()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        var first = await run.SubmitAsync(FleetTasks.Delivery, Shielded);
        await run.PassAsync(60);
        var second = await run.SubmitAsync(FleetTasks.Delivery, Shielded);
        await run.PassAsync(60);
        Assert.Equal([first.Info.Id, second.Info.Id], run.Store.Alarms.Select(alarm => alarm.TaskId));

        await first.CancelAsync();
        await run.PassAsync(5);
        Assert.True(run.IsActive(AlarmCodes.DeliveryStuck));
        await second.CancelAsync();
        await run.PassAsync(1);
        Assert.False(run.IsActive(AlarmCodes.DeliveryStuck));
    }

    [Fact]
    public async Task ARobotThatStandsAndSaysNothingIsStalledAndItsDeliveryMakesNoProgress()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        var delivery = await run.DeliverAsync(0, 0, 20, 0);
        await run.UntilAsync(() => run.PlaceOf("a").X > 5, 100);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Delay, RobotId = "a" });
        var watchdog = new Watchdog(run.Room, run.Controller);
        for (var minute = 0; minute < 12; minute++)
        {
            await run.PassAsync(60);
            watchdog.Look();
        }

        Assert.True(run.IsActive(AlarmCodes.RobotStalled));
        Assert.Contains(run.Store.Alarms, alarm => alarm.Code == Watchdog.NoProgress && alarm.TaskId == delivery.Info.Id);

        await run.InjectAsync(null);
        await run.AssertFinishesAsync();
        watchdog.Look();
        Assert.Empty(run.Store.Inbox.ActiveCauses());
    }

    [Fact]
    public async Task ALongQueueOfDeliveriesThatIsBeingWorkedOffIsNoStall()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        for (var delivery = 0; delivery < 40; delivery++)
            await run.DeliverAsync(0, 0, 20, 0);
        var watchdog = new Watchdog(run.Room, run.Controller);
        for (var minute = 0; minute < 14; minute++)
        {
            await run.PassAsync(60);
            watchdog.Look();
        }

        Assert.True(run.HasOpenTasks);
        Assert.DoesNotContain(run.Store.Alarms, alarm => alarm.Code is Watchdog.NoProgress or AlarmCodes.RobotStalled);
    }

    [Fact]
    public async Task AFailedPickupIsAnEventAndNeverActive()
    {
        await using var run = await StartAsync(Corridor, Robot("a", 0, 0));
        await run.InjectAsync(new Fault { Type = SimulatedFaults.FailedHandling, RobotId = "a" });
        await run.DeliverAsync(0, 0, 5, 0);
        await run.FinishAsync(200);
        await run.PassAsync(5);

        var raised = Assert.Single(run.Store.Inbox.All<AttentionRaised>());
        Assert.Equal((AlarmCodes.HandlingFailed, false), (raised.Alarm.Code, raised.Active));
        Assert.Empty(run.Store.Inbox.All<AttentionWithdrawn>());
    }

    /// <returns>What ends the cause.</returns>
    private static async Task<Func<Task>> BringAboutAsync(SiteRehearsal run, string code)
    {
        switch (code)
        {
            case AlarmCodes.RobotFault:
                return await SufferAsync(SimulatedFaults.Breakdown, "a");
            case AlarmCodes.RobotLost:
                await run.PassAsync(1);
                return await SufferAsync(SimulatedFaults.LostLink, "a");
            case AlarmCodes.RobotBlocked or AlarmCodes.TrafficJam:
                await SufferAsync(SimulatedFaults.Breakdown, "b");
                return CancellationOf(await run.DeliverAsync(19, 0, 18, 0));
            case AlarmCodes.HandlingFailed:
                var task = await run.DeliverAsync(0, 0, 5, 0);
                await run.UntilAsync(() => task.Result().Stage == DeliveryStage.Aboard, 60);
                return await SufferAsync(SimulatedFaults.FailedHandling, "a");
            case AlarmCodes.DeliveryStuck:
                await run.SubmitAsync(FleetTasks.Delivery, Shielded);
                return () => run.SubmitAsync(FleetTasks.AddRobot, Robot("lead", 5, 0) with { Capabilities = ["shielded"] });
            case AlarmCodes.PatrolGap:
                var patrol = new PatrolRequest { PointsM = [new(0, 0), new(5, 0)], Capabilities = ["camera"] };
                return CancellationOf(await run.SubmitAsync(FleetTasks.Sentry, patrol));
            default:
                return CancellationOf(await run.DeliverAsync(10, 0, 0, 0));
        }

        async Task<Func<Task>> SufferAsync(string fault, string robotId)
        {
            await run.InjectAsync(new Fault { Type = fault, RobotId = robotId });
            return () => run.InjectAsync(null);
        }

        // After a restart the task is another object.
        Func<Task> CancellationOf(OpenTask open) => () => run.Room.Tasks.Find(open.Info.Id).CancelAsync();
    }
}
