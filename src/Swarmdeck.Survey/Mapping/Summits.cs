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

    /// <summary>Those of some high readings from which the field dips on the way to each higher one near by; highest first.</summary>
    /// <param name="dip">How deep a dip must be to count, for a given reading.</param>
    public static List<SurveyReading> Of(IEnumerable<SurveyReading> readings, IField field, Func<SurveyReading, double> dip)
    {
        var high = readings.OrderByDescending(reading => reading.Value).ToList();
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
            return profile.Min() < profile[0] - dip(from);
        }
    }
}
