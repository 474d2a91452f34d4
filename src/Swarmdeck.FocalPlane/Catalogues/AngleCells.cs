using System.Text.RegularExpressions;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>The cell that holds an angle, or the three or four that do: <c>DE-</c>, <c>DEd</c>, <c>DEm</c> and <c>DEs</c>.</summary>
internal sealed partial class AngleCells
{
    private readonly TableReader table;
    private readonly int first;
    private readonly int parts = 1;
    private readonly int sign = -1;

    /// <param name="table">The table.</param>
    /// <param name="first">The angle's column.</param>
    /// <param name="inThree">Whether it is known to go on in the next two, though their names do not say so.</param>
    public AngleCells(TableReader table, int first, bool inThree)
    {
        this.table = table;
        this.first = first;
        if (inThree || Minutes().IsMatch(Key(first + 1)))
            parts = inThree || Seconds().IsMatch(Key(first + 2)) ? 3 : 2;
        if (Key(first - 1).EndsWith("sign", StringComparison.Ordinal))
            sign = first - 1;

        string Key(int index) => table.Columns.ElementAtOrDefault(index)?.Key ?? "";
    }

    public TableColumn Column => table.Columns[first];

    private string Text =>
        $"{table[sign]}{string.Join(' ', Enumerable.Range(first, parts).Select(column => table[column].ToString()))}";

    // Excel takes 13:28:00.5 for a time, shows it as 28:00.5, and saves to CSV what it shows.
    private bool IsClipped => table[first] is [>= '0' and <= '5', _, ':', _, _, '.' or ',', _];

    public AngleText? Read()
    {
        if (parts > 1 || sign >= 0)
            return Enumerable.Range(first, parts).Any(table.IsMissing) ? null : AngleText.Parse(Text);
        if (table.TryStoredNumber(first, out var number))
            return new AngleText(number, AngleForm.Number);
        return IsClipped ? null : AngleText.Parse(table[first]);
    }

    /// <summary>Why this row's angle cannot be used.</summary>
    public string Fault() =>
        table[first].IsEmpty ? $"{Column.Name} is empty"
        : IsClipped ? $"{Column.Name} {Notes.Quote(Text)} may have lost its first part in a spreadsheet; write all three parts"
        : $"{Column.Name} {Notes.Quote(Text)} is {(Read() is null ? "not an angle" : "out of range")}";

    [GeneratedRegex("^(ra|dec?)(m|mm|min|arcmin|minutes)$")]
    private static partial Regex Minutes();

    [GeneratedRegex("^(ra|dec?)(s|ss|sec|arcsec|seconds)$")]
    private static partial Regex Seconds();
}
