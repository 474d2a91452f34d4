using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>The cell that holds an angle, or the three or four that do: <c>DE-</c>, <c>DEd</c>, <c>DEm</c> and <c>DEs</c>.</summary>
internal sealed partial class AngleCells
{
    private readonly TableReader table;
    private readonly int first;

    /// <summary>How many columns, from the first, hold its numbers.</summary>
    private readonly int parts = 1;

    /// <summary>The column of its sign, or -1.</summary>
    private readonly int sign = -1;

    /// <param name="table">The table.</param>
    /// <param name="first">The angle's column.</param>
    /// <param name="inThree">Whether it is known to go on in the next two, though their names do not say so.</param>
    public AngleCells(TableReader table, int first, bool inThree)
    {
        this.table = table;
        this.first = first;
        if (inThree)
            parts = 3;
        else if (Minutes().IsMatch(Key(first + 1)))
            parts = Seconds().IsMatch(Key(first + 2)) ? 3 : 2;
        if (Key(first - 1).EndsWith("sign", StringComparison.Ordinal))
            sign = first - 1;

        string Key(int index) => table.Columns.ElementAtOrDefault(index)?.Key ?? "";
    }

    public TableColumn Column => table.Columns[first];

    /// <summary>All that it is read from.</summary>
    public IEnumerable<int> Columns => sign < 0 ? PartColumns : PartColumns.Prepend(sign);

    private IEnumerable<int> PartColumns => Enumerable.Range(first, parts);

    private string Text => $"{table[sign]}{string.Join(' ', PartColumns.Select(column => table[column].ToString()))}";

    // Excel takes 13:28:00.5 for a time, shows it as 28:00.5, and saves to CSV what it shows.
    private bool IsClipped => table[first] is [>= '0' and <= '5', _, ':', _, _, '.' or ',', _];

    public AngleText? Read()
    {
        if (parts > 1 || sign >= 0)
            return PartColumns.Any(table.IsMissing) ? null : AngleText.Parse(Text);
        if (table.TryStoredNumber(first, out var number))
            return new AngleText(number, AngleForm.Number);
        return IsClipped ? null : AngleText.Parse(table[first]);
    }

    /// <summary>Why this row's angle cannot be used.</summary>
    public string Fault()
    {
        if (table[first].IsEmpty)
            return $"{Column.Name} is empty";
        var cell = $"{Column.Name} {Notes.Quote(Text)}";
        if (IsClipped)
            return $"{cell} may have lost its first part in a spreadsheet; write all three parts";
        return Read() is null ? $"{cell} is not an angle" : $"{cell} is out of range";
    }

    [GeneratedRegex("^(ra|dec?)(m|mm|min|arcmin|minutes)$")]
    private static partial Regex Minutes();

    [GeneratedRegex("^(ra|dec?)(s|ss|sec|arcsec|seconds)$")]
    private static partial Regex Seconds();
}
