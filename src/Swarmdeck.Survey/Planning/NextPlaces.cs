using Swarmdeck.Contracts;
using Swarmdeck.Survey.Mapping;

namespace Swarmdeck.Survey.Planning;

/// <summary>Where a person should sample next: where the map is least sure, and most of all where it is also high.</summary>
internal static class NextPlaces
{
    /// <summary>What uncertainty counts for where the map is lowest, against 1 more where it is highest.</summary>
    private const double LeastInterest = 0.5;

    /// <summary>The effort of each search where any point may be sampled. Both trade a better point against time.</summary>
    private const int WarmUps = 256;

    private const int Climbs = 2;

    /// <summary>Each choice is taken to read as the map expects, which lowers the uncertainty around it and spreads out the rest.</summary>
    public static List<Vec2> Choose(Chart chart, int count, CancellationToken cancellation)
    {
        if (count == 0)
            return [];

        var field = chart.Field;
        var area = chart.MapArea;
        var random = new Random(chart.Field.Count);
        var scale = chart.Scene.Map!.Estimate;
        var widest = Math.Max(chart.Scene.Map.Uncertainty.High, double.Epsilon);
        var chosen = new List<Vec2>();
        while (chosen.Count < count)
        {
            cancellation.ThrowIfCancellationRequested();
            var ranked = area.SitesM is { } sites
                ? sites.Zip(Utility(sites)).OrderByDescending(site => site.Second).Select(site => site.First)
                : ContinuousSearch.Ranked(Utility, area.Bounds, WarmUps, Climbs, random).Where(area.Covers);
            var apart = ranked.Where(point => chosen.TrueForAll(other => other.DistanceTo(point) > area.CellM));
            if (apart.Take(1).ToList() is not [var next])
                break;
            chosen.Add(next);
            field = field.With(new SurveyReading(next, field.Means(next)[0]));
        }

        return chosen;

        double[] Utility(Vec2[] at) => Array.ConvertAll(field.Predict(at), estimate =>
        {
            var height = Math.Max(0, estimate.Mean - scale.Low) / (scale.High - scale.Low);
            return estimate.Std / widest * (LeastInterest + height);
        });
    }
}
