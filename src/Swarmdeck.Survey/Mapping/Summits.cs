using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Mapping;

/// <summary>Tells separate hot spots from the flanks of one.</summary>
internal static class Summits
{
    /// <summary>These three bound the work: the summits reported, the higher readings tried for each, and the points between.</summary>
    private const int Most = 20;

    private const int NeighboursTried = 3;
    private const int StepsBetween = 8;

    /// <summary>The lowest reading is about three standard deviations under the background, and the highest as far over it.</summary>
    private const double BackgroundSpanStds = 6;

    /// <summary>The reading far from any leak: as set, or the median of those that noise alone could part from the lowest.</summary>
    public static double Background(IReadOnlyList<SurveyReading> readings, SurveySettings settings)
    {
        if (settings.Background is not null || readings.Count == 0)
            return settings.Background ?? 0;
        var ceiling = readings.Min(reading => reading.Value) + BackgroundSpanStds * settings.NoiseStd;
        return readings.Select(reading => reading.Value).Where(value => value <= ceiling).Median();
    }

    /// <summary>The readings above a level from which the field dips on the way to each higher one near by; highest first.</summary>
    /// <param name="dip">How deep a dip must be to count, for a reading of a given value.</param>
    public static List<SurveyReading> Of(IEnumerable<SurveyReading> readings, GaussianProcess field, double level, Func<double, double> dip)
    {
        var high = readings.Where(reading => reading.Value > level).OrderByDescending(reading => reading.Value).ToList();
        return [.. high.Where(StandsAlone).Take(Most)];

        bool StandsAlone(SurveyReading reading, int rank)
        {
            var nearestHigher = high.Take(rank).OrderBy(higher => higher.AtM.DistanceTo(reading.AtM)).Take(NeighboursTried);
            return nearestHigher.All(higher => Dips(reading, higher));
        }

        bool Dips(SurveyReading from, SurveyReading to)
        {
            var betweenM = Enumerable.Range(0, StepsBetween).Select(step => Vec2.Lerp(from.AtM, to.AtM, (double)step / StepsBetween));
            var profile = field.Means([.. betweenM]);
            return profile.Min() < profile[0] - dip(from.Value);
        }
    }
}
