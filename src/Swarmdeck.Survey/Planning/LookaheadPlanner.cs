using Swarmdeck.Contracts;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// Takes the first step of the run of samples that learns most for each second. A sample is worth the chance of a leak that it would
/// rule out or reveal, and its expected improvement on the nearest warm summit.
/// </summary>
/// <param name="confidence">A size is searched for until a leak of it would have shown with this probability.</param>
internal sealed class LookaheadPlanner(Worksite site, LeakPrior prior, double confidence, int seed) : ISurveyPlanner
{
    /// <summary>A peak is located when no sample is expected to beat its summit by this share.</summary>
    private const double LeastImprovement = 0.01;

    /// <summary>The random points tried round a site before one climb. The box is small, so few are needed.</summary>
    private const int RefiningWarmUps = 16;

    /// <summary>
    /// With time to spare, the sought size is made smaller by √2 at a time, which about doubles the samples, up to this often.
    /// </summary>
    private const int MostShrinkings = 6;

    public Leg? Next(Knowledge known)
    {
        var search = new TetherSearch(site, known.TetherM, known.Blocked);
        var clearance = new Clearance(prior, site.Settings, known.Readings);
        var model = new LogRiseModel(known.Readings, clearance.Baseline, site.Settings);
        var paths = known.Candidates(site.Place, search);
        var pointsM = Array.ConvertAll(paths, path => site.Place.VerticesM[path.Vertex]);
        var soughtRise = site.Settings.Leak.LeastRise;
        var sensitivities = pointsM.Zip(model.Rises(pointsM), (atM, rise) => clearance.SensitivityAt(atM, rise, soughtRise)).ToArray();
        var suspects = SuspectsOf(clearance, sensitivities, known.HasTimeToSpare);
        var improvements = model.Improvements(pointsM);
        var useful = new List<SampleCandidate>();
        for (var i = 0; i < paths.Length; i++)
        {
            var improvement = improvements[i] < LeastImprovement ? 0 : improvements[i];
            var seen = suspects.SeenFrom(sensitivities[i]);
            if (improvement > 0 || seen.AsSpan().ContainsAnyExcept(0UL))
                useful.Add(new SampleCandidate(paths[i], pointsM[i], seen, improvement));
        }

        if (useful.Count == 0)
            return null;

        var first = new SampleRunSearch(site.Settings, suspects, useful, search.Now).FirstOfBest();
        var offLattice = site.Place.IsOpen && first.Improvement > 0 ? Refined(first.AtM, model, search, known.Readings.Count) : null;
        return Leg.ToEndOf(offLattice ?? search.PointsOf(first.Path));
    }

    /// <summary>The leaks of the largest size that is still worth searching for, and those larger.</summary>
    private Suspects SuspectsOf(Clearance clearance, LeakSensitivity[] sensitivities, bool hasTimeToSpare)
    {
        var leak = site.Settings.Leak;
        var shrinkings = hasTimeToSpare ? MostShrinkings : 0;
        var sizesM = Enumerable.Range(0, shrinkings + 1).Select(step => leak.SmallestSpreadM / double.Exp2(step / 2.0));
        var finestM = sizesM.Last();
        var open = Enumerable.Range(0, clearance.PointsM.Length).Where(point => clearance.HiddenM[point] > finestM).ToArray();
        var findableM = new float[clearance.PointsM.Length];
        var openM = Array.ConvertAll(open, point => clearance.PointsM[point]);
        foreach (var (point, hiddenM) in open.Zip(LeakSensitivity.HiddenM(openM, sensitivities)))
            findableM[point] = hiddenM;
        return new Suspects(clearance, findableM, sizesM.Where(IsWorthSeeking).Max(sizeM => (double?)sizeM), leak.LargestSpreadM);

        // A leak could hide on the flank of another, so what could be settled there counts, as well as what has been searched elsewhere.
        bool IsWorthSeeking(double sizeM)
        {
            var findable = open.Count(point => clearance.HiddenM[point] > sizeM && findableM[point] <= sizeM);
            return findable > (1 - confidence) * findableM.Length
                || (findable > 0 && sizeM == leak.SmallestSpreadM && clearance.Searched < confidence);
        }
    }

    /// <summary>In an open area, algorithm 3 finds the best point among those that count as this site.</summary>
    private List<Vec2>? Refined(Vec2 siteM, LogRiseModel model, TetherSearch search, int round)
    {
        var box = new Bounds(siteM, siteM).Widened(site.Place.SpacingM / 3);
        var ranked = ContinuousSearch.Ranked(model.Improvements, box, RefiningWarmUps, climbs: 1, new Random(seed ^ round));
        return ranked.Select(search.ToPoint).FirstOrDefault(tether => tether is not null);
    }
}
