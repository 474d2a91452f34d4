using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads the values of a tile leniently: under any of several keys, in any case, and numbers and text alike.</summary>
internal static class TileJson
{
    /// <summary>The first value that is not null under any of the keys; null if there is none, or the parent is no object.</summary>
    public static JsonElement? Get(JsonElement? parent, params string[] keys)
    {
        if (parent is not { ValueKind: JsonValueKind.Object } element)
            return null;
        foreach (var property in element.EnumerateObject())
        {
            if (property.Value.ValueKind != JsonValueKind.Null && keys.Contains(property.Name.Trim(), StringComparer.OrdinalIgnoreCase))
                return property.Value;
        }

        return null;
    }

    public static string? Text(JsonElement? parent, params string[] keys)
    {
        if (Get(parent, keys) is not { } value)
            return null;
        if (value.ValueKind == JsonValueKind.String)
        {
            var text = value.GetString()!.Trim();
            return text == "" ? null : text;
        }

        // An id that has passed through floating point comes back as 46.0.
        if (value.ValueKind == JsonValueKind.Number && value.TryGetDecimal(out var number) && decimal.IsInteger(number))
            return number.ToString("0", CultureInfo.InvariantCulture);
        return value.GetRawText();
    }

    public static double? Number(JsonElement parent, params string[] keys) =>
        NumberText.TryParse(Text(parent, keys), DecimalMark.Either, out var number) ? number : null;

    /// <summary>Null if either angle is missing or out of range.</summary>
    public static (double RaDeg, double DecDeg)? Position(JsonElement item)
    {
        if (AngleText.Degrees(Text(item, "ra", "raDeg"), isRightAscension: true) is not { } raDeg || raDeg is not (>= 0 and <= 360))
            return null;
        if (AngleText.Degrees(Text(item, "dec", "decDeg")) is not { } decDeg || decDeg is not (>= -90 and <= 90))
            return null;
        return (raDeg % 360, decDeg);
    }
}
