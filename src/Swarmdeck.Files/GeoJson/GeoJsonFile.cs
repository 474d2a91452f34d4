using System.Text.Json;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files.GeoJson;

/// <summary>
/// Reads GeoJSON (RFC 7946) as features of simple geometries. It knows nothing of what they mean, nor of the unit of their coordinates.
/// Keys that it does not know are ignored.
/// </summary>
public static class GeoJsonFile
{
    private const string FeatureCollection = "FeatureCollection";
    private const string GeometryCollection = "GeometryCollection";
    private const string Feature = "Feature";
    private const string Multi = "Multi";

    /// <param name="root">A collection of features, one feature, or a bare geometry.</param>
    /// <param name="name">What messages call the root, such as "layout".</param>
    /// <exception cref="InputException">A collection outside any feature has no list.</exception>
    public static IReadOnlyList<GeoJsonFeature> Read(JsonElement root, string name)
    {
        var features = new List<GeoJsonFeature>();
        AddFeatures(root, name, features);
        return features;
    }

    private static string? TypeOf(JsonElement element) => element.At("type").Text();

    private static void AddFeatures(JsonElement element, string path, List<GeoJsonFeature> features)
    {
        // Some writers leave out a feature's type, or misspell it. Its geometry gives it away.
        var hasGeometry = element.At("geometry").ValueKind != JsonValueKind.Undefined;
        var type = TypeOf(element);

        // So does a collection's list.
        if (type != Feature && element.At("features").ValueKind == JsonValueKind.Array)
            type = FeatureCollection;

        if (type is FeatureCollection or GeometryCollection)
        {
            var key = type == FeatureCollection ? "features" : "geometries";
            if (element.At(key).ValueKind != JsonValueKind.Array)
                throw new InputException($"{path}.{key} must be a list.");
            foreach (var (index, member) in element.At(key).Items().Index())
                AddFeatures(member, $"{path}.{key}[{index}]", features);
        }
        else if (type == Feature || hasGeometry)
        {
            features.Add(FeatureOf(element, element.At("geometry"), $"{path}.geometry", features.Count + 1));
        }
        else
        {
            features.Add(FeatureOf(feature: default, element, path, features.Count + 1));
        }
    }

    private static GeoJsonFeature FeatureOf(JsonElement feature, JsonElement geometry, string path, int number)
    {
        var parts = new GeometryParts();
        var isUnlocated = feature.ValueKind == JsonValueKind.Object && geometry.ValueKind == JsonValueKind.Null;
        if (!isUnlocated)
            parts.Add(geometry, path);
        return new GeoJsonFeature(feature, number, parts.Geometries, parts.FirstFlaw);
    }

    /// <summary>Takes one feature's geometry apart.</summary>
    private sealed class GeometryParts
    {
        public List<GeoJsonGeometry> Geometries { get; } = [];

        public string? FirstFlaw { get; private set; }

        public void Add(JsonElement geometry, string path)
        {
            var type = TypeOf(geometry) ?? "";
            var coordinates = geometry.At("coordinates");
            if (ShapeOf(type) is { } shape)
                Geometries.Add(new GeoJsonGeometry(shape, coordinates, $"{path}.coordinates"));
            else if (type.StartsWith(Multi, StringComparison.Ordinal) && ShapeOf(type[Multi.Length..]) is { } each)
                ForEach(coordinates, $"{path}.coordinates", (part, place) => Geometries.Add(new GeoJsonGeometry(each, part, place)));
            else if (type == GeometryCollection)
                ForEach(geometry.At("geometries"), $"{path}.geometries", Add);
            else if (type == "")
                FirstFlaw ??= $"{path} is not GeoJSON: it has no type.";
            else
                FirstFlaw ??= $"{path} has the type {Notes.Quote(type)}, which is no geometry of GeoJSON.";
        }

        private static GeoJsonShape? ShapeOf(string type) => type switch
        {
            "Point" => GeoJsonShape.Point,
            "LineString" => GeoJsonShape.Line,
            "Polygon" => GeoJsonShape.Polygon,
            _ => null,
        };

        private void ForEach(JsonElement list, string path, Action<JsonElement, string> add)
        {
            if (list.ValueKind != JsonValueKind.Array)
                FirstFlaw ??= $"{path} must be a list.";
            foreach (var (index, item) in list.Items().Index())
                add(item, $"{path}[{index}]");
        }
    }
}
