using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Arms.Tests.Control;

public class ConditionTests
{
    private static readonly Cause Silent = new("silentRobot", ArmRig.Middle);
    private static readonly Cause Stuck = new("stuckRobot", ArmRig.Middle);
    private static readonly Cause Collision = new("collision", ArmRig.Middle);

    private readonly MemoryStore store = new();

    [Fact]
    public async Task ASilentRobotIsAConditionUntilItAnswers()
    {
        await using var rig = await RigWithFaultAsync("silentRobot");
        Assert.Equal([Silent], store.ActiveCauses());

        await rig.Rehearsal.Controller.InjectAsync(null, default);
        await rig.StartAsync();

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task AStuckRobotIsAConditionUntilItIsEnabled()
    {
        await using var rig = await RigWithFaultAsync("stuckRobot");
        await rig.Rehearsal.Controller.InjectAsync(null, default);
        await rig.StartAsync();
        Assert.Equal([Stuck], store.ActiveCauses());

        await rig.Rehearsal.Room.Interlock.EnableAsync(ArmRig.Middle);
        await rig.StartAsync();

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task ARobotThatIsStillSilentAfterARestartKeepsItsRequest()
    {
        await (await RigWithFaultAsync("silentRobot")).DisposeAsync();

        await using var rig = await RigWithFaultAsync("silentRobot");

        Assert.Equal([Silent], store.ActiveCauses());
        Assert.Empty(store.All<AttentionWithdrawn>());
    }

    [Fact]
    public async Task ARobotThatAnswersAfterARestartHasItsRequestWithdrawn()
    {
        await (await RigWithFaultAsync("silentRobot")).DisposeAsync();

        await using var rig = new ArmRig(store: store);
        await rig.StartAsync();

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task ACollisionLastsAcrossARestartUntilItIsCleared()
    {
        using var folder = new ScratchFolder();
        await using (var before = new ArmRig(store: store, dataFolder: folder.Root))
            await CollideAsync(before);

        await using var rig = new ArmRig(store: store, dataFolder: folder.Root);
        await rig.Rehearsal.StartAsync();
        await Eventually.Async(() => rig.Rehearsal.Room.Status.State == InstallationState.Faulted);
        Assert.Equal([Collision], store.ActiveCauses());
        Assert.Empty(store.All<AttentionWithdrawn>());

        await rig.FinishAsync<CollisionReport>(await SubmitClearingAsync(rig));

        await Eventually.Async(() => store.ActiveCauses().Count == 0);
    }

    [Fact]
    public async Task AClearedCollisionIsGoneThoughAnotherFaultFollowsIt()
    {
        await using var rig = new ArmRig(store: store);
        await CollideAsync(rig);
        await rig.InjectAsync("lostFrames");

        await rig.FinishAsync<CollisionReport>(await SubmitClearingAsync(rig));

        await Eventually.Async(() => store.ActiveCauses().SetEquals([new Cause("lostFrames")]));
    }

    [Fact]
    public async Task LostFramesStayActiveWhileAnExposureForbidsLooking()
    {
        await using (var before = new ArmRig(store: store))
        {
            await before.InjectAsync("lostFrames");
            await before.Rehearsal.StartAsync();
        }

        await using var rig = new ArmRig(store: store);
        await rig.Rehearsal.Room.Interlock.BeginExposureAsync();
        await rig.Rehearsal.StartAsync();
        Assert.Equal([new Cause("lostFrames")], store.ActiveCauses());

        await rig.Rehearsal.Room.Interlock.EndExposureAsync();

        await Eventually.Async(() => store.ActiveCauses().Count == 0);
    }

    private static Task<OpenTask> SubmitClearingAsync(ArmRig rig) => rig.Rehearsal.SubmitAsync(ArmTasks.ClearCollision.Body(new()));

    private static async Task CollideAsync(ArmRig rig)
    {
        await rig.StartAsync();
        await rig.InjectAsync("collision", ArmRig.Middle);
        await rig.Rehearsal.SubmitAsync(ArmRig.Configure("a"));
        await rig.UntilLockedAsync();
    }

    private async Task<ArmRig> RigWithFaultAsync(string fault)
    {
        var rig = new ArmRig(store: store);
        await rig.InjectAsync(fault, ArmRig.Middle);
        await rig.RunAsync(ArmRig.Configure("a"));
        return rig;
    }
}
