using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Swarmdeck.Files;

/// <summary>A column as its file describes it.</summary>
public sealed partial record TableColumn(string Name)
{
    private const int LongestKey = 100;

    /// <summary>Patterns come from the program and never from a file, so there are only so many.</summary>
    private static readonly ConcurrentDictionary<string, Regex> KeyPatterns = new();

    /// <summary>The name in lower-case letters and digits, without what stands in brackets: "RA_J2000 (deg)" is "raj2000".</summary>
    public string Key { get; } = KeyOf(Name);

    /// <summary>From the format's own field, a row of units, or brackets after the name.</summary>
    public string? Unit { get; init; } = Name.Length <= LongestKey && Brackets().Match(Name) is { Success: true } match
        ? match.Groups[1].Value.Trim()
        : null;

    /// <summary>The IVOA Unified Content Descriptor, such as <c>pos.eq.ra;meta.main</c>.</summary>
    public string? Ucd { get; init; }

    /// <summary>The coordinate system and equinox, where the file states them.</summary>
    public string? Frame { get; init; }

    /// <summary>The epoch of positions, where the file states it.</summary>
    public string? Epoch { get; init; }

    /// <summary>Whether the file has no name for it, so that it is called "column 3" or the like.</summary>
    public bool Unnamed { get; private init; }

    /// <summary>Whether a regular expression matches the whole of its <see cref="Key"/>.</summary>
    public bool IsLike(string pattern) => KeyPatterns.GetOrAdd(pattern, static whole => new Regex($"^(?:{whole})$")).IsMatch(Key);

    internal static TableColumn At(int index, string? name) =>
        string.IsNullOrWhiteSpace(name) ? new($"column {index + 1}") { Unnamed = true } : new(name.Trim().ReplaceLineEndings(" "));

    /// <summary>This column with the unit that its file gives, if it gives one.</summary>
    internal TableColumn In(string? unit) =>
        string.IsNullOrWhiteSpace(unit) ? this : this with { Unit = unit.Trim(' ', '(', ')', '[', ']', '"') };

    private static string KeyOf(string name)
    {
        if (name.Length > LongestKey)
            return "";

        // Catalogues in the CDS style keep the sign of the declination in a column "DE-".
        var key = string.Concat(Brackets().Replace(name, "").Select(NumberText.Plain).Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return name.EndsWith('-') ? key + "sign" : key;
    }

    [GeneratedRegex(@"(?<=.)[(\[]([^()\[\]]*)[)\]]")]
    private static partial Regex Brackets();
}
