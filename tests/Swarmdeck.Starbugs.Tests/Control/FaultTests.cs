using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Simulation;

namespace Swarmdeck.Starbugs.Tests.Control;

public class FaultTests
{
    [Theory]
    [InlineData("stuckBug")]
    [InlineData("fallenBug")]
    [InlineData("darkFibre")]
    [InlineData("tiltedBug")]
    public async Task ABugThatFailsOnItsWayIsNamedAndTheFieldIsConfiguredWithoutIt(string fault)
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(6, () => rig.Inject(fault, "19"));

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Expect.Configured(result);
        Assert.Equal("19", Assert.Single(result.Robots, fibre => fibre.Status == FibreStatus.Disabled).Id);
        Assert.Equal((fault, "19"), Assert.Single(rig.Alarms.Select(alarm => (alarm.Code, alarm.RobotId))));
        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(2)));
    }

    [Theory]
    [InlineData("lostFrames")]
    [InlineData("backIllumination")]
    [InlineData("vacuumLoss")]
    [InlineData("droppedLink")]
    public async Task AFaultOfTheWholeInstrumentIsToldOnceAndTheWorkGoesOnWhenItClears(string fault)
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(10, () => rig.Inject(fault, durationS: 30));

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Expect.Configured(result);
        Assert.Equal((fault, Severity.Critical), Assert.Single(rig.Alarms.Select(alarm => (alarm.Code, alarm.Severity))));
        Assert.Empty(rig.Room.Interlock.Switches.Disabled);
        Assert.Equal(0, (await rig.TruthAsync()).Collisions);
    }

    [Fact]
    public async Task AFewLostFramesOnlyPauseTheMotion()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(10, () => rig.Inject("lostFrames", durationS: 1));

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Expect.Configured(result);
        Assert.Equal((0, 0), (result.Replans, rig.Alarms.Count()));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"views": null}""")]
    public async Task ACalibrationThatIsGivenNoGridViewsFails(string reply)
    {
        await using var rig = new Rig(SmallPlate.Spec());
        await rig.Rehearsal.StartAsync();
        rig.Intercept = command => command is ReadGridViews ? JsonElement.Parse(reply).As<GridViews>() : null;

        var task = await rig.Rehearsal.RunAsync(FibreTasks.CalibrateCamera.Body(new()));

        Assert.Equal(TaskState.Failed, task.State);
        Assert.Contains("The number of grid views", task.Detail);
    }

    [Fact]
    public async Task AFailingVacuumRetractsTheBugsEvenWhileStopped()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        await rig.ConfigureAsync(SmallPlate.Field(1));
        await rig.Room.Interlock.StopAsync();

        rig.Inject("vacuumLoss");

        await Eventually.Async(() => rig.Room.Subsystems.Any(part => part is { Name: "Vacuum", Healthy: false }));
        Assert.IsType<Retract>(Assert.Single(rig.MovedWhileLocked));
    }

    [Fact]
    public async Task ABugThatIsNotFoundAfterARestartCouldBeAnywhereSoAllAreDeployedAfresh()
    {
        using var folder = new ScratchFolder();
        var store = new MemoryStore();
        await using (var first = new Rig(SmallPlate.Spec(), store, folder.Root))
            await first.ConfigureAsync(SmallPlate.Field(1));

        await using var rig = new Rig(SmallPlate.Spec(), store, folder.Root);
        rig.Inject("fallenBug", "19");
        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(2)));
        await rig.MendAsync();
        await rig.Room.Interlock.EnableAsync("19");
        var mended = await rig.ConfigureAsync(SmallPlate.Field(3));

        Expect.Configured(mended);
        Assert.DoesNotContain(mended.Robots, fibre => fibre.Status == FibreStatus.Disabled);
    }

    [Theory, Slow]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task RandomFaultsCauseNoCollisionAndNoFalseOnTarget(int seed)
    {
        var trial = await FaultTrial.RunAsync(SmallPlate.Spec(seed: seed), Enumerable.Range(10 * seed, 6).Select(n => SmallPlate.Field(n)));

        Assert.Equal((0, 0), (trial.Collisions, trial.FalselyOnTarget));
        Assert.True(trial is { Faults: >= 5, OnTarget: >= 140 }, $"{trial}");
    }

    [Fact]
    public void TheSimulatorCountsATouchThatTheSafetyGateWouldHaveRefused()
    {
        var layout = new StarbugLayout(new StarbugGeometry(), [new("a", new Vec2(0, 0), false, 0), new("b", new Vec2(12, 0), false, 0)]);
        using var world = new PlateWorld(layout, seed: 1, dataFolder: null);
        world.Deploy();
        var charge = new Proposal(new BugMove(0, Drive.Fast, 25, 0), new Vec2(0.5, 0));

        for (var tick = 0; tick < 20; tick++)
            world.Step(SafetyGate.Pass([world[0].CentreMm, world[1].CentreMm], [charge]).Select(passed => passed.Move), _ => true);
        Assert.Equal(0, world.Collisions);
        Assert.InRange(world[0].CentreMm.DistanceTo(world[1].CentreMm), BugGeometry.BodyDiameterMm, 10);

        for (var tick = 0; tick < 10; tick++)
            world.Step([charge.Move], _ => true);
        Assert.Equal(1, world.Collisions);
    }
}
