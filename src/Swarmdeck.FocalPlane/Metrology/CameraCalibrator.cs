using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Learns a camera's distortion from views of a known grid.</summary>
public static class CameraCalibrator
{
    public const int MostViews = 100;
    public const int MostDots = 100_000;
    public const int MostDegree = 9;

    private const int FewestDotsInView = 8;

    /// <summary>The focal length, the centre's two coordinates, and four of distortion.</summary>
    private const int LensParameters = 7;

    /// <summary>The residuals are averaged on a grid this many cells across, for an arrow plot that can be read.</summary>
    private const int ArrowsAcross = 18;

    // A dot is a stray if it misses by this many times its view's median, and by more than the least. Strays are sought for some rounds.
    private const double StrayMedians = 10;
    private const double LeastStrayUm = 1;
    private const int MostRounds = 5;

    /// <summary>A fit that leaves this much is no fit: the dots must be mispaired.</summary>
    private const double MostRmsPx = 5;

    /// <summary>Dots whose spread across is less than about this share of their spread along are on one line.</summary>
    private const double LeastBreadth = 1e-4;

    /// <summary>Fits the paper's lens model. The views should cover the field at several tilts.</summary>
    public static CameraCalibration Fit(MetrologyCameraSpec camera, IReadOnlyList<GridView> views) =>
        FitWithoutStrays(camera, views, LensParameters, (blank, kept) =>
        {
            var (lens, poses) = FitLens(blank, kept);
            return (blank with { Lens = lens }, poses);
        });

    /// <summary>
    /// Fits a polynomial, which holds only where there were dots. One view is enough: it is then taken to be the plate itself,
    /// with no misalignment.
    /// </summary>
    public static CameraCalibration FitPolynomial(MetrologyCameraSpec camera, IReadOnlyList<GridView> views, int degree = 5)
    {
        Require.InRange(degree, 1, MostDegree, "The polynomial's degree");
        return FitWithoutStrays(camera, views, 2 * PolynomialOptics.TermCount(degree), (blank, kept) => FitTerms(blank, kept, degree));
    }

    /// <summary>Fits, drops the dots that are far worse than the rest of their view, such as mispaired ones, and fits again.</summary>
    private static CameraCalibration FitWithoutStrays(
        MetrologyCameraSpec camera, IReadOnlyList<GridView> views, int parameters,
        Func<CameraCalibration, IReadOnlyList<GridView>, (CameraCalibration, PlatePose[])> fit)
    {
        Check(camera, views, parameters);
        var blank = new CameraCalibration(camera, IsMirrored(views), 0, []);
        var kept = views;
        var leftOut = 0;
        for (var round = 1; ; round++)
        {
            // Every dot is judged again, as a sound one may have looked bad only while strays pulled the fit.
            var (calibration, poses) = fit(blank, kept);
            kept = [.. views.Select((view, index) => WithoutStrays(view, dot => ErrorOf(calibration, poses[index], dot).ErrorUm.Length))];
            var strays = views.Sum(view => view.Dots.Count) - kept.Sum(view => view.Dots.Count);
            if (strays == leftOut || round == MostRounds)
            {
                var errors = kept.SelectMany((view, index) => view.Dots.Select(dot => ErrorOf(calibration, poses[index], dot)));
                return WithResiduals(calibration with { DotsLeftOut = strays }, [.. errors]);
            }

            leftOut = strays;
        }
    }

    private static GridView WithoutStrays(GridView view, Func<GridDot, double> errorUm)
    {
        var limitUm = Math.Max(LeastStrayUm, StrayMedians * view.Dots.Select(errorUm).Median());
        return new GridView([.. view.Dots.Where(dot => !(errorUm(dot) > limitUm))]);
    }

    private static (LensOptics Lens, PlatePose[] Poses) FitLens(CameraCalibration blank, IReadOnlyList<GridView> views)
    {
        var focalPx = blank.Camera.FocalLengthPx;
        var centrePx = blank.Camera.CentrePx;
        LensOptics LensOf(double[] p) => new(focalPx * (1 + p[0]), centrePx + new Vec2(p[1], p[2]) * focalPx, p[3], p[4], p[5], p[6]);

        var start = new double[LensParameters];
        var pinhole = blank with { Lens = LensOf(start) };
        PlatePose[] roughPoses = [.. views.Select(view => RoughPose(pinhole, view))];
        var (fitted, poses) = new BundleAdjustment(views, blank.Mirrored, LensOf, posesAreKnown: false).Run(start, roughPoses);
        return (LensOf(fitted), poses);
    }

    private static (CameraCalibration, PlatePose[]) FitTerms(CameraCalibration blank, IReadOnlyList<GridView> views, int degree)
    {
        var centrePx = blank.Camera.CentrePx;
        var scalePx = views.SelectMany(view => view.Dots).Max(dot => dot.SeenPx.DistanceTo(centrePx));
        PolynomialOptics PolynomialOf(double[] p) => new(degree, centrePx, scalePx, [.. p.Chunk(2).Select(xy => new Vec2(xy[0], xy[1]))]);

        // Start from a pinhole, whose only terms are y's in v, the second term, and x's in u, which follows all the powers of v.
        var terms = new double[2 * PolynomialOptics.TermCount(degree)];
        var raysPerUnit = scalePx / blank.Camera.FocalLengthPx;
        terms[3] = raysPerUnit;
        terms[2 * (degree + 1)] = raysPerUnit;
        var pinhole = blank with { Polynomial = PolynomialOf(terms) };
        PlatePose[] poses = views.Count == 1 ? [blank.Rest] : [.. views.Select(view => RoughPose(pinhole, view))];
        (terms, poses) = new BundleAdjustment(views, blank.Mirrored, PolynomialOf, posesAreKnown: views.Count == 1).Run(terms, poses);
        return (blank with { Polynomial = PolynomialOf(terms) }, poses);
    }

