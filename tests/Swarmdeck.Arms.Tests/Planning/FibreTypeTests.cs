using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Tests.Control;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Tests.Planning;

public class FibreTypeTests
{
    [Fact]
    public void ThePresetHasApogeeFibresWhereApoHas()
    {
        var apo = Instrument(File.ReadAllText(Checkout.Shared("data/arms/sdss_apo_wokCoords.csv")));
        Assert.Equal(HolesOf(apo), HolesOf(Instrument(null)));

        static List<(string, bool)> HolesOf(ArmInstrument one) =>
            [.. one.Layout.Holes.Values.Select(hole => (hole.Id, hole.HasApogee)).Order()];
    }

    [Theory]
    [InlineData("sdss-apo")]
    [InlineData("sdss-apo-apogee")]
    public void InAMixedFieldEachTargetIsUnderTheFibreThatItNeeds(string preset)
    {
        var instrument = Instrument(null, preset);
        var field = PlacedField.Of(Typed(GeneratedSky.Field("f", "f", 10, 30, instrument.Spec, 900, 0, 1)), instrument.Spec, null);

        var assigned = instrument.Assign(field, new PlanningBudget());

        var targets = field.TargetsById();
        var taken = assigned.Problem.As<ArmProblem>().Robots.Where(robot => robot.TargetId is not null).ToList();
        Assert.InRange(taken.Count(NeedsApogee), 80, 298);
        Assert.InRange(taken.Count(robot => !NeedsApogee(robot)), 80, 500);
        Assert.All(taken, robot =>
        {
            var arm =
                instrument.Arms[instrument.IndexOf[robot.Id]] with { FibreMm = new Vec2(14.965, NeedsApogee(robot) ? 0.376 : -0.376) };
            Assert.InRange(arm.FibreAt(robot.GoalDeg).DistanceTo(targets[robot.TargetId].PositionMm), 0, 1e-6);
            Assert.True(!NeedsApogee(robot) || instrument.Layout.Holes[robot.Id].HasApogee);
        });

        bool NeedsApogee(ArmRobot robot) =>
            (targets[robot.TargetId].Target.FibreType ?? (preset == "sdss-apo" ? "BOSS" : "apogee")) == "apogee";
    }

    [Fact]
    public void ATargetThatOnlyARobotOfAnotherTypeReachesIsLeftOutForThat()
    {
        var instrument = Instrument("id,x,y,Fibre types\n1,0,0,blue\n2,100,0,red + green\n");
        Target[] targets = [new("a", 150.06, 0) { FibreType = "Red" }, new("b", 150.4, 0) { FibreType = "Red" }, new("c", 149.94, 0)];
        var field = new Field { Id = "f", Name = "f", RaDeg = 150, Targets = targets };

        var assigned = instrument.Assign(PlacedField.Of(field, instrument.Spec, null), new PlanningBudget());

        Assert.Equal(["c", "b"], assigned.Fibres.Select(fibre => fibre.TargetId));
        Assert.Equal(LeftOutReason.FibreType, Assert.Single(assigned.LeftOut).Reason);
    }

    [Fact]
    public async Task BothFibresAreCorrectedOntoTheirTargetsAndTweaked()
    {
        await using var rig = new ArmRig();
        rig.Rehearsal.Store.Add(Typed(GeneratedSky.Field("m", "m", 150, 30, new ArmInstrument(ArmRig.Spec).Spec, 200, 0, 1)));

        var placed = await rig.RunAsync(ArmRig.Configure("m"));
        var tweaked = await rig.RunAsync(FibreTasks.Tweak.Body(new()));

        Assert.InRange(placed.OnTarget, ArmRig.Robots - 3, ArmRig.Robots);
        Assert.Equal(placed.OnTarget, tweaked.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 20 }));
    }

    [Fact]
    public async Task ASweepFindsBothFibresOfRoughRobotsThoughSomeAreFurtherFromTheDrawingThanTheTolerance()
    {
        await using var rig = new ArmRig(ArmRig.Spec with { Driver = new DriverSpec { Profile = DriverSpec.Rough } });
        rig.Rehearsal.Store.Add(Typed(GeneratedSky.Field("m", "m", 150, 30, new ArmInstrument(ArmRig.Spec).Spec, 200, 0, 1)));

        var swept = await rig.FinishAsync<ArmSweepResult>(await rig.Rehearsal.SubmitAsync(ArmTasks.CalibrateArms.Body(new())));
        var placed = await rig.RunAsync(ArmRig.Configure("m"));

        var drawnMm = SdssPlate.Geometry.FibreMm.Value - SdssPlate.Geometry.MetrologyMm.Value;
        var boss = swept.Robots.Select(robot => robot.Calibration.ScienceFibres.Single(fibre => fibre.Type == "BOSS"));
        Assert.InRange(boss.Count(fibre => fibre.FromMetrologyMm.DistanceTo(drawnMm) > 0.02), 4, ArmRig.Robots);
        Assert.InRange(placed.OnTarget, ArmRig.Robots - 3, ArmRig.Robots);
        Assert.Equal(placed.OnTarget, placed.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 20 }));
        Assert.Empty(placed.Warnings);
    }

    private static Field Typed(Field field)
    {
        string[] types = [null, "apogee", "BOSS"];
        return field with { Targets = [.. field.Targets.Select((target, index) => target with { FibreType = types[index % 3] })] };
    }

    private static ArmInstrument Instrument(string layout, string preset = null) =>
        new(new InstallationSpec { Id = "a", Kind = "arms", Preset = preset, Layout = layout });
}
