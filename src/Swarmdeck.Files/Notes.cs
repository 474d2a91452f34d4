namespace Swarmdeck.Files;

/// <summary>Warnings for the user. Each sort is capped, so that a million bad rows take no memory and hide no other warning.</summary>
public sealed class Notes
{
    public const int MostOfOneSort = 100;
    private const int LongestQuoted = 60;

    private readonly List<string> texts = [];
    private readonly OrderedDictionary<string, long> counts = [];

    /// <summary>A user's text in quotes, short and on one line.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        if (text.Length <= LongestQuoted)
            return $"'{OneLine(text)}'";
        var splitsSurrogatePair = char.IsLowSurrogate(text[LongestQuoted]);
        var length = splitsSurrogatePair ? LongestQuoted - 1 : LongestQuoted;
        return $"'{OneLine(text[..length])}…'";
    }

    /// <summary>A user's text with spaces in place of control characters.</summary>
    public static string OneLine(ReadOnlySpan<char> text) => string.Concat(text.ToString().Select(c => char.IsControl(c) ? ' ' : c));

    public void Add(string text) => texts.Add(text);

    /// <param name="sort">What such warnings are about, in the plural: "unusable rows".</param>
    /// <param name="text">This one.</param>
    public void Add(string sort, string text)
    {
        var count = counts.GetValueOrDefault(sort) + 1;
        counts[sort] = count;
        if (count <= MostOfOneSort)
            texts.Add(text);
    }

    public IReadOnlyList<string> ToList() =>
    [
        .. texts,
        .. counts
            .Where(sort => sort.Value > MostOfOneSort)
            .Select(sort => $"{sort.Value - MostOfOneSort} more {sort.Key} are not listed."),
    ];
}
