using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>The areas of a site's GeoJSON. A polygon without a role is judged by what else its level holds.</summary>
internal sealed class GeoJsonFloor(SiteNotes notes)
{
    /// <summary>Where no floor is drawn, it reaches this far beyond everything that is.</summary>
    private const double SurroundM = 3;

    /// <summary>No site is smaller than this in metres, and none is as large in degrees.</summary>
    private const double SmallestSiteM = 0.5;

    public List<Geometry> Floors { get; } = [];

    public List<Geometry> Obstacles { get; } = [];

    public List<Geometry> AreasWithoutRole { get; } = [];

    /// <summary>Null where the file has no area at all.</summary>
    /// <param name="marksM">The ends of lanes, and all points.</param>
    public Floor? Finish(IEnumerable<Vec2> marksM)
    {
        var marks = Enumerable.Range(0, Math.Max(1, notes.Levels.Count)).Select(_ => new Envelope()).ToArray();
        foreach (var point in marksM)
            marks[notes.Levels.IndexAt(point)].ExpandToInclude(point.X, point.Y);

        var extents = marks.Select(ExtentOf).ToList();
        if (extents.Max(extent => extent.Diameter) < SmallestSiteM)
        {
            throw new InputException(
                "The site is empty, or under half a metre across. Coordinates must be metres on a plane, not degrees.");
        }
        if (Floors.Count + Obstacles.Count + AreasWithoutRole.Count == 0)
            return null;

        for (var level = 0; level < marks.Length; level++)
        {
            if (!extents[level].IsNull && !On(level, Floors).Any())
                Floors.Add(FindFloor(level, extents[level]));
        }

        var outlines = new Lazy<IndexedPointInAreaLocator[]>(() => [.. Floors.Select(floor => new IndexedPointInAreaLocator(floor))]);
        return new Floor(Floor.Without(Floors, Obstacles.Concat(AreasWithoutRole)))
        {
            IsUnmapped = point => outlines.Value.All(floor => floor.Locate(new Coordinate(point.X, point.Y)) == Location.Exterior),
        };
    }

    private IEnumerable<Geometry> On(int level, IEnumerable<Geometry> areas) =>
        areas.Where(area => area.Coordinate is { } corner && notes.Levels.IndexAt(new Vec2(corner.X, corner.Y)) == level);

    private Envelope ExtentOf(Envelope marks, int level)
    {
        var extent = marks.Copy();
        foreach (var area in On(level, Floors.Concat(Obstacles).Concat(AreasWithoutRole)))
            extent.ExpandToInclude(area.EnvelopeInternal);
        return extent;
    }

    /// <summary>A polygon without a role is the floor if it lies around all else, and otherwise an obstacle.</summary>
    private Geometry FindFloor(int level, Envelope extent)
    {
        if (On(level, AreasWithoutRole).MaxBy(area => area.Area) is { } largest && largest.EnvelopeInternal.Covers(extent))
        {
            AreasWithoutRole.Remove(largest);
            return largest;
        }

        notes.Note($"No polygon is the floor, so it is taken to reach {SurroundM} m beyond what is drawn.");
        extent.ExpandBy(SurroundM);
        return GeometryFactory.Floating.ToGeometry(extent);
    }
}
