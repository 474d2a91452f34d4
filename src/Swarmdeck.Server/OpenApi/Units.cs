using System.Text.RegularExpressions;

namespace Swarmdeck.Server.OpenApi;

/// <summary>A key's unit is the ending of its name, so it needs no declaration of its own.</summary>
internal static partial class Units
{
    private static readonly Dictionary<string, string> ByEnding = new()
    {
        ["S"] = "s",
        ["Ms"] = "ms",
        ["Days"] = "d",
        ["Yr"] = "yr",
        ["Um"] = "µm",
        ["Mm"] = "mm",
        ["M"] = "m",
        ["Km"] = "km",
        ["Px"] = "px",
        ["Deg"] = "deg",
        ["Rad"] = "rad",
        ["Arcsec"] = "arcsec",
        ["Mas"] = "mas",
        ["Hz"] = "Hz",
        ["V"] = "V",
        ["C"] = "°C",
        ["Hpa"] = "hPa",
        ["Kpa"] = "kPa",
        ["Mb"] = "MB",
        ["Percent"] = "%",
    };

    /// <summary><c>speedMPerS</c> gives <c>m/s</c>; null for a count, a share or a name.</summary>
    public static string? Of(string key)
    {
        var words = Word().Matches(key).Select(word => word.Value).ToArray();
        return words switch
        {
            [.., var over, "Per", var under] => (UnitOf(over), UnitOf(under)) is ({ } top, { } bottom) ? $"{top}/{bottom}" : null,
            [.., var last] => UnitOf(last),
            [] => null,
        };
    }

    private static string? UnitOf(string word) => ByEnding.GetValueOrDefault(word);

    [GeneratedRegex("[A-Z][a-z]*")]
    private static partial Regex Word();
}
