using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>Refuses grid views that no camera could be fitted to, by their numbers.</summary>
internal static class GridViewCheck
{
    public const int FewestDotsInView = 8;

    private const int MostViews = 100;
    private const int MostDots = 100_000;

    /// <summary>Dots whose spread across is less than about this share of their spread along are on one line.</summary>
    private const double LeastBreadth = 1e-4;

    public static Vec2 Mean(IEnumerable<Vec2> points) => new(points.Average(point => point.X), points.Average(point => point.Y));

    public static bool AreMirrored(IReadOnlyList<GridView> views)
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

    public static void Check(MetrologyCameraSpec camera, IReadOnlyList<GridView> views, int parameters)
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
