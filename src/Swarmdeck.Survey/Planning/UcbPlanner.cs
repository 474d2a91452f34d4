using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// The paper's algorithms 2 and 3: go to the greatest utility, whatever the distance, and sample every new site on the way.
/// </summary>
/// <remarks>
/// The mean is scaled from its lowest to its highest, where the paper divides by the highest, because the zero of a temperature is
/// arbitrary. Until it meets a warm reading, that term follows noise.
/// </remarks>
internal sealed class UcbPlanner(Worksite site, SurveyWeights weights, RunningFit fit, int seed) : ISurveyPlanner
{
    /// <summary>The random points and the climbs of algorithm 3. Both trade the chance of missing the best point against time.</summary>
    private const int WarmUps = 400;

    private const int Climbs = 4;

    /// <summary>A prime that keeps the choices of neighbouring seeds apart.</summary>
    private const int SeedStride = 7919;

    private readonly Place place = site.Place;
    private readonly bool[] onSeam = Array.ConvertAll(site.Place.VerticesM, vertex => OnSeam(site.Place, vertex));

    public Leg? Next(Knowledge known)
    {
        var search = new TetherSearch(site, known.TetherM, known.Blocked);
        var candidates = known.Candidates(place, search);
        if (candidates.Length == 0)
            return null;

        // Ties, as before the first reading, fall at random.
        var random = new Random(unchecked(seed * SeedStride + known.Readings.Count));
        random.Shuffle(candidates);
        var process = fit.After(known.Readings);
        var estimates = Estimates(process, Array.ConvertAll(candidates, path => place.VerticesM[path.Vertex]));
        var utility = Normalised(estimates);
        if (place.IsOpen && Anywhere(known, search, UtilityAt, random) is { } spurred)
            return Leg.ToEndOf(spurred);

        var target = candidates.Index().MaxBy(one => utility(estimates[one.Index], onSeam[one.Item.Vertex])).Item;
        return place.IsOpen ? Leg.ToEndOf(search.PointsOf(target)) : SamplingOnTheWay(target, known, search);

        double[] UtilityAt(Vec2[] at) => [.. Estimates(process, at).Zip(at, (estimate, point) => utility(estimate, OnSeam(place, point)))];
    }

    private Leg SamplingOnTheWay(TetherPath target, Knowledge known, TetherSearch search)
    {
        var unsampled = known.Unsampled(place);
        var fromEntry = target.Back().Reverse().ToList();
        var stops = Enumerable.Range(0, fromEntry.Count).Where(point => unsampled[fromEntry[point].Vertex]);
        return new Leg(search.PointsOf(target), [.. stops]);
    }

    private static bool OnSeam(Place place, Vec2 pointM) => place.IsNearSeam(pointM, place.SpacingM / 2);

    /// <summary>Deviations cost far more than means, and are not worked out if they have no weight.</summary>
    private Estimate[] Estimates(GaussianProcess process, Vec2[] pointsM) =>
        weights.Uncertainty > 0 ? process.Predict(pointsM) : Array.ConvertAll(process.Means(pointsM), mean => new Estimate(mean, 0));

    /// <summary>The paper divides by the highest mean. We first take off the lowest, as the zero of a temperature means nothing.</summary>
    private Func<Estimate, bool, double> Normalised(Estimate[] estimates)
    {
        var lowest = estimates.Min(estimate => estimate.Mean);
        var range = Math.Max(estimates.Max(estimate => estimate.Mean) - lowest, 1e-6 * site.Settings.NoiseStd);
        var widest = Math.Max(estimates.Max(estimate => estimate.Std), 1e-6 * site.Settings.NoiseStd);
        return (estimate, seam) =>
            weights.Mean * (estimate.Mean - lowest) / range + weights.Uncertainty * estimate.Std / widest + (seam ? weights.Seam : 0);
    }

    /// <summary>Points beside a reading are left out, as algorithm 2 leaves out the vertices that it has sampled.</summary>
    private List<Vec2>? Anywhere(Knowledge known, TetherSearch search, Func<Vec2[], double[]> utility, Random random) =>
        ContinuousSearch.Ranked(utility, place.Bounds, WarmUps, Climbs, random)
            .Where(point => known.Readings.All(reading => reading.AtM.DistanceTo(point) > place.SpacingM / 2))
            .Select(search.ToPoint)
            .FirstOrDefault(tether => tether is not null);
}
