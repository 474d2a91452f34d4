using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

internal enum Shape
{
    Point,
    Line,
    Polygon,
}

/// <summary>One simple geometry of a GeoJSON file.</summary>
/// <param name="Parts">A point or a line has one; a polygon has its outline, then its holes.</param>
/// <param name="Role">From the feature's properties, in lower case.</param>
internal sealed record Feature(Shape Shape, Vec2[][] Parts, string Role, bool Sampled);

/// <summary>Reads GeoJSON (RFC 7946) into simple geometries. Keys that we do not know are ignored.</summary>
internal sealed class GeoJsonFeatures
{
    private const int MostPositions = 10_000;
    private const double LargestCoordinate = 1e8;

    private static readonly string[] RoleKeys = ["role", "type", "kind", "name"];
    private static readonly string[] Roles = ["entry", "seam", "obstacle"];

    private readonly List<Feature> features = [];
    private int positions;

    public static List<Feature> Read(string text)
    {
        var reader = new GeoJsonFeatures();
        reader.Visit(StrictJson.Parse(text.TrimStart('\uFEFF'), "The layout"), "layout", "", sampled: true);
        return reader.features;
    }

    private static JsonElement Member(JsonElement element, string key) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out var member) ? member : default;

    /// <summary>Attribute tables change the case of their keys, and hold booleans as numbers or text.</summary>
    private static string Property(JsonElement feature, string key)
    {
        if (Member(feature, "properties") is not { ValueKind: JsonValueKind.Object } all)
            return "";
        return all.EnumerateObject().Where(one => one.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
            .Select(one => one.Value.ToString().Trim().ToLowerInvariant()).FirstOrDefault("");
    }

    private static List<(JsonElement Item, string Path)> Items(JsonElement list, string path) => list.ValueKind == JsonValueKind.Array
        ? [.. list.EnumerateArray().Select((item, index) => (item, $"{path}[{index}]"))]
        : throw new InputException($"{path} must be a list.");

    private void Visit(JsonElement element, string path, string role, bool sampled)
    {
        var type = Member(element, "type").ToString();
        var coordinates = Member(element, "coordinates");
        var within = $"{path}.coordinates";
        switch (type)
        {
            case "FeatureCollection" or "GeometryCollection":
                var key = type == "FeatureCollection" ? "features" : "geometries";
                Items(Member(element, key), $"{path}.{key}").ForEach(part => Visit(part.Item, part.Path, role, sampled));
                break;
            case "Feature" when Member(element, "geometry") is { ValueKind: not JsonValueKind.Null } geometry:
                role = RoleKeys.Select(name => Property(element, name)).FirstOrDefault(Roles.Contains, "");
                Visit(geometry, $"{path}.geometry", role, Property(element, "sample") is not ("false" or "0" or "no"));
                break;
            case "Feature":
                break;
            case "Point" or "LineString" or "Polygon":
                Add(type, coordinates, within);
                break;
            case "MultiPoint" or "MultiLineString" or "MultiPolygon":
                Items(coordinates, within).ForEach(part => Add(type["Multi".Length..], part.Item, part.Path));
                break;
            default:
                throw new InputException(type == ""
                    ? $"{path} is not GeoJSON: it has no type."
                    : $"{path} has the type {Notes.Quote(type)}, which GeoJSON does not have.");
        }

        void Add(string simple, JsonElement given, string place) => features.Add(simple switch
        {
            "Point" => new Feature(Shape.Point, [[Position(given, place)]], role, sampled),
            "LineString" => new Feature(Shape.Line, [Line(given, place, 2)], role, sampled),
            _ => new Feature(Shape.Polygon, Rings(given, place), role, sampled),
        });
    }

    private Vec2[][] Rings(JsonElement list, string path) => Items(list, path) is { Count: > 0 } rings
        ? [.. rings.Select(ring => Line(ring.Item, ring.Path, 3)).Select(ring => ring[0] == ring[^1] ? ring : [.. ring, ring[0]])]
        : throw new InputException($"{path} must have an outline.");

    private Vec2[] Line(JsonElement list, string path, int least) => Items(list, path) is var items && items.Count >= least
        ? [.. items.Select(item => Position(item.Item, item.Path))]
        : throw new InputException($"{path} must have at least {least} positions.");

    private Vec2 Position(JsonElement list, string path)
    {
        if (++positions > MostPositions)
            throw new InputTooLargeException($"The layout has more than the limit of {MostPositions} positions. Simplify its lines.");
        return Items(list, path) is [var x, var y, ..]
            ? new Vec2(Number(x), Number(y))
            : throw new InputException($"{path} must be two numbers, [x, y].");

        static double Number((JsonElement Item, string Path) given) =>
            Require.InRange(StrictJson.Read<double>(given.Item, given.Path), -LargestCoordinate, LargestCoordinate, given.Path);
    }
}
