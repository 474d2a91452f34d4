using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

public sealed class ModelChoiceTests
{
    private const double ReachMm = 172.5;

    private static readonly MetrologyCameraSpec Spec = new();
    private static readonly IReadOnlyList<Vec2> Ring = Fiducials.Ring(166.5);
    private static readonly Vec2[] Probes =
        [.. Enumerable.Range(0, 400).Select(k => Vec2.FromDegrees(137.508 * k) * 166 * Math.Sqrt(k / 399.0))];

    [Fact]
    public void ALensThatLeavesOnlyNoiseIsKept()
    {
        var calibration = Calibrate(new SimulatedCamera(Spec, 1));

        Assert.Equal("lens", Assert.Single(calibration.Trials).Name);
        Assert.Equal(0.014 * 80, calibration.Accuracy.DotNoiseUm, 0.05);
    }

    [Theory]
    [InlineData(0.95, MetrologyCameraModel.Auto, "polynomial", 0.4)]
    [InlineData(0.4, MetrologyCameraModel.Auto, "lensMap", 0.6)]
    [InlineData(0.95, MetrologyCameraModel.Lens, "lens", 10)]
    [InlineData(0.08, MetrologyCameraModel.Lens, "lens", 10)]
    public void TheModelErrorThatIsStatedIsTheTrueOne(double warpLengthShare, MetrologyCameraModel asked, string chosen, double atMostUm)
    {
        var camera = new SimulatedCamera(Spec, 2, new CameraRoughness { WarpPx = 0.07, WarpLengthShare = warpLengthShare });

        var calibration = Calibrate(camera, asked);

        var plate = new PlateCamera(calibration, Ring);
        var seenMm = new List<Vec2>();
        for (var frame = 0; frame < 2; frame++)
            plate.Locate([.. Ring.Concat(Probes).Select(camera.PixelOf).Select(px => new Spot(px.X, px.Y, 1))], seenMm);
        var trueUm = 1000 * Math.Sqrt(
            seenMm.TakeLast(Probes.Length).Zip(Probes, (seen, truth) => (seen - truth).LengthSquared).Average() / 2);
        Assert.Equal(chosen, calibration.Model);
        Assert.InRange(trueUm, 0, atMostUm);
        Assert.InRange(plate.UncertaintyAt(null).LastingUm / trueUm, 0.8, 2.2);
    }

    [Fact]
    public void AFlawInOnePartOfTheGlassMakesOnlyThatPartUncertain()
    {
        var camera = new SimulatedCamera(Spec, 3);
        var flawMm = new Vec2(70, -35);
        GridDot Flawed(GridDot dot)
        {
            var fromFlaw = (dot.SeenPx - camera.PixelOf(flawMm)) / 150;
            return dot with { SeenPx = dot.SeenPx + fromFlaw * (0.2 * Math.Exp(-fromFlaw.LengthSquared)) };
        }

        var views = camera.GridViews(25).Select(view => new GridView([.. view.Dots.Select(Flawed)])).ToList();
        var calibration = ModelChoice.Calibrate(Spec, views, MetrologyCameraModel.Lens, ReachMm);

        Assert.InRange(calibration.ModelErrorUmAt(flawMm), 2, 10);
        Assert.InRange(calibration.ModelErrorUmAt(-flawMm), 0, 0.6);
    }

    [Fact]
    public void ASmallPlateUnderALargeGridGetsAMapOfNoMoreKnotsThanALargeOne()
    {
        var views = new SimulatedCamera(Spec, 4).GridViews(12);

        var calibration = ModelChoice.Calibrate(Spec, views, MetrologyCameraModel.LensMap, reachMm: 70);

        Assert.InRange(calibration.Map.CellPx * Spec.PlateUmPerPx / 1000, 2 * ReachMm / 14, 2 * ReachMm);
    }

    [Fact]
    public void AMapSurvivesJson()
    {
        var calibration = ModelChoice.Calibrate(Spec, new SimulatedCamera(Spec, 4).GridViews(4), MetrologyCameraModel.LensMap, ReachMm);

        var reloaded = WireJson.ToElement(calibration).As<CameraCalibration>().Checked();

        Assert.Equal(("lensMap", MetrologyCameraModel.LensMap), (reloaded.Model, reloaded.AskedFor));
        Assert.Equal(calibration.PlateMmOf(new Vec2(2000, 900)), reloaded.PlateMmOf(new Vec2(2000, 900)));
        Assert.Equal(calibration.Accuracy.ModelErrorUm, reloaded.Accuracy.ModelErrorUm);
    }

    [Fact]
    public void DesisRealCameraGetsMoreThanALensAndAnErrorNearThatOfItsFiducialsLeftOut()
    {
        var desi = new DesiFrame(Checkout.Shared("data/sky/metrology/desi-fvc-spots.csv"));

        var calibration = ModelChoice.Calibrate(DesiFrame.Camera, [desi.View()], MetrologyCameraModel.Auto, reachMm: 410);

        // Left out one by one they miss by 18 µm, which is 13 along each axis.
        Assert.NotEqual("lens", calibration.Model);
        Assert.InRange(calibration.Accuracy.ModelErrorUm, 10, 20);
    }

    private static CameraCalibration Calibrate(SimulatedCamera camera, MetrologyCameraModel model = MetrologyCameraModel.Auto) =>
        ModelChoice.Calibrate(Spec, camera.GridViews(25), model, ReachMm);
}
