using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// Takes the first step of the run of samples that learns most for each second. A sample is worth the chance of a leak that it would
/// rule out or reveal, and its expected improvement on the nearest warm summit.
/// </summary>
/// <param name="confidence">The search ends when a sought leak would have shown with this probability.</param>
internal sealed class LookaheadPlanner(Worksite site, HidingPlaces hiding, double confidence, int seed) : ISurveyPlanner
{
    /// <summary>A peak is located when no sample is expected to beat its summit by this share.</summary>
    private const double LeastImprovement = 0.01;

    /// <summary>The random points tried round a site before one climb. The box is small, so few are needed.</summary>
    private const int RefiningWarmUps = 16;

    public Leg? Next(Knowledge known)
    {
        var search = new TetherSearch(site, known.TetherM, known.Blocked);
        var model = new LogRiseModel(known.Readings, site.Settings);
        var open = hiding.Everywhere();
        foreach (var reading in known.Readings)
            hiding.RuleOut(open, hiding.ViewFrom(reading.AtM, reading.Value - model.Background));

        // A leak could hide on the flank of another, so what is left to rule out counts as well as what has been in sight.
        var candidates = CandidatesOf(known.Candidates(site.Place, search), model);
        var searching = hiding.Searched(known.Readings) < confidence || Findable(open, candidates) > 1 - confidence;
        var useful = candidates.FindAll(one => one.Improvement != 0 || (searching && hiding.Gain(open, one.View) > 0));
        if (useful.Count == 0)
            return null;

        var first = new SampleRunSearch(site.Settings, hiding, open, useful, search.Now).FirstOfBest();
        var offLattice = site.Place.IsOpen && first.Improvement > 0 ? Refined(first.AtM, model, search, known.Readings.Count) : null;
        return Leg.ToEndOf(offLattice ?? search.PointsOf(first.Path));
    }

    private List<SampleCandidate> CandidatesOf(TetherPath[] paths, LogRiseModel model)
    {
        var pointsM = Array.ConvertAll(paths, path => site.Place.VerticesM[path.Vertex]);
        var rises = model.Rises(pointsM);
        var improvements = model.Improvements(pointsM);
        var candidates = new List<SampleCandidate>(paths.Length);
        for (var i = 0; i < paths.Length; i++)
        {
            var improvement = improvements[i] < LeastImprovement ? 0 : improvements[i];
            candidates.Add(new SampleCandidate(paths[i], pointsM[i], hiding.ViewFrom(pointsM[i], rises[i]), improvement));
        }

        return candidates;
    }

    /// <summary>The probability of the leaks that would be settled if every candidate were sampled.</summary>
    private double Findable(double[] open, List<SampleCandidate> candidates)
    {
        var left = open.ToArray();
        foreach (var candidate in candidates)
            hiding.RuleOut(left, candidate.View);
        return hiding.Chance(open) - hiding.Chance(left);
    }

    /// <summary>In an open area, algorithm 3 finds the best point among those that count as this site.</summary>
    private List<Vec2>? Refined(Vec2 siteM, LogRiseModel model, TetherSearch search, int round)
    {
        var box = new Bounds(siteM, siteM).Widened(site.Place.SpacingM / 3);
        var ranked = ContinuousSearch.Ranked(model.Improvements, box, RefiningWarmUps, climbs: 1, new Random(seed ^ round));
        return ranked.Select(search.ToPoint).FirstOrDefault(tether => tether is not null);
    }
}
