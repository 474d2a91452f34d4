using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Buffer;
using NetTopologySuite.Operation.Distance;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Simplify;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Model;

/// <summary>The part of a site that is known to be free of walls, fixed obstacles and keep-out areas.</summary>
public sealed class Floor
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

    /// <summary>Whether the map says nothing of a point, as against showing a wall there.</summary>
    public Func<Vec2, bool> IsUnmapped { get; init; } = _ => false;

    /// <summary>The area along a line, which ends square at the line's ends.</summary>
    public static Geometry Strip(IEnumerable<Vec2> corners, double widthM)
    {
        var sharp = new BufferParameters { EndCapStyle = EndCapStyle.Flat, JoinStyle = JoinStyle.Mitre };
        return new LineString([.. corners.Select(CoordinateOf)]).Buffer(widthM / 2, sharp);
    }

    /// <summary>The area within the first ring and outside the others, mended if it crosses itself.</summary>
    public static Geometry Polygon(params IEnumerable<Vec2[]> rings)
    {
        var closed = rings.Select(ring => new LinearRing([.. ring.Append(ring[0]).Select(CoordinateOf)])).ToArray();
        return GeometryFixer.Fix(new Polygon(closed[0], closed[1..]));
    }

    public static Geometry Without(IEnumerable<Geometry> floors, IEnumerable<Geometry> obstacles)
    {
        var whole = OverlayNGRobust.Union(floors) ?? NetTopologySuite.Geometries.Polygon.Empty;
        var blocked = obstacles.ToList();
        Checkpoint.Pass();
        return blocked.Count == 0 ? whole : OverlayNGRobust.Overlay(whole, OverlayNGRobust.Union(blocked), OverlayNG.DIFFERENCE);
    }

    public static Floor Between(IEnumerable<Geometry> floors, IEnumerable<Geometry> obstacles) => new(Without(floors, obstacles));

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

    /// <summary>
    /// The first of the points every 5 cm along a way, or of 2,000 on a long one, of which something is true; null if none.
    /// </summary>
    public static Vec2? FirstAlong(Segment way, Func<Vec2, bool> isSought)
    {
        var steps = (int)Math.Clamp(way.From.DistanceTo(way.To) / 0.05, 1, 2000);
        var points = Enumerable.Range(0, steps + 1).Select(step => Vec2.Lerp(way.From, way.To, (double)step / steps));
        return points.Where(isSought).Cast<Vec2?>().FirstOrDefault();
    }

    public bool Holds(Vec2 point) => inside.Locate(CoordinateOf(point)) == Location.Interior;

    /// <summary>Whether a disc can sweep along the segment.</summary>
    public bool Admits(Segment way, double radiusM)
    {
        Checkpoint.Pass();
        return Holds(way.From) && !walls.IsWithinDistance(ShapeOf(way), radiusM);
    }

    /// <summary>The point of a way that is nearest to a wall, and how near that is.</summary>
    public (Vec2 AtM, double ClearM) TightestOn(Segment way)
    {
        var nearest = walls.NearestPoints(ShapeOf(way));
        return (new Vec2(nearest[1].X, nearest[1].Y), nearest[0].Distance(nearest[1]));
    }

    private static Coordinate CoordinateOf(Vec2 point) => new(point.X, point.Y);

    private static Geometry ShapeOf(Segment way) =>
        way.From == way.To ? new Point(CoordinateOf(way.From)) : new LineString([CoordinateOf(way.From), CoordinateOf(way.To)]);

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
