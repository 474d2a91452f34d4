using System.Text.RegularExpressions;

namespace Swarmdeck.Contracts;

/// <summary>A key in people's words. Its unit is the ending of its name, so that needs no declaration of its own.</summary>
public static partial class KeyWords
{
    private static readonly Dictionary<string, string> ByEnding = new()
    {
        ["S"] = "s",
        ["S2"] = "s²",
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
        ["Rpm"] = "rpm",
        ["V"] = "V",
        ["C"] = "°C",
        ["Hpa"] = "hPa",
        ["Kpa"] = "kPa",
        ["Mb"] = "MB",
        ["Percent"] = "%",
    };

    private static readonly Dictionary<string, string> Spellings = new(StringComparer.OrdinalIgnoreCase)
    {
        ["can"] = "CAN",
        ["ra"] = "RA",
        ["tls"] = "TLS",
        ["vda5050"] = "VDA 5050",
    };

    /// <summary><c>speedMPerS</c> gives <c>m/s</c>; null for a count, a share or a name.</summary>
    public static string? UnitOf(string key) => Split(key).Unit;

    /// <summary><c>topSpeedMPerS</c> gives "Top speed".</summary>
    public static string LabelOf(string key)
    {
        var label = string.Join(' ', Split(key).Name.Select(word => Spellings.GetValueOrDefault(word, word.ToLowerInvariant())));
        return label.Length == 0 ? "" : char.ToUpperInvariant(label[0]) + label[1..];
    }

    private static (string[] Name, string? Unit) Split(string key)
    {
        var words = Word().Matches(key).Select(word => word.Value).ToArray();
        return words switch
        {
            [_, .., var over, "Per", var under] when (Known(over), Known(under)) is ({ } top, { } bottom) =>
                (words[..^3], $"{top}/{bottom}"),
            [.., "Per", _] => (words, null),
            [_, .., var last] when Known(last) is { } unit => (words[..^1], unit),
            _ => (words, null),
        };
    }

    private static string? Known(string word) => ByEnding.GetValueOrDefault(word);

    [GeneratedRegex("^[a-z0-9]+|[A-Z][a-z0-9]*")]
    private static partial Regex Word();
}
