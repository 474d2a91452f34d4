using System.Globalization;
using System.Text.Json;

namespace Swarmdeck.Files.GeoJson;

/// <summary>Reads other people's JSON, in which what is missing or of the wrong type is simply absent.</summary>
public static class LenientJson
{
    /// <summary>The value of a key; an undefined element, which every method here takes, if there is none.</summary>
    public static JsonElement At(this JsonElement element, string key) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out var value) ? value : default;

    public static IEnumerable<JsonElement> Items(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];

    /// <summary>Text, or a number as it is written: ids come as both.</summary>
    public static string? Text(this JsonElement element) =>
        element.ValueKind is JsonValueKind.String or JsonValueKind.Number ? element.ToString() : null;

    /// <summary>A finite number, in quotes or not.</summary>
    public static double? Number(this JsonElement element)
    {
        var parsed = double.TryParse(element.Text(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return parsed && double.IsFinite(number) ? number : null;
    }

    public static bool IsTrue(this JsonElement element) => element.ValueKind == JsonValueKind.True;
}
