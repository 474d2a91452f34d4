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

    /// <summary>Each high reading is compared with all that are higher, so this bounds the time that a large map takes.</summary>
    private const int MostHigh = 500;

    /// <summary>A leak's patch reaches to this many times its furthest warm reading, so that it has a cool rim.</summary>
    private const double PatchShare = 1.2;

    /// <summary>The radius, in standard deviations, that holds 95% of a normal distribution in a plane.</summary>
    private static readonly double Radius95 = Math.Sqrt(-2 * Math.Log(0.05));

    public static List<SuspectedLeak> Find(IField field, IReadOnlyList<SurveyReading> readings, MapArea area)
    {
        var levels = area.LevelsOf(readings, Math.Sqrt(field.Kernel.NoiseVariance));
        var high = Thinned([.. readings.Where(reading => levels.RiseOf(reading) > levels.SuspectRise)], area.CellM);
        var summits = Summits.Of(high, field, reading => Math.Max(DipShare * levels.RiseOf(reading), DipNoiseStds * levels.NoiseStd));
        summits.RemoveAll(summit => levels.RiseOf(summit) < levels.FirmRise && !IsPartedFromHigher(summit, readings, levels));
        var leaks = summits.Select(Locate).OfType<SuspectedLeak>().ToList();
        var shoulders = area.IsPlace ? leaks.Select(ShoulderOf).OfType<SuspectedLeak>() : [];
        return [.. leaks.Concat(shoulders).OrderByDescending(leak => leak.Peak)];

        // Only a peak that has its warm patch to itself is tried.
        SuspectedLeak? ShoulderOf(SuspectedLeak leak)
        {
            var own = readings.Where(reading => leaks.MinBy(one => one.AtM.DistanceTo(reading.AtM)) == leak).ToList();
            var warm = own.Where(reading => levels.RiseOf(reading) > Math.Max(levels.SuspectRise, DipShare * RiseOf(leak)));
            var reachM = PatchShare * warm.Select(reading => reading.AtM.DistanceTo(leak.AtM)).DefaultIfEmpty().Max();
            var rises = own.Where(reading => reading.AtM.DistanceTo(leak.AtM) <= reachM)
                .Select(reading => reading with { Value = levels.RiseOf(reading) });
            var hasRival = leaks.Exists(other => other != leak && other.AtM.DistanceTo(leak.AtM) < reachM);
            if (hasRival || Deblender.SecondNear(leak.AtM, rises, levels) is not var (atM, spreadM))
                return null;

            var second = new SuspectedLeak(atM, field.Means(atM)[0], spreadM, spreadM, 0);
            return second with { Faint = RiseOf(second) < levels.FirmRise };
        }

        double RiseOf(SuspectedLeak leak) => leak.Peak - levels.BackgroundAt(leak.AtM);

        SuspectedLeak? Locate(SurveyReading summit)
        {
            var aroundM = DistancesM(summit, readings).Order().Take(ReadingsAround).LastOrDefault(area.CellM);
            var rivalM = DistancesM(summit, summits).DefaultIfEmpty(double.MaxValue).Min();

            // A window that reached near another summit would find that one's flank.
            var reachM = Math.Min(Math.Max(aroundM, area.CellM), rivalM / 3);
            var rough = PeakNear(field, summit.AtM, reachM);
            var leak = PeakNear(field, rough.AtM, Math.Min(reachM, ZoomShare * rough.SemiMajorM));

            // A map that is fitted to strong leaks can put a faint one anywhere near, and its reading is then the better guide.
            if (RiseOf(leak) <= levels.SuspectRise && area.IsPlace)
                leak = new SuspectedLeak(summit.AtM, summit.Value, reachM, reachM, 0);
            return RiseOf(leak) > levels.SuspectRise ? leak with { Faint = RiseOf(leak) < levels.FirmRise } : null;
        }
    }

    /// <summary>Of very many readings, the highest in each cell of the map, and of those the highest.</summary>
    private static IEnumerable<SurveyReading> Thinned(List<SurveyReading> high, double cellM)
    {
        if (high.Count <= MostHigh)
            return high;

        var highestFirst = high.OrderByDescending(reading => reading.Value);
        return highestFirst.DistinctBy(reading => (Math.Floor(reading.AtM.X / cellM), Math.Floor(reading.AtM.Y / cellM))).Take(MostHigh);
    }

    /// <summary>
    /// Between readings that are far apart the map sags to its mean, which makes a summit of any faint reading on a leak's skirt. So a
    /// faint one needs a lower reading on the way to the nearest higher.
    /// </summary>
    private static bool IsPartedFromHigher(SurveyReading summit, IReadOnlyList<SurveyReading> readings, Levels levels)
    {
        var warmer = readings.Where(other => other.Value > summit.Value && levels.RiseOf(other) > levels.SuspectRise);
        if (warmer.MinBy(other => other.AtM.DistanceTo(summit.AtM)) is not { } higher)
            return true;

        var between = readings.Where(other => (other.AtM - summit.AtM).Dot(other.AtM - higher.AtM) < 0);
        return between.Any(other => levels.RiseOf(other) < levels.RiseOf(summit) - DipNoiseStds * levels.NoiseStd);
    }

    /// <summary>To those of some readings that are elsewhere.</summary>
    private static IEnumerable<double> DistancesM(SurveyReading from, IEnumerable<SurveyReading> others) =>
        others.Select(other => other.AtM.DistanceTo(from.AtM)).Where(distanceM => distanceM > 0);

    private static SuspectedLeak PeakNear(IField field, Vec2 centreM, double reachM)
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
