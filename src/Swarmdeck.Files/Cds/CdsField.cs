using System.Globalization;
using System.Text.RegularExpressions;

namespace Swarmdeck.Files;

/// <summary>One line of a byte-by-byte description: where a column stands in each row, and what it holds.</summary>
/// <param name="Start">From 0.</param>
/// <param name="End">Just past its last character.</param>
internal sealed partial record CdsField(int Start, int End, bool IsNumber, string Unit, string Label, string Explanation)
{
    /// <summary>The value that stands for "none", which the explanation gives as <c>?=-99.9</c>.</summary>
    public double? Null { get; } =
        NumberText.TryParse(NullMark().Match(Explanation).Groups[1].ValueSpan, DecimalMark.Point, out var value) ? value : null;

    /// <returns>Null for any other line, such as one that carries on an explanation.</returns>
    public static CdsField? Parse(string line)
    {
        if (Description().Match(line) is not { Success: true } match)
            return null;
        var first = int.Parse(match.Groups["first"].ValueSpan, CultureInfo.InvariantCulture);
        var last = match.Groups["last"].Success ? int.Parse(match.Groups["last"].ValueSpan, CultureInfo.InvariantCulture) : first;
        var isNumber = match.Groups["type"].Value is not ("A" or "a");
        return new CdsField(first - 1, last, isNumber, match.Groups["unit"].Value, match.Groups["label"].Value, match.Groups["rest"].Value);
    }

    public TableColumn ToColumn(int index)
    {
        var column = TableColumn.At(index, Label == "---" ? null : Label).In(Unit == "---" ? null : Unit);
        return column with { Epoch = Preamble.EpochIn(Explanation), Frame = OldEquinox().IsMatch(Explanation) ? "B1950" : null };
    }

    /// <summary>Writers drop the spaces at the end of a line, so it may stop short.</summary>
    public ReadOnlySpan<char> In(ReadOnlySpan<char> line) => line[Math.Min(Start, line.Length)..Math.Min(End, line.Length)].Trim();

    [GeneratedRegex(
        @"^\s*(?<first>[0-9]{1,5})(\s*-\s*(?<last>[0-9]{1,5}))?\s+[0-9]*(?<type>[AIFE])[0-9.]+\s+(?<unit>\S+)\s+(?<label>\S+)(?<rest>.*)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Description();

    [GeneratedRegex(@"^\s*\*?(?:[\[\]][^\[\]]*[\[\]])?\s*\?=\s?(\S+)")]
    private static partial Regex NullMark();

    [GeneratedRegex(@"\(B?1950(\.0)?\)|\bB1950", RegexOptions.IgnoreCase)]
    private static partial Regex OldEquinox();
}
