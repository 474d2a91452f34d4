using System.Text;
using Swarmdeck.Arms.Control.Measuring;
using Swarmdeck.Arms.Files;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Arms.Tests.Control;

public class SweepTests
{
    private static readonly DriverSpec Rough = new() { Profile = DriverSpec.Rough };

    [Fact]
    public void ApoRobotsAreFoundFromTheirDesignThoughOneSightingIsWrong()
    {
        var apo = LayoutFile.Read(File.ReadAllText(Checkout.Shared("data/arms/sdss_apo_positionerTable.csv")), new ArmGeometry());
        foreach (var robot in apo.Robots)
        {
            var built = Arm.Of(apo.Geometry, robot);
            var designed = Arm.Of(apo.Geometry, ArmLayout.Robot(robot.Id, apo.Holes[robot.Id].AtMm));
            var poses = Enumerable.Range(0, 14).Select(step => new Joints(25 * step, 170 - 53 * step % 160));
            var sightings = poses.Select(pose => new Sighting(pose, built.MetrologyAt(pose))).ToList();
            sightings[6] = sightings[6] with { LightMm = sightings[6].LightMm + new Vec2(0.8, 0) };

            var fitted = designed.CorrectedBy(ArmFit.Of(designed, sightings));

            Assert.InRange(fitted.MetrologyAt(new Joints(200, 5)).DistanceTo(built.MetrologyAt(new Joints(200, 5))), 0, 0.01);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task RoughRobotsAreSweptBeforeTheirFirstFieldAndNotAgainAfterARestart(bool hasOutlines)
    {
        var spec = (hasOutlines ? ArmRig.Desi : ArmRig.Spec) with { Driver = Rough };
        var store = new MemoryStore();
        await using (var before = new ArmRig(spec, store))
            Assert.Contains((await before.RunAsync(ArmRig.Configure("a"))).Warnings, warning => warning.Contains("calibrated first"));

        await using var rig = new ArmRig(spec, store);
        var result = await rig.RunAsync(ArmRig.Configure("b"));

        Assert.Empty(result.Warnings);
        Assert.Equal(0, result.Collisions);
        Assert.InRange(result.Robots.Count(fibre => fibre.TrueErrorUm <= 20), ArmRig.Robots - 3, ArmRig.Robots);
        Assert.DoesNotContain(rig.Alarms, alarm => alarm.Code != "cannotArrive");
    }

    [Fact]
    public async Task TheExportedTableIsTheCalibratedArrayAndIsNotCorrectedTwice()
    {
        var holes = SdssPlate.RobotHoles.Where(hole => hole.AtMm.Length < 70)
            .Select((hole, id) => $"{hole.Id},{id + 1},7.4,14.314,0,14.965,-0.376,0,0,0,0\n");
        var layout = $"holeID,positionerID,alphaArmLen,metX,metY,bossX,bossY,alphaOffset,betaOffset,dx,dy\n{string.Concat(holes)}";
        var spec = ArmRig.Spec with { Layout = layout, Driver = Rough };
        var store = new MemoryStore();
        ArmSweepResult swept;
        await using (var before = new ArmRig(spec, store))
        {
            await before.Rehearsal.Room.Interlock.DisableAsync("3", "It is being mended.");
            swept = await before.FinishAsync<ArmSweepResult>(await before.Rehearsal.SubmitAsync(ArmTasks.CalibrateArms.Body(new())));
        }

        var table = Encoding.UTF8.GetString(store.All<TaskFileWritten>().Single(file => file.Name == "positionerTable.csv").Content);
        var exported = new ArmInstrument(spec with { Layout = table }).Arms;
        Assert.Equal(["3"], swept.Robots.Where(robot => robot.Calibration is null).Select(robot => robot.Id));
        foreach (var (index, designed) in new ArmInstrument(spec).Arms.Index())
        {
            var calibrated = swept.Robots[index].Calibration is { } fit ? designed.CorrectedBy(fit) : designed;
            if (swept.Robots[index].Calibration?.ScienceFibres.Single(fibre => fibre.Type == "BOSS") is { } boss)
                calibrated = calibrated with { FibreMm = calibrated.MetrologyMm + boss.FromMetrologyMm };
            Assert.InRange(exported[index].FibreAt(new Joints(70, 40)).DistanceTo(calibrated.FibreAt(new Joints(70, 40))), 0, 1e-4);
        }

        await using var rig = new ArmRig(spec with { Layout = table, Driver = new DriverSpec() }, store);
        await rig.StartAsync();
        Assert.Equal(exported[0].Zero.AlphaDeg, rig.Scene.Arms[0].ZeroDeg.X, 0.001);
    }

    [Fact]
    public async Task APlanIsMadeAndProvenForTheCalibratedArms()
    {
        await using var rig = new ArmRig(ArmRig.Spec with { Driver = Rough });
        var swept = await rig.FinishAsync<ArmSweepResult>(await rig.Rehearsal.SubmitAsync(ArmTasks.CalibrateArms.Body(new())));
        await rig.RunAsync(ArmRig.Configure("a"));

        var file = rig.Rehearsal.Store.All<TaskFileWritten>().Single(written => written.Name == "problem.json");
        var planned = System.Text.Json.JsonElement.Parse(file.Content).As<ArmProblem>();
        Assert.All(planned.Robots.Zip(swept.Robots), pair =>
        {
            Assert.InRange(pair.First.OffsetDeg.Value.DistanceTo(pair.Second.Calibration.OffsetDeg), 0, 1e-4);
            Assert.Equal(7.4 + pair.Second.Calibration.StretchMm.Value.X, pair.First.AlphaMm.Value, 1e-4);
        });
    }
}
