using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Mapping;

/// <summary>Finds the peaks of a fitted field, and how sure each one's place is from where fields drawn from the posterior peak.</summary>
internal static class LeakFinder
{
    /// <summary>The grid of a window, and the fields drawn on it. Both trade the accuracy of an ellipse against time.</summary>
    private const int CellsAcross = 13;

    private const int Draws = 200;

    /// <summary>A dip between two hot spots counts if it is this share of the lower one's rise, and this far above the noise.</summary>
    private const double DipShare = 0.1;

    private const double DipNoiseStds = 2;

    /// <summary>The second window reaches to this many times the first one's ellipse.</summary>
    private const double ZoomShare = 1.5;

    /// <summary>The first window reaches to about this many of the nearest readings.</summary>
    private const int ReadingsAround = 6;

    /// <summary>The radius, in standard deviations, that holds 95% of a normal distribution in a plane.</summary>
    private static readonly double Radius95 = Math.Sqrt(-2 * Math.Log(0.05));

    public static List<SuspectedLeak> Find(GaussianProcess field, IReadOnlyList<SurveyReading> readings, MapArea area)
    {
        var noiseStd = Math.Sqrt(field.Kernel.NoiseVariance);
        var (background, level) = area.Levels(readings, noiseStd);
        var summits = Summits.Of(readings, field, level, value => Math.Max(DipShare * (value - background), DipNoiseStds * noiseStd));
        return [.. summits.Select(Locate).Where(leak => leak.Peak > level).OrderByDescending(leak => leak.Peak)];

        SuspectedLeak Locate(SurveyReading summit)
        {
            var aroundM = DistancesM(summit, readings).Order().Take(ReadingsAround).LastOrDefault(area.CellM);
            var rivalM = DistancesM(summit, summits).DefaultIfEmpty(double.MaxValue).Min();

            // A window that reached near another summit would find that one's flank.
            var reachM = Math.Min(Math.Max(aroundM, area.CellM), rivalM / 3);
            var rough = PeakNear(field, summit.AtM, reachM);
            return PeakNear(field, rough.AtM, Math.Min(reachM, ZoomShare * rough.SemiMajorM));
        }
    }

    /// <summary>To those of some readings that are elsewhere.</summary>
    private static IEnumerable<double> DistancesM(SurveyReading from, IEnumerable<SurveyReading> others) =>
        others.Select(other => other.AtM.DistanceTo(from.AtM)).Where(distanceM => distanceM > 0);

    private static SuspectedLeak PeakNear(GaussianProcess field, Vec2 centreM, double reachM)
    {
        var cellM = 2 * reachM / CellsAcross;
        var cells = new Bounds(centreM, centreM).Widened(reachM).Cells(cellM);
        var peaks = field.Draws(cells, Draws, new Random(field.Count)).Select(draw => cells[Array.IndexOf(draw, draw.Max())]).ToList();
        var atM = peaks.Aggregate((sum, peak) => sum + peak) / Draws;
        var offsets = peaks.ConvertAll(peak => peak - atM);

        // The eigenvalues of their covariance, with the variance of a point within one cell added.
        var xx = offsets.Average(d => d.X * d.X);
        var yy = offsets.Average(d => d.Y * d.Y);
        var xy = offsets.Average(d => d.X * d.Y);
        var middle = (xx + yy) / 2 + cellM * cellM / 12;
        var half = double.Hypot((xx - yy) / 2, xy);
        var angleDeg = double.RadiansToDegrees(Math.Atan2(2 * xy, xx - yy) / 2);
        var semiMajorM = Radius95 * Math.Sqrt(middle + half);
        var semiMinorM = Radius95 * Math.Sqrt(middle - half);
        return new SuspectedLeak(atM, field.Means(atM)[0], semiMajorM, semiMinorM, angleDeg);
    }
}
