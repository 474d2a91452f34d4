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
    private const int MostCorners = 200_000;

    private readonly IndexedFacetDistance walls;
    private readonly IndexedPointInAreaLocator inside;

    public Floor(Geometry area)
    {
        if (area.Area <= 0)
            throw new InputException("The site has no free floor.");
        if (area.NumPoints > MostCorners)
            throw new InputTooLargeException($"The site's walls have more than the limit of {MostCorners} corners.");
        Area = GeometryFactory.Floating.BuildGeometry(PolygonExtracter.GetPolygons(area));
        walls = new IndexedFacetDistance(Area);
        inside = new IndexedPointInAreaLocator(Area);
        Rings = [.. PolygonExtracter.GetPolygons(Area).Cast<Polygon>().SelectMany(polygon => polygon.Holes.Prepend(polygon.Shell))
            .Select(ring => Array.ConvertAll(ring.Coordinates, corner => new Vec2(Math.Round(corner.X, 3), Math.Round(corner.Y, 3))))];
    }

    public Geometry Area { get; }

    public IReadOnlyList<Vec2[]> Rings { get; }

    /// <summary>The area within the first ring and outside the others, mended if it crosses itself.</summary>
    public static Geometry Polygon(params IEnumerable<Vec2[]> rings)
    {
        var closed = rings.Select(ring =>
            new LinearRing([.. ring.Append(ring[0]).Select(corner => new Coordinate(corner.X, corner.Y))])).ToArray();
        return GeometryFixer.Fix(new Polygon(closed[0], closed[1..]));
    }

    public static Floor Between(IEnumerable<Geometry> floors, IEnumerable<Geometry> obstacles) =>
        new(obstacles.ToList() is { Count: > 0 } all
            ? OverlayNGRobust.Overlay(OverlayNGRobust.Union(floors), OverlayNGRobust.Union(all), OverlayNG.DIFFERENCE)
            : OverlayNGRobust.Union(floors));

    /// <summary>The free cells as an area whose bottom left corner is at the origin.</summary>
    public static Geometry OfCells(CellMap map, double cellM)
    {
        // Runs that repeat from row to row make one rectangle, which leaves the union far less to do.
        var boxes = new List<Geometry>();
        var open = new Dictionary<(int Left, int Right), int>();
        for (var y = 0; y <= map.Height; y++)
        {
            var runs = new Dictionary<(int Left, int Right), int>();
            for (int x = 0, left = 0; x <= map.Width; x++)
            {
                if (map.IsFree(x, y))
                    continue;
                if (x > left)
                    runs[(left, x)] = open.Remove((left, x), out var top) ? top : y;
                left = x + 1;
            }

            boxes.AddRange(open.Select(run =>
                GeometryFactory.Floating.ToGeometry(new Envelope(run.Key.Left, run.Key.Right, map.Height - y, map.Height - run.Value))));
            open = boxes.Count <= MostCorners / 4
                ? runs
                : throw new InputTooLargeException("The map is too speckled to trace. Clean it first.");
        }

        return boxes.Count == 0
            ? throw new InputException("The map has no free cells.")
            : AffineTransformation.ScaleInstance(cellM, cellM)
                .Transform(DouglasPeuckerSimplifier.Simplify(OverlayNGRobust.Union(boxes), 0));
    }

    /// <summary>Whether a disc can sweep along the segment.</summary>
    public bool Admits(Segment way, double radiusM)
    {
        var from = new Coordinate(way.From.X, way.From.Y);
        var to = new Coordinate(way.To.X, way.To.Y);
        return inside.Locate(from) == Location.Interior
            && !walls.IsWithinDistance(way.From == way.To ? new Point(from) : new LineString([from, to]), radiusM);
    }
}
