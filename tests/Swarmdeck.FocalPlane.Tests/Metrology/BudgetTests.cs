using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

public sealed class BudgetTests
{
    private static readonly MetrologyCameraSpec Spec = new();
    private static readonly IReadOnlyList<Vec2> Ring = Fiducials.Ring(166.5);
    private static readonly CameraCalibration Calibration =
        ModelChoice.Calibrate(Spec, new SimulatedCamera(Spec, 1).GridViews(12), MetrologyCameraModel.Lens, 172.5);

    private readonly PlateCamera plate = new(Calibration, Ring);

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    [InlineData(0.6)]
    [InlineData(0.9)]
    [InlineData(1.09)]
    public void AFibreAtTheEdgeOfItsWindowIsOutsideTheToleranceLessThanOnceInAThousand(double sigmaUm)
    {
        const int Steps = 2000;
        var windowUm = new Tolerance(4.5).WindowUm(sigmaUm);

        // A ray from the measured place leaves the tolerance after some length r, which the error passes with a chance of exp(-r² / 2σ²).
        var chance = Enumerable.Range(0, Steps).Select(step => Vec2.FromDegrees(360.0 * step / Steps)).Average(ray =>
        {
            var lengthUm = Math.Sqrt(4.5 * 4.5 - Math.Pow(windowUm * ray.Y, 2)) - windowUm * ray.X;
            return Math.Exp(-lengthUm * lengthUm / (2 * sigmaUm * sigmaUm));
        });

        Assert.InRange(chance, 2e-4, 1e-3);
    }

    [Fact]
    public void WhatIsSetAsideIsAFloorAndNoWindowIsLeftForAPoorMeasurement()
    {
        Assert.Equal(2.5, new Tolerance(4.5, SetAsideUm: 2).WindowUm(0.01));
        Assert.False(new Tolerance(4.5).Holds(measuredErrorUm: 0, uncertaintyUm: 1.2));
    }

    [Theory]
    [InlineData(0.0035)]
    [InlineData(0.015)]
    [InlineData(0.1)]
    public void TheFiducialsGiveTheNoiseAndNoBias(double noisePx)
    {
        var fixes = Watch(new CameraRoughness { NoisePx = noisePx }, frames: 100);

        Assert.InRange(fixes, 99, 100);
        Assert.InRange(plate.SpotNoiseUm / (80 * noisePx), 0.85, 1.15);
        Assert.InRange(plate.UncertaintyAt(null).PlateBiasUm, 0, 0.2 + 0.15 * plate.SpotNoiseUm);
    }

    [Fact]
    public void ACameraThatGrowsNoisierLosesAFewFramesAndIsThenKnownForWhatItIs()
    {
        Watch(CameraRoughness.Ideal, frames: 20);

        var fixes = Watch(new CameraRoughness { NoisePx = 0.05 }, frames: 30);

        Assert.InRange(fixes, 25, 29);
        Assert.InRange(plate.SpotNoiseUm, 3.4, 4.6);
    }

    [Fact]
    public void AnImageStretchedSinceCalibrationBreaksTheBudgetByThePlateSolution()
    {
        Watch(CameraRoughness.Ideal, frames: 20);
        Assert.Null(new Tolerance(4.5).Budget(plate.UncertaintyAt(null)).BrokenBy);

        Watch(CameraRoughness.Ideal, frames: 20, move: light => light with { X = light.X * 1.00005 });

        Assert.Equal(BudgetTerm.PlateSolution, new Tolerance(4.5).Budget(plate.UncertaintyAt(null)).BrokenBy);
    }

    [Fact]
    public void AirThatIsSlowToChangeMakesFramesWorthLess()
    {
        var random = new Random(1);
        var record = new FiducialRecord(Ring.Count);
        var missesMm = new Vec2?[Ring.Count];
        for (var frame = 0; frame < 200; frame++)
        {
            missesMm = Array.ConvertAll(missesMm, miss => (Vec2?)(0.6 * (miss ?? default) + Gaussian.Scatter(random, 0.001)));
            record.Add(missesMm, Ring.Count);
        }

        Assert.InRange(record.Persistence, 3, 5);
    }

    /// <summary>Returns how many frames gave a fix.</summary>
    private int Watch(CameraRoughness roughness, int frames, Func<Vec2, Vec2> move = null)
    {
        var camera = new SimulatedCamera(Spec, 1, roughness);
        var spots = new List<Spot>();
        return Enumerable.Range(0, frames).Count(_ =>
        {
            camera.Observe([.. Ring.Select(move ?? (light => light))], spots);
            return plate.Locate([.. spots], []) is not null;
        });
    }
}
