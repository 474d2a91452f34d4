using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>One model, fitted to views of a known grid.</summary>
/// <param name="Views">Without their strays.</param>
internal sealed record CameraFit(
    CameraCalibration Calibration, OpticsFamily Family, Estimate Estimate, IReadOnlyList<GridView> Views, bool PosesAreKnown);

/// <summary>Learns a camera's distortion from views of a known grid. <see cref="ModelChoice"/> picks among its models.</summary>
internal static class CameraCalibrator
{
    private const int MostDegree = 9;

    /// <summary>The residuals are averaged on a grid this many cells across, for an arrow plot that can be read.</summary>
    private const int ArrowsAcross = 18;

    // A dot is a stray if it misses by this many times its view's median, and by more than the least. Strays are sought for some rounds.
    private const double StrayMedians = 10;
    private const double LeastStrayUm = 1;
    private const int MostRounds = 5;

    /// <summary>A fit that leaves this much is no fit: the dots must be mispaired.</summary>
    private const double MostRmsPx = 5;

    /// <summary>Fits the paper's lens model. The views should cover the field at several tilts.</summary>
    public static CameraFit FitLens(MetrologyCameraSpec camera, IReadOnlyList<GridView> views)
    {
        var family = new LensFamily(Blank(camera, views, LensFamily.Parameters));
        return FitWithoutStrays(views, family, RoughPoses(family, views), posesAreKnown: false);
    }

    /// <summary>
    /// Fits a polynomial, which holds only where there were dots. One view is enough: it is then taken to be the plate itself,
    /// with no misalignment.
    /// </summary>
    public static CameraFit FitPolynomial(MetrologyCameraSpec camera, IReadOnlyList<GridView> views, int degree = 5)
    {
        Require.InRange(degree, 1, MostDegree, "The polynomial's degree");
        var blank = Blank(camera, views, 2 * PolynomialOptics.TermCount(degree));
        var scalePx = views.SelectMany(view => view.Dots).Max(dot => dot.SeenPx.DistanceTo(camera.CentrePx));
        var family = new PolynomialFamily(blank, degree, scalePx);
        var isThePlate = views.Count == 1;
        return FitWithoutStrays(views, family, isThePlate ? [blank.Rest] : RoughPoses(family, views), posesAreKnown: isThePlate);
    }

    /// <summary>Fits a smooth map to what a lens leaves. The poses are fitted again with it, as they took up some of that.</summary>
    public static CameraFit FitMap(CameraFit lens, IReadOnlyList<GridView> views, double cellPx)
    {
        var empty = ResidualMap.Over([.. lens.Views.SelectMany(view => view.Dots).Select(dot => dot.SeenPx)], cellPx);
        GridViewCheck.Check(lens.Calibration.Camera, views, 2 * empty.Knots.Length);
        return FitWithoutStrays(views, new MapFamily(lens.Calibration, empty), lens.Estimate.Poses, posesAreKnown: views.Count == 1);
    }

    /// <summary>Each view is turned its own way, so a dot's error is carried to where it would fall on the plate.</summary>
    public static CalibrationResidual ErrorOf(CameraCalibration calibration, PlatePose pose, GridDot dot)
    {
        var onGridMm = calibration.PlateMmOf(dot.SeenPx, pose) - dot.GridMm;
        var onPlateMm = onGridMm.Rotated(pose.RotationDeg - calibration.Camera.RollDeg);
        return new CalibrationResidual(calibration.PlateMmOf(dot.SeenPx), 1000 * onPlateMm);
    }

    private static CameraCalibration Blank(MetrologyCameraSpec camera, IReadOnlyList<GridView> views, int parameters)
    {
        GridViewCheck.Check(camera, views, parameters);
        return new CameraCalibration(camera, GridViewCheck.AreMirrored(views), 0, []);
    }

    /// <summary>Fits, drops the dots that are far worse than the rest of their view, such as mispaired ones, and fits again.</summary>
    private static CameraFit FitWithoutStrays(IReadOnlyList<GridView> views, OpticsFamily family, PlatePose[] poses, bool posesAreKnown)
    {
        var kept = views;
        var leftOut = 0;
        for (var round = 1; ; round++)
        {
            var estimate = new BundleAdjustment(kept, family, posesAreKnown).Run(new Estimate(family.Start, poses));
            var calibration = family.With(estimate.Optics);

            // Every dot is judged again, as a sound one may have looked bad only while strays pulled the fit.
            var errors = views.Zip(estimate.Poses, (view, pose) => WithoutStrays(view, dot => ErrorOf(calibration, pose, dot))).ToList();
            kept = errors.ConvertAll(view => new GridView(view.ConvertAll(sound => sound.Dot)));
            var strays = views.Sum(view => view.Dots.Count) - kept.Sum(view => view.Dots.Count);
            if (strays == leftOut || round == MostRounds)
            {
                var residuals = errors.SelectMany(view => view).Select(sound => sound.Error).ToList();
                calibration = WithResiduals(calibration with { DotsLeftOut = strays }, residuals);
                return new CameraFit(calibration, family, estimate, kept, posesAreKnown);
            }

            leftOut = strays;
        }
    }

    private static List<(GridDot Dot, CalibrationResidual Error)> WithoutStrays(GridView view, Func<GridDot, CalibrationResidual> errorOf)
    {
        var dots = view.Dots.Select(dot => (Dot: dot, Error: errorOf(dot))).ToList();
        var limitUm = Math.Max(LeastStrayUm, StrayMedians * dots.Select(one => one.Error.ErrorUm.Length).Median());
        return dots.FindAll(one => !(one.Error.ErrorUm.Length > limitUm));
    }

    private static PlatePose[] RoughPoses(OpticsFamily family, IReadOnlyList<GridView> views)
    {
        var pinhole = family.With(family.Start);
        return [.. views.Select(RoughPose)];

        PlatePose RoughPose(GridView view)
        {
            Sightline[] lines = [.. view.Dots.Select(dot => new Sightline(dot.GridMm, pinhole.RayOf(dot.SeenPx)))];
            var square = PoseFit.FaceOn(lines);
            return PoseFit.Refine(square, lines) ?? square;
        }
    }

    private static CameraCalibration WithResiduals(CameraCalibration calibration, List<CalibrationResidual> errors)
    {
        var rmsUm = Math.Sqrt(errors.Average(error => error.ErrorUm.LengthSquared));
        if (!(rmsUm < MostRmsPx * calibration.Camera.PlateUmPerPx) || calibration.Lens is { FocalLengthPx: <= 0 })
            throw new InputException("No camera fits these grid views. Check that each dot is paired with its own pixel.");

        var cellMm = 2 * errors.Max(error => Math.Max(Math.Abs(error.AtMm.X), Math.Abs(error.AtMm.Y))) / ArrowsAcross;
        var arrows = errors.GroupBy(error => (Math.Round(error.AtMm.X / cellMm), Math.Round(error.AtMm.Y / cellMm)))
            .Select(cell => new CalibrationResidual(
                GridViewCheck.Mean(cell.Select(error => error.AtMm)), GridViewCheck.Mean(cell.Select(error => error.ErrorUm))));
        return calibration with { RmsUm = rmsUm, Residuals = [.. arrows] };
    }
}
