using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files.GeoJson;

public enum GeoJsonShape
{
    Point,
    Line,
    Polygon,
}

/// <summary>
/// One point, line or polygon. Its positions are read when they are asked for, so a geometry that nobody wants refuses no file. A
/// height is ignored. The methods throw an <see cref="InputException"/> that names the place in the file.
/// </summary>
public sealed class GeoJsonGeometry
{
    private readonly JsonElement coordinates;

    internal GeoJsonGeometry(GeoJsonShape shape, JsonElement coordinates, string path)
    {
        Shape = shape;
        this.coordinates = coordinates;
        Path = path;
    }

    public GeoJsonShape Shape { get; }

    /// <summary>Of its coordinates in the file, for messages.</summary>
    public string Path { get; }

    /// <summary>It has no coordinates, as the edge of a route graph that only names its nodes.</summary>
    public bool IsEmpty => !coordinates.Items().Any();

    /// <summary>The position of a point.</summary>
    public Vec2 Point() => Position(coordinates, Path);

    /// <summary>
    /// The two or more positions of a line. Nav2's tools have written those as a MultiLineString's are, in one list more.
    /// </summary>
    public Vec2[] Line()
    {
        var isNested = ListAt(coordinates, Path) is [var only] && only.Items().FirstOrDefault().ValueKind == JsonValueKind.Array;
        return isNested ? Positions(coordinates[0], $"{Path}[0]", fewest: 2) : Positions(coordinates, Path, fewest: 2);
    }

    /// <summary>The outline of a polygon, then its holes, as they are drawn: a ring may lack the last position that closes it.</summary>
    public Vec2[][] Rings()
    {
        var rings = ListAt(coordinates, Path);
        if (rings.Count == 0)
            throw new InputException($"{Path} must have an outline.");
        return [.. rings.Select((ring, index) => Positions(ring, $"{Path}[{index}]", fewest: 3))];
    }

    /// <summary>As <see cref="Rings"/>, but each ends where it begins.</summary>
    public Vec2[][] ClosedRings() => Array.ConvertAll(Rings(), ring => ring[0] == ring[^1] ? ring : [.. ring, ring[0]]);

    private static List<JsonElement> ListAt(JsonElement list, string path)
    {
        if (list.ValueKind != JsonValueKind.Array)
            throw new InputException($"{path} must be a list.");
        return [.. list.EnumerateArray()];
    }

    private static Vec2[] Positions(JsonElement list, string path, int fewest)
    {
        var positions = ListAt(list, path);
        if (positions.Count < fewest)
            throw new InputException($"{path} must have at least {fewest} positions.");
        return [.. positions.Select((position, index) => Position(position, $"{path}[{index}]"))];
    }

    private static Vec2 Position(JsonElement position, string path)
    {
        if (ListAt(position, path) is not [var x, var y, ..])
            throw new InputException($"{path} must be two numbers, [x, y].");
        return new Vec2(Coordinate(x, path, axis: 0), Coordinate(y, path, axis: 1));
    }

    private static double Coordinate(JsonElement given, string path, int axis) =>
        given.Number()
        ?? throw new InputException($"{path}[{axis}] must be a number, not {Notes.Quote(given.Text() ?? given.GetRawText())}.");
}
