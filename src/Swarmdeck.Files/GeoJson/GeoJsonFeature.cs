using System.Text.Json;

namespace Swarmdeck.Files.GeoJson;

/// <summary>One feature of a GeoJSON file. A geometry that stands alone is a feature with no properties.</summary>
public sealed class GeoJsonFeature
{
    private readonly JsonElement json;

    internal GeoJsonFeature(JsonElement json, int number, IReadOnlyList<GeoJsonGeometry> geometries, string? flaw)
    {
        this.json = json;
        Number = number;
        Geometries = geometries;
        Flaw = flaw;
    }

    /// <summary>Its place in the file, from 1, for messages.</summary>
    public int Number { get; }

    /// <summary>Its own <c>id</c>, which is no property; null if it has none.</summary>
    public string? Id => json.At("id").Text();

    /// <summary>With each Multi geometry and collection taken apart. There are none if its geometry is null.</summary>
    public IReadOnlyList<GeoJsonGeometry> Geometries { get; }

    /// <summary>
    /// A sentence on the first part of it that is no geometry and is left out; null if all are. Whether that deserves a warning or a
    /// refusal is for the caller to say.
    /// </summary>
    public string? Flaw { get; }

    /// <summary>All its properties, as they are written.</summary>
    public IEnumerable<JsonProperty> Properties =>
        json.At("properties") is { ValueKind: JsonValueKind.Object } properties ? properties.EnumerateObject() : [];

    /// <summary>Attribute tables change the case of their keys, so any case will do if the exact one is missing.</summary>
    public JsonElement Property(string key)
    {
        var properties = json.At("properties");
        if (properties.ValueKind != JsonValueKind.Object)
            return default;
        if (properties.TryGetProperty(key, out var exact))
            return exact;

        foreach (var property in properties.EnumerateObject())
        {
            if (property.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
                return property.Value;
        }

        return default;
    }

    /// <summary>A property that is one of some known words, such as a role: trimmed and in lower case. Null if it is missing.</summary>
    public string? Word(string key) => Property(key).Text()?.Trim().ToLowerInvariant();

    /// <summary>Attribute tables hold booleans as numbers or text too. Null if the property is missing or is none of those.</summary>
    public bool? Flag(string key) => Property(key).ToString().Trim().ToLowerInvariant() switch
    {
        "true" or "1" or "yes" => true,
        "false" or "0" or "no" => false,
        _ => null,
    };
}
