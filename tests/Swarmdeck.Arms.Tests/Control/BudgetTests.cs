using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Tests.Control;

public class BudgetTests
{
    [Fact]
    public async Task UnderARoughCameraEveryFibreThatIsCalledOnTargetIs()
    {
        await using var rig = new ArmRig(Rough(new { toleranceUm = 8 }));

        var result = await rig.RunAsync(ArmRig.Configure("a"));

        var called = result.Robots.Where(fibre => fibre.Status == FibreStatus.OnTarget).ToList();
        Assert.InRange(called.Count, 0.9 * result.Assigned, ArmRig.Robots);
        Assert.All(called, fibre => Assert.True(fibre is { TrueErrorUm: <= 8, UncertaintyUm: > 0.3 and < 2 }, $"{fibre}"));
    }

    [Fact]
    public async Task AModelThatIsTooPoorForTheToleranceIsNamedAndNothingIsCalledOnTarget()
    {
        await using var rig = new ArmRig(Rough(new { toleranceUm = 2, cameraModel = "lens" }));

        var result = await rig.RunAsync(ArmRig.Configure("a"));

        Assert.Equal(0, result.OnTarget);
        Assert.NotNull(result.Budget.BrokenBy);
        Assert.Superset(new HashSet<string> { "cameraCalibrationBudget", "poorField" }, rig.Alarms.Select(alarm => alarm.Code).ToHashSet());
    }

    private static InstallationSpec Rough(object settings) =>
        ArmRig.Spec with { Driver = new DriverSpec { Profile = DriverSpec.Rough }, Settings = WireJson.ToElement(settings) };
}
