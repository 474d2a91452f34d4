using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>A method of choosing samples. Its choice depends only on what it is given, so a survey can go on after a restart.</summary>
internal interface ISurveyPlanner
{
    /// <summary>Null when no sample is worth taking.</summary>
    Leg? Next(Knowledge known);
}

/// <summary>A drive, and the samples on it.</summary>
/// <param name="TetherM">How the tether lies at its end.</param>
/// <param name="Stops">The points of that tether at which to sample, in order.</param>
internal sealed record Leg(IReadOnlyList<Vec2> TetherM, IReadOnlyList<int> Stops)
{
    public static Leg ToEndOf(IReadOnlyList<Vec2> tetherM) => new(tetherM, [tetherM.Count - 1]);
}

/// <summary>What a survey has learned, and where its rover is.</summary>
internal sealed record Knowledge(IReadOnlyList<SurveyReading> Readings, IReadOnlyList<Vec2> TetherM, IReadOnlyList<Segment> Blocked)
{
    /// <summary>Whether the survey has a budget of time, to spend on more than it was asked to find.</summary>
    public bool HasTimeToSpare { get; init; }

    /// <summary>For each vertex, whether it is a site with no reading yet.</summary>
    public bool[] Unsampled(Place place)
    {
        var unsampled = new bool[place.VerticesM.Length];
        foreach (var site in place.Sites)
            unsampled[site] = true;
        var nearM = place.IsOpen ? place.SpacingM / 2 : Place.ToleranceM;
        foreach (var vertex in Readings.SelectMany(reading => place.VerticesNear(reading.AtM, nearM)))
            unsampled[vertex] = false;
        return unsampled;
    }

    /// <summary>The sites with no reading yet that a search reaches.</summary>
    public TetherPath[] Candidates(Place place, TetherSearch search)
    {
        var unsampled = Unsampled(place);
        return [.. place.Sites.Where(site => unsampled[site]).Select(search.To).OfType<TetherPath>()];
    }
}
