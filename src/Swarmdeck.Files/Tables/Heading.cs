using System.Text.RegularExpressions;

namespace Swarmdeck.Files;

/// <summary>One of the first rows of a text file or a sheet.</summary>
internal sealed record SampleRow(long Number, string[] Cells, bool IsComment = false)
{
    public int Extent { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool HasNumber { get; } = Cells.Any(cell => NumberText.StartsNumeric(cell));
}

/// <summary>The column names of a table that may have titles and comments above them, units below them, or no names at all.</summary>
/// <param name="Columns">What they say.</param>
/// <param name="FirstRow">The number of the first row that may hold data.</param>
/// <param name="Merit">For comparing ways of splitting the same text; higher is better.</param>
internal sealed partial record Heading(IReadOnlyList<TableColumn> Columns, long FirstRow, (bool Sound, int Recognised, double Agreement) Merit)
{
    /// <summary>How many rows, comments apart, are looked at.</summary>
    public const int SampleRows = 120;

    private const int RowsCompared = 20;

    /// <param name="rows">The first rows that hold something.</param>
    /// <param name="wanted">The columns to recognise.</param>
    /// <param name="spaced">Whether cells were split at spaces, so that none can be empty and an angle may fill three.</param>
    public static Heading Find(List<SampleRow> rows, IReadOnlyList<WantedColumn> wanted, bool spaced)
    {
        var data = rows.FindAll(row => !row.IsComment && row.HasNumber);
        var width = data.Count == 0 ? 0 : data.CountBy(row => row.Extent).MaxBy(count => count.Value).Key;
        var firstData = data.Find(row => row.Extent == width)?.Number ?? long.MaxValue;

        Heading? best = null;
        foreach (var (index, row) in rows.Index())
        {
            if (row.Extent > TableLimits.MaxColumns || (row.HasNumber && row.Number > firstData))
                continue;

            var columns = row.Cells[..row.Extent].Select((name, i) => TableColumn.At(i, name)).ToList();
            var recognised = wanted.Count(column => column.IsAmong(columns));
            var spread = spaced ? 2 * wanted.Count(column => column.IsAngle && column.IsAmong(columns)) : 0;
            var below = data.Where(other => other.Number > row.Number).Take(RowsCompared).ToList();
            var agreement = below.Count == 0 ? 0 : below.Average(other => Agreement(row, other, spaced, spread));

            // Names that nobody recognises count only if they stand above the data and match it in number.
            var plausible = row.HasNumber ? recognised >= 2 : recognised > 0 || (row.Number < firstData && (agreement >= 0.5 || data.Count == 0));
            var merit = (recognised > 0 && (below.Count == 0 || agreement >= 0.25), recognised, Math.Round(agreement, 1));
            if (!plausible || (best is not null && merit.CompareTo(best.Merit) < (row.IsComment || row.Number > firstData || data.Count == 0 ? 1 : 0)))
                continue;

            var units = rows.ElementAtOrDefault(index + 1) is { HasNumber: false } next && IsUnits(next, row.Extent) ? next : null;
            if (recognised > 0 || !IsUnits(row, row.Extent) || best is null)
                best = new Heading([.. columns.Select((column, i) => column.In(units?.Cells.ElementAtOrDefault(i)))], (units ?? row).Number + 1, merit);
        }

        var regularity = width < 2 ? 0 : 0.49 * data.Count(row => row.Extent == width) / data.Count;
        return best ?? new Heading([.. Enumerable.Range(0, width).Select(i => TableColumn.At(i, null))], 0, (false, 0, regularity));
    }

    private static double Agreement(SampleRow names, SampleRow row, bool spaced, int spread)
    {
        if (names.Extent < 2 && row.Extent < 2)
            return 0.5;
        if (spaced)
            return row.Extent == names.Extent || row.Extent == names.Extent + spread ? 1 : 0;
        return row.Extent > names.Cells.Length || row.Extent < 2 ? 0
            : row.Cells.Length >= names.Extent && 2 * names.Cells.Count(cell => cell.Length > 0) > row.Extent ? 1 : 0.4;
    }

    private static bool IsUnits(SampleRow row, int width) =>
        row.Extent <= width && (!row.IsComment || row.Cells.Length == width) && row.Cells.Any(cell => Unit().IsMatch(cell));

    [GeneratedRegex(@"^(\[.*\]|\(.*\)|""?(deg(rees?)?|°|rad(ians?)?|h(ou)?rs?|[hd]+:?m+:?s+|[mcuµk]?m|mas/yr|arcsec(/yr)?|km/s|kg|s|%)""?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
