using System.Globalization;
using System.Text.Json;

namespace Swarmdeck.Fleet.Files;

/// <summary>Reads other people's JSON, in which what is missing or of the wrong type is simply absent.</summary>
internal static class Lenient
{
    public static JsonElement At(this JsonElement element, string key) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out var value) ? value : default;

    public static IEnumerable<JsonElement> Items(this JsonElement element) => element.ValueKind == JsonValueKind.Array
        ? element.EnumerateArray()
        : [];

    public static string? Text(this JsonElement element) =>
        element.ValueKind is JsonValueKind.String or JsonValueKind.Number ? element.ToString() : null;

    public static double? Number(this JsonElement element) =>
        double.TryParse(element.Text(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    public static bool IsTrue(this JsonElement element) => element.ValueKind == JsonValueKind.True;
}
