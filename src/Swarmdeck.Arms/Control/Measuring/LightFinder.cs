using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Control.Measuring;

/// <summary>A robot's light, averaged over the frames in which it was seen.</summary>
internal readonly record struct Light(Vec2 MeanMm, int Frames);

/// <summary>Tells the robots' lights from reflections, over the frames of one look after another.</summary>
/// <remarks>
/// A robot's light is the spot nearest to where it should be. That is a reflection if one lies nearer, or if the light is missing from a
/// frame, and two things guard against it. A spot that was seen where no robot could be is remembered, and passed over from then on. And
/// of a robot's nearest spots in several frames, only those that agree with the nearest of all are averaged.
/// </remarks>
/// <param name="searchMm">How far from its expected place a light is looked for.</param>
internal sealed class LightFinder(double searchMm)
{
    /// <summary>A reflection is forgotten after this many looks without it, which is more than dropped spots account for.</summary>
    private const int LooksRemembered = 3;

    private readonly List<Reflection> reflections = [];

    // Of this look: by robot, where it should be and its nearest spot in each frame; and the last frame's spots that are near none.
    private IReadOnlyList<Vec2?> expectedMm = [];
    private List<Vec2>[] sightingsMm = [];
    private List<Vec2> straysMm = [];

    /// <summary>Two spots this near each other, in different frames, are one light.</summary>
    public double SameMm { get; set; }

    /// <param name="placesMm">By robot: where its light should be; null if that is unknown.</param>
    public void BeginLook(IReadOnlyList<Vec2?> placesMm)
    {
        expectedMm = placesMm;
        sightingsMm = [.. placesMm.Select(_ => new List<Vec2>())];
        straysMm = [];
    }

    public void AddFrame(List<Vec2> spotsMm)
    {
        var grid = new PointGrid(spotsMm, searchMm);
        var near = new List<int>();
        var reflected = new HashSet<int>();
        foreach (var reflection in reflections)
        {
            // Only one spot, as a robot's light may have come to lie beside it.
            grid.FindWithin(reflection.AtMm, SameMm, near);
            if (near.Count > 0 && reflected.Add(near.MinBy(spot => spotsMm[spot].DistanceTo(reflection.AtMm))))
                reflection.LooksMissed = 0;
        }

        var explained = new HashSet<int>(reflected);
        foreach (var (robot, place) in expectedMm.Index())
        {
            if (place is not { } placeMm)
                continue;
            grid.FindWithin(placeMm, searchMm, near);
            near.RemoveAll(reflected.Contains);
            explained.UnionWith(near);
            if (near.Count > 0)
                sightingsMm[robot].Add(near.Select(spot => spotsMm[spot]).MinBy(placeMm.DistanceTo));
        }

        straysMm = [.. spotsMm.Where((_, spot) => !explained.Contains(spot))];
    }

    /// <summary>With no frames if it has not been seen.</summary>
    public Light LightOf(int robot)
    {
        var sightings = sightingsMm[robot];
        if (sightings.Count == 0)
            return default;

        var nearestMm = sightings.MinBy(expectedMm[robot]!.Value.DistanceTo);
        var agreeing = sightings.FindAll(spotMm => spotMm.DistanceTo(nearestMm) <= SameMm);
        return new Light(agreeing.Aggregate((sum, spotMm) => sum + spotMm) / agreeing.Count, agreeing.Count);
    }

    /// <param name="couldBeLostLight">Whether a robot that was not found can reach a place.</param>
    public void EndLook(Func<Vec2, bool> couldBeLostLight)
    {
        reflections.RemoveAll(reflection => ++reflection.LooksMissed > LooksRemembered);
        reflections.AddRange(straysMm.Where(strayMm => !couldBeLostLight(strayMm)).Select(strayMm => new Reflection(strayMm)));
    }

    private sealed class Reflection(Vec2 atMm)
    {
        public Vec2 AtMm => atMm;

        public int LooksMissed { get; set; }
    }
}