    private static PlatePose RoughPose(CameraCalibration pinhole, GridView view)
    {
        Sightline[] lines = [.. view.Dots.Select(dot => new Sightline(dot.GridMm, pinhole.RayOf(dot.SeenPx)))];
        var square = PoseFit.FaceOn(lines);
        return PoseFit.Refine(square, lines, PlatePose.Parameters) ?? square;
    }

    /// <summary>Each view is turned its own way, so a dot's error is carried to where it would fall on the plate.</summary>
    private static CalibrationResidual ErrorOf(CameraCalibration calibration, PlatePose pose, GridDot dot)
    {
        var onGridMm = calibration.PlateMmOf(dot.SeenPx, pose) - dot.GridMm;
        var onPlateMm = onGridMm.Rotated(pose.RotationDeg - calibration.Camera.RollDeg);
        return new CalibrationResidual(calibration.PlateMmOf(dot.SeenPx), 1000 * onPlateMm);
    }

    private static CameraCalibration WithResiduals(CameraCalibration calibration, List<CalibrationResidual> errors)
    {
        var rmsUm = Math.Sqrt(errors.Average(error => error.ErrorUm.LengthSquared));
        if (!(rmsUm < MostRmsPx * calibration.Camera.PlateUmPerPx) || calibration.Lens is { FocalLengthPx: <= 0 })
            throw new InputException("No camera fits these grid views. Check that each dot is paired with its own pixel.");

        var cellMm = 2 * errors.Max(error => Math.Max(Math.Abs(error.AtMm.X), Math.Abs(error.AtMm.Y))) / ArrowsAcross;
        var arrows = errors.GroupBy(error => (Math.Round(error.AtMm.X / cellMm), Math.Round(error.AtMm.Y / cellMm)))
            .Select(cell => new CalibrationResidual(Mean(cell.Select(error => error.AtMm)), Mean(cell.Select(error => error.ErrorUm))));
        return calibration with { RmsUm = rmsUm, Residuals = [.. arrows] };
    }

    private static Vec2 Mean(IEnumerable<Vec2> points) => new(points.Average(point => point.X), points.Average(point => point.Y));

    private static bool IsMirrored(IReadOnlyList<GridView> views)
    {
        var hands = views.Select(Handedness).ToList();
        var flat = hands.IndexOf(0);
        if (flat >= 0)
            throw new InputException($"The dots of grid view {flat + 1} lie on one line.");

        var flipped = hands.IndexOf(-hands[0]);
        if (flipped >= 0)
            throw new InputException($"Grid view {flipped + 1} is a mirror image of view 1. All must show the same face.");
        return hands[0] < 0;
    }

    /// <summary>The sign of the determinant of the covariance between grid and pixel, or 0 where it is singular.</summary>
    private static int Handedness(GridView view)
    {
        var gridMm = Mean(view.Dots.Select(dot => dot.GridMm));
        var seenPx = Mean(view.Dots.Select(dot => dot.SeenPx));
        Vec2 alongX = default;
        Vec2 alongY = default;
        foreach (var dot in view.Dots)
        {
            alongX += (dot.SeenPx - seenPx) * (dot.GridMm.X - gridMm.X);
            alongY += (dot.SeenPx - seenPx) * (dot.GridMm.Y - gridMm.Y);
        }

        var determinant = alongX.Cross(alongY);
        return Math.Abs(determinant) > LeastBreadth * (alongX.LengthSquared + alongY.LengthSquared) ? Math.Sign(determinant) : 0;
    }

    private static void Check(MetrologyCameraSpec camera, IReadOnlyList<GridView> views, int parameters)
    {
        Require.InRange(camera.WidthPx, 1, 1e5, "camera.widthPx");
        Require.InRange(camera.HeightPx, 1, 1e5, "camera.heightPx");
        Require.InRange(camera.PixelPitchUm, 0.1, 1e3, "camera.pixelPitchUm");
        Require.InRange(camera.FocalLengthMm, 1, 1e5, "camera.focalLengthMm");
        Require.InRange(camera.DistanceMm, 1, 1e6, "camera.distanceMm");
        Require.InRange(camera.RollDeg, -360, 360, "camera.rollDeg");
        Require.InRange(views.Count, 1, MostViews, "The number of grid views");
        for (var index = 0; index < views.Count; index++)
        {
            Require.InRange(views[index]?.Dots?.Count ?? 0, FewestDotsInView, MostDots, $"The number of dots in grid view {index + 1}");
            if (views[index].Dots.Any(dot => !double.IsFinite(dot.GridMm.LengthSquared + dot.SeenPx.LengthSquared)))
                throw new InputException($"Grid view {index + 1} holds a position that is not a finite number.");
        }

        // Two measurements for each unknown, or a low residual would prove nothing.
        var fewest = parameters + PlatePose.Parameters * views.Count;
        Require.InRange(views.Sum(view => view.Dots.Count), fewest, MostDots, "The number of dots in all grid views");
    }
}
