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

    public Leg? Next(Knowledge known)
    {
        var place = site.Place;
        var search = new TetherSearch(site, known.TetherM, known.Blocked);
        var scent = new Scent(known.Readings, site.Settings);
        var open = hiding.Everywhere();
        foreach (var reading in known.Readings)
            hiding.RuleOut(open, hiding.ViewFrom(reading.AtM, reading.Value - scent.Background));

        var lies = known.Candidates(place, search);
        var pointsM = Array.ConvertAll(lies, lie => place.VerticesM[lie.Vertex]);
        var rises = scent.Rises(pointsM);
        var improvements = scent.Improvements(pointsM);
        var prospects = lies.Select((lie, i) => new Prospect(
            lie, pointsM[i], hiding.ViewFrom(pointsM[i], rises[i]), improvements[i] < LeastImprovement ? 0 : improvements[i])).ToList();

        // A leak could hide on the flank of another, so what is left to rule out counts as well as what has been in sight.
        var searching = hiding.Searched(known.Readings) < confidence || Findable(open, prospects) > 1 - confidence;
        prospects.RemoveAll(prospect => prospect.Improvement == 0 && !(searching && hiding.Gain(open, prospect.View) > 0));
        if (prospects.Count == 0)
            return null;

        var first = new Beam(site.Settings, hiding, open, prospects, search.Now).FirstOfBest();
        var offLattice = place.IsOpen && first.Improvement > 0 ? Refined(first.AtM, scent, search, known.Readings.Count) : null;
        return Leg.ToEndOf(offLattice ?? search.PointsOf(first.Lie));
    }

    private double Findable(double[] open, List<Prospect> prospects)
    {
        var left = open.ToArray();
        foreach (var prospect in prospects)
            hiding.RuleOut(left, prospect.View);
        return hiding.Chance(open) - hiding.Chance(left);
    }

    /// <summary>In an open area, algorithm 3 finds the best point among those that count as this site.</summary>
    private List<Vec2>? Refined(Vec2 siteM, Scent scent, TetherSearch search, int round) => ContinuousSearch
        .Ranked(scent.Improvements, new Bounds(siteM, siteM).Widened(site.Place.SpacingM / 3),
            warmUps: 16, climbs: 1, new Random(seed ^ round))
        .Select(search.ToPoint)
        .FirstOrDefault(tether => tether is not null);
}
