using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Tests.Control;

public class ConditionTests
{
    private const string BugId = "19";

    private readonly MemoryStore store = new();

    [Slow]
    [Theory]
    [InlineData("stuckBug")]
    [InlineData("fallenBug")]
    [InlineData("darkFibre")]
    [InlineData("tiltedBug")]
    public async Task AFailedBugIsAConditionUntilItIsEnabled(string fault)
    {
        await using var rig = await RigWithFailedBugAsync(fault);
        await rig.MendAsync();
        await rig.ConfigureAsync(SmallPlate.Field(2));
        Assert.Equal([new Cause(fault, BugId)], store.ActiveCauses());

        await rig.Room.Interlock.EnableAsync(BugId);
        await rig.ConfigureAsync(SmallPlate.Field(3));

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task ABugThatIsStillDisabledAfterARestartKeepsItsOneRequest()
    {
        await (await RigWithFailedBugAsync("stuckBug")).DisposeAsync();

        await using var rig = new Rig(SmallPlate.Spec(), store);
        await rig.Room.Interlock.DisableAsync(BugId, "As the server restores it");
        await rig.ConfigureAsync(SmallPlate.Field(2));

        Assert.Equal([new Cause("stuckBug", BugId)], store.ActiveCauses());
        Assert.Single(rig.Alarms);
        Assert.Empty(store.All<AttentionWithdrawn>());
    }

    [Fact]
    public async Task ABugThatIsInServiceAfterARestartHasItsRequestWithdrawn()
    {
        await (await RigWithFailedBugAsync("stuckBug")).DisposeAsync();

        await using var rig = new Rig(SmallPlate.Spec(), store);
        await rig.ConfigureAsync(SmallPlate.Field(2));

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task ABugThatIsEnabledWhileTheLinkIsDownHasItsRequestWithdrawnAtOnce()
    {
        await using var rig = await RigWithFailedBugAsync("stuckBug");
        rig.Inject("droppedLink");
        await Eventually.Async(() => store.ActiveCauses().Count == 2);

        await rig.Room.Interlock.EnableAsync(BugId);

        await Eventually.Async(() => store.ActiveCauses().SetEquals([new Cause("droppedLink")]));
    }

    [Fact]
    public async Task AStuckSpiderStaysActiveWhileAStopForbidsTryingIt()
    {
        await using (var before = new Rig(SmallPlate.Spec(), store))
        {
            before.Intercept = command => command is Deploy ? new NoReply() : null;
            await before.Rehearsal.StartAsync();
        }

        await using var rig = new Rig(SmallPlate.Spec(), store);
        await rig.Room.Interlock.StopAsync();
        await rig.Rehearsal.StartAsync();
        Assert.Equal([new Cause("spider")], store.ActiveCauses());

        await rig.Room.Interlock.ResumeAsync();

        await Eventually.Async(() => store.ActiveCauses().Count == 0);
    }

    private async Task<Rig> RigWithFailedBugAsync(string fault)
    {
        var rig = new Rig(SmallPlate.Spec(), store);
        rig.After(Rig.WarmUpMoves + 6, () => rig.Inject(fault, BugId));
        await rig.ConfigureAsync(SmallPlate.Field(1));
        return rig;
    }
}
