using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Distance;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Simplify;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>The part of a site that is known to be free of walls, fixed obstacles and keep-out areas.</summary>
internal sealed class Floor
{
    /// <summary>Every corner goes to every viewer, in every scene.</summary>
    private const int MostCorners = 200_000;

    private readonly IndexedFacetDistance walls;
    private readonly IndexedPointInAreaLocator inside;

    public Floor(Geometry area)
    {
        if (area.Area <= 0)
            throw new InputException("The site has no free floor.");
        if (area.NumPoints > MostCorners)
            throw new InputTooLargeException($"The site's walls have more than the limit of {MostCorners} corners.");

        var polygons = PolygonExtracter.GetPolygons(area);
        Area = GeometryFactory.Floating.BuildGeometry(polygons);
        Parts = [.. polygons.Cast<Polygon>().Where(polygon => !polygon.IsEmpty).Select(RingsOf)];
        walls = new IndexedFacetDistance(Area);
        inside = new IndexedPointInAreaLocator(Area);
    }

    public Geometry Area { get; }

    /// <summary>Each connected part as its outline and then its holes, to the millimetre.</summary>
    public IReadOnlyList<Vec2[][]> Parts { get; }

    public IReadOnlyList<Vec2[]> Rings => [.. Parts.SelectMany(rings => rings)];

    /// <summary>The area within the first ring and outside the others, mended if it crosses itself.</summary>
    public static Geometry Polygon(params IEnumerable<Vec2[]> rings)
    {
        var closed = rings.Select(ring => new LinearRing([.. ring.Append(ring[0]).Select(CoordinateOf)])).ToArray();
        return GeometryFixer.Fix(new Polygon(closed[0], closed[1..]));
    }

    public static Floor Between(IEnumerable<Geometry> floors, IEnumerable<Geometry> obstacles)
    {
        var whole = OverlayNGRobust.Union(floors);
        var blocked = obstacles.ToList();
        if (blocked.Count == 0)
            return new Floor(whole);
        return new Floor(OverlayNGRobust.Overlay(whole, OverlayNGRobust.Union(blocked), OverlayNG.DIFFERENCE));
    }

    public static Floor Within(Obstacle bounds, IEnumerable<Obstacle> obstacles) =>
        Between([Polygon(bounds.CornersM)], obstacles.Select(obstacle => Polygon(obstacle.CornersM)));

    /// <summary>The free cells as an area whose bottom left corner is at the origin.</summary>
    public static Geometry OfCells(CellMap map, double cellM)
    {
        var boxes = BoxesOf(map);
        if (boxes.Count == 0)
            throw new InputException("The map has no free cells.");

        var withoutStraightCorners = DouglasPeuckerSimplifier.Simplify(OverlayNGRobust.Union(boxes), distanceTolerance: 0);
        return AffineTransformation.ScaleInstance(cellM, cellM).Transform(withoutStraightCorners);
    }

    public bool Holds(Vec2 point) => inside.Locate(CoordinateOf(point)) == Location.Interior;

    /// <summary>Whether a disc can sweep along the segment.</summary>
    public bool Admits(Segment way, double radiusM)
    {
        Checkpoint.Pass();
        var from = CoordinateOf(way.From);
        if (!Holds(way.From))
            return false;

        Geometry swept = way.From == way.To ? new Point(from) : new LineString([from, CoordinateOf(way.To)]);
        return !walls.IsWithinDistance(swept, radiusM);
    }

    private static Coordinate CoordinateOf(Vec2 point) => new(point.X, point.Y);

    private static Vec2[][] RingsOf(Polygon polygon) => [CornersOf(polygon.Shell), .. polygon.Holes.Select(CornersOf)];

    private static Vec2[] CornersOf(LinearRing ring) => Array.ConvertAll(ring.Coordinates, at => Roadmap.Key(new Vec2(at.X, at.Y)));

    /// <summary>Runs of free cells that repeat from row to row make one rectangle, which leaves the union far less to do.</summary>
    private static List<Geometry> BoxesOf(CellMap map)
    {
        var boxes = new List<Geometry>();
        var topsAbove = new Dictionary<(int Left, int Right), int>();

        // The row past the last has no runs, and so ends all that are open.
        for (var y = 0; y <= map.Height; y++)
        {
            var tops = new Dictionary<(int Left, int Right), int>();
            foreach (var run in map.FreeRuns(y))
                tops[run] = topsAbove.Remove(run, out var top) ? top : y;
            foreach (var ((left, right), top) in topsAbove)
                boxes.Add(GeometryFactory.Floating.ToGeometry(new Envelope(left, right, map.Height - y, map.Height - top)));

            if (4 * boxes.Count > MostCorners)
                throw new InputTooLargeException("The map is too speckled to trace. Clean it first.");
            topsAbove = tops;
        }
        return boxes;
    }
}
