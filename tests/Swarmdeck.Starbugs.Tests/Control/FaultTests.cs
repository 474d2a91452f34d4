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
    [Slow]
    [Theory]
    [InlineData("stuckBug")]
    [InlineData("fallenBug")]
    [InlineData("darkFibre")]
    [InlineData("tiltedBug")]
    [InlineData("changedShape")]
    public async Task ABugThatFailsOnItsWayIsNamedAndTheFieldIsConfiguredWithoutIt(string fault)
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(Rig.WarmUpMoves + 6, () => rig.Inject(fault, "19"));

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
    [InlineData("deadDrives")]
    public async Task AFaultOfTheWholeInstrumentIsToldOnceAndTheWorkGoesOnWhenItClears(string fault)
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(Rig.WarmUpMoves + 10, () => rig.Inject(fault, durationS: 30));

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
        rig.After(Rig.WarmUpMoves + 10, () => rig.Inject("lostFrames", durationS: 1));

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
    public async Task RandomFaultsCauseNoCollisionNoTangleAndNoFalseOnTarget(int seed)
    {
        var spec = SmallPlate.Spec() with { Driver = new DriverSpec { Seed = seed, Profile = seed % 2 == 0 ? "rough" : "ideal" } };

        var trial = await FaultTrial.RunAsync(spec, Enumerable.Range(10 * seed, 6).Select(n => SmallPlate.Field(n)));

        Assert.Equal((0, 0, 0), (trial.Collisions, trial.Tangles, trial.FalselyOnTarget));
        Assert.True(trial is { Faults: >= 5, OnTarget: >= 140 }, $"{trial}");
    }

    [Fact]
    public void TheSimulatorCountsATouchThatTheSafetyGateWouldHaveRefused()
    {
        var (layout, world) = TwoBugs(apartMm: 12);

        Charge(layout, world, ticks: 20, gated: true);
        Assert.Equal(0, world.Collisions);
        Assert.InRange(world.CentreMm(0).DistanceTo(world.CentreMm(1)), BugGeometry.BodyDiameterMm, 10);

        Charge(layout, world, ticks: 10, gated: false);
        Assert.Equal(1, world.Collisions);
    }

    [Fact]
    public void TheSimulatorCountsATangleThatTheSafetyGateWouldHaveRefused()
    {
        // The first bug goes round the second, well clear of its body, and comes down behind it.
        var (layout, world) = TwoBugs(apartMm: 12);
        for (var tick = 0; tick < 400; tick++)
        {
            var wayMm = (tick < 100 ? new Vec2(0, 16) : new Vec2(30, 16)) - world.CentreMm(0);
            world.Step([new Stride(0, IsFast: true, StepsFor(wayMm.X), StepsFor(wayMm.Y))], _ => true);
        }

        Charge(layout, world, ticks: 60, gated: true, alongY: true);
        Assert.Equal((0, 0), (world.Collisions, world.Tangles));

        Charge(layout, world, ticks: 30, gated: false, alongY: true);
        Assert.Equal((0, 1), (world.Collisions, world.Tangles));

        static int StepsFor(double wayMm) => Math.Clamp((int)(30 * wayMm), -12, 12);
    }

    private static (StarbugLayout, PlateWorld) TwoBugs(double apartMm)
    {
        var layout = new StarbugLayout(new StarbugGeometry(), [new("a", default, false, 0), new("b", new Vec2(apartMm, 0), false, 0)]);
        var world = new PlateWorld(layout, new StarbugSettings(), Roughness.Ideal, seed: 1, dataFolder: null);
        world.Deploy();
        return (layout, world);
    }

    /// <summary>Drives the first bug blindly along +x, or along -y.</summary>
    private static void Charge(StarbugLayout layout, PlateWorld world, int ticks, bool gated, bool alongY = false)
    {
        var move = new BugMove(0, Electronics.Of(new StarbugSettings()).Fast, alongY ? 0 : 25, alongY ? -25 : 0);
        var charge = new Proposal(move, default, new Vec2(move.XSteps, move.YSteps) * move.Drive.StepMm);
        for (var tick = 0; tick < ticks; tick++)
        {
            if (!gated || new SafetyGate(layout).Pass([world.CentreMm(0), world.CentreMm(1)], [charge]).Count > 0)
                world.Step([new Stride(0, IsFast: true, move.XSteps, move.YSteps)], _ => true);
        }
    }
}
