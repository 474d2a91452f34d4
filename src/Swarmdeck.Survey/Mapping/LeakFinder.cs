using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Mapping;

/// <summary>Finds the peaks of a fitted field, and how sure each one's place is from where fields drawn from the posterior peak.</summary>
internal static class LeakFinder
{
    private const int CellsAcross = 13;
    private const int Draws = 200;

    /// <summary>The first window reaches to about this many of the nearest readings.</summary>
    private const int ReadingsAround = 6;

    /// <summary>The radius, in standard deviations, that holds 95% of a normal distribution in a plane.</summary>
    private static readonly double Radius95 = Math.Sqrt(-2 * Math.Log(0.05));

    public static List<SuspectedLeak> Find(GaussianProcess field, IReadOnlyList<SurveyReading> readings, Backdrop backdrop)
    {
        var noiseStd = Math.Sqrt(field.Kernel.NoiseVariance);
        var (background, level) = backdrop.Levels(readings, noiseStd);
        var summits = Summits.Of(readings, field, level, value => Math.Max(0.1 * (value - background), 2 * noiseStd));
        return [.. summits.Select(Locate).Where(leak => leak.Peak > level).OrderByDescending(leak => leak.Peak)];

        SuspectedLeak Locate(SurveyReading summit)
        {
            var aroundM = readings.Select(reading => reading.AtM.DistanceTo(summit.AtM)).Where(distanceM => distanceM > 0).Order()
                .Take(ReadingsAround).LastOrDefault(backdrop.CellM);
            var rivalM = summits.Select(other => other.AtM.DistanceTo(summit.AtM))
                .Where(distanceM => distanceM > 0).DefaultIfEmpty(double.MaxValue).Min();
            var reachM = Math.Min(Math.Max(aroundM, backdrop.CellM), rivalM / 3);
            var rough = PeakNear(field, summit.AtM, reachM);
            return PeakNear(field, rough.AtM, Math.Min(reachM, 1.5 * rough.SemiMajorM));
        }
    }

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
