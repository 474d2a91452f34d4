using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

public sealed class CameraCalibratorTests
{
    private static readonly MetrologyCameraSpec Spec = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void GridCalibrationLeavesUnderTwoMicrons(int seed)
    {
        var calibration = CameraCalibrator.FitLens(Spec, new SimulatedCamera(Spec, seed).GridViews(25)).Calibration;
        Assert.Equal("lens", calibration.Model);
        Assert.InRange(calibration.RmsUm, 1.4, 2);
        Assert.InRange(calibration.Residuals.Count, 100, 400);
        Assert.All(calibration.Residuals, arrow => Assert.InRange(arrow.ErrorUm.Length, 0, 5));
    }

    [Fact]
    public void StrongLensIsRecoveredFromViewsMadeByTheTextbookEquations()
    {
        var random = new Random(5);
        var views = Enumerable.Range(0, 8).Select(_ =>
        {
            var tilt = 30 * random.NextDouble();
            var turn = 360 * random.NextDouble();
            var spin = 360 * random.NextDouble();
            var distanceMm = 1400 + 100 * random.NextDouble();
            return new GridView([.. Enumerable.Range(0, 121).Select(k => new Vec2(k % 11 - 5, k / 11 - 5) * 25).Select(mm =>
            {
                var turned = mm.Rotated(turn);
                var lean = Vec2.FromDegrees(tilt);
                var (x, y) = new Vec2(turned.X * lean.X, turned.Y).Rotated(spin) / (distanceMm + turned.X * lean.Y);
                var r2 = x * x + y * y;
                var distorted = new Vec2(x, y) * (1 - 0.9 * r2 + 3 * r2 * r2)
                    + 0.002 * new Vec2(2 * x * y, r2 + 2 * y * y) - 0.001 * new Vec2(r2 + 2 * x * x, 2 * x * y);
                return new GridDot(mm, new Vec2(3300, 2150) + distorted * 19_000);
            })]);
        }).ToList();

        var lens = CameraCalibrator.FitLens(Spec, views).Calibration.Lens;
        Assert.Equal([19_000, 3300, 2150], [lens.FocalLengthPx, lens.CentrePx.X, lens.CentrePx.Y], (a, b) => Math.Abs(a - b) < 0.01);
        Assert.Equal([-0.9, 3, 0.002, -0.001], [lens.K1, lens.K2, lens.P1, lens.P2], (a, b) => Math.Abs(a / b - 1) < 1e-3);
    }

    [Fact]
    public void PolynomialFitsOpticsThatTheLensModelDoesNot()
    {
        var views = Remapped(px => px + new Vec2(0, 2e-11 * Math.Pow(px.X - 3000, 3)));
        Assert.InRange(CameraCalibrator.FitLens(Spec, views).Calibration.RmsUm, 3, 100);
        Assert.InRange(CameraCalibrator.FitPolynomial(Spec, views).Calibration.RmsUm, 1.4, 2);
    }

    [Fact]
    public void MispairedDotsAreLeftOutAndCounted()
    {
        var views = Remapped(px => px);
        views[2] =
            new GridView([.. views[2].Dots.Select((dot, k) => k is 5 or 90 ? dot with { GridMm = dot.GridMm + new Vec2(25, 0) } : dot)]);
        var calibration = CameraCalibrator.FitLens(Spec, views).Calibration;
        Assert.Equal(2, calibration.DotsLeftOut);
        Assert.InRange(calibration.RmsUm, 1.4, 2);
    }

    [Fact]
    public void RealDesiFiducialsLeftOutInTurnAreWithinTwentyMicrons()
    {
        var desi = new DesiFrame(Checkout.Shared("data/sky/metrology/desi-fvc-spots.csv"));
        Assert.Equal(112, desi.Fiducials.Count);
        Assert.True(CameraCalibrator.FitPolynomial(DesiFrame.Camera, [desi.View()]).Calibration.Mirrored);
        Assert.InRange(desi.LeaveOneOutRmsUm(degree: 5), 10, 20);
    }

    [Theory]
    [InlineData("lens")]
    [InlineData("polynomial")]
    public void ViewsAndCalibrationSurviveJson(string model)
    {
        var views = WireJson.ToElement(Remapped(px => px with { X = 6575 - px.X })).As<List<GridView>>();
        var calibration = model == "lens"
            ? CameraCalibrator.FitLens(Spec, views).Calibration
            : CameraCalibrator.FitPolynomial(Spec, views).Calibration;
        var json = WireJson.ToElement(calibration);
        var reloaded = json.As<CameraCalibration>();

        Assert.Equal(model, json.GetProperty("model").GetString());
        Assert.True(reloaded.Mirrored);
        Assert.InRange(reloaded.RmsUm, 1.4, 2);
        Assert.Equal(calibration.Residuals, reloaded.Residuals);
        Assert.Equal(calibration.PlateMmOf(new Vec2(2000, 900)), reloaded.PlateMmOf(new Vec2(2000, 900)));
    }

    [Fact]
    public void UselessViewsAreRefusedByNumber()
    {
        var good = Remapped(px => px)[0];
        string Refusal(params GridView[] views) => Assert.Throws<InputException>(() => CameraCalibrator.FitLens(Spec, views)).Message;
        GridView Changed(Func<GridDot, GridDot> change) => new([.. good.Dots.Select(change)]);

        Assert.Contains("number of grid views", Refusal());
        Assert.Contains("dots in grid view 2", Refusal(good, new GridView(null)));
        Assert.Contains("view 2 lie on one line", Refusal(good, new GridView([.. good.Dots.Where(dot => dot.GridMm.X == 0)])));
        Assert.Contains(
            "view 2 is a mirror image", Refusal(good, Changed(dot => dot with { GridMm = dot.GridMm with { X = -dot.GridMm.X } })));
        Assert.Contains("not a finite number", Refusal(Changed(dot => dot with { SeenPx = new Vec2(double.NaN, 0) })));
        Assert.Contains("No camera fits",
            Refusal(Changed(dot => dot with { SeenPx = good.Dots[(int)(dot.SeenPx.X * 1000) % good.Dots.Count].SeenPx })));
        Assert.Contains("degree", Assert.Throws<InputException>(() => CameraCalibrator.FitPolynomial(Spec, [good], degree: 30)).Message);
    }

    private static List<GridView> Remapped(Func<Vec2, Vec2> sensor) =>
        [.. new SimulatedCamera(Spec, 9).GridViews(8)
            .Select(view => new GridView([.. view.Dots.Select(dot => dot with { SeenPx = sensor(dot.SeenPx) })]))];
}
