namespace Swarmdeck.Arms.Model;

/// <summary>A track's speeds change at once at its points, so its acceleration is judged over a short window of time.</summary>
internal static class SpeedChanges
{
    public const double WindowS = 0.1;

    /// <summary>Two points that are a window apart but for rounding are not in one.</summary>
    private const double RoundingS = 1e-9;

    /// <summary>The greatest change of a joint's speed within a window, starting and stopping included, as a share of a limit.</summary>
    public static double WorstShare(IReadOnlyList<double[]> points, Joints limitDegPerS)
    {
        var worst = 0.0;
        for (var first = 0; first < points.Count; first++)
        {
            var before = SpeedBefore(points, first);
            for (var last = first; last < points.Count && points[last][0] - points[first][0] < WindowS - RoundingS; last++)
                worst = Math.Max(worst, before.TimeTo(SpeedBefore(points, last + 1), limitDegPerS));
        }

        return worst;
    }

    private static Joints SpeedBefore(IReadOnlyList<double[]> points, int index)
    {
        if (index == 0 || index == points.Count)
            return default;
        return (Joints.Of(points[index]) - Joints.Of(points[index - 1])) * (1 / (points[index][0] - points[index - 1][0]));
    }
}
