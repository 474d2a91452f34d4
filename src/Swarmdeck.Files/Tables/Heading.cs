using System.Text.RegularExpressions;

namespace Swarmdeck.Files;

/// <summary>One of the first rows of a text file or a sheet.</summary>
internal sealed record SampleRow(long Number, string[] Cells, bool IsComment = false)
{
    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Extent { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool HasNumber { get; } = Cells.Any(cell => NumberText.StartsNumeric(cell));
}

/// <summary>How well a row does as a table's column names.</summary>
/// <param name="Sound">Some names are recognised, and the rows below fit them.</param>
/// <param name="Recognised">How many wanted columns it names.</param>
/// <param name="Agreement">How well the rows below fit it, from 0 to 1.</param>
internal readonly record struct Merit(bool Sound, int Recognised, double Agreement)
{
    /// <summary>Higher is better.</summary>
    public (bool, int, double) Order => (Sound, Recognised, Math.Round(Agreement, 1));
}

/// <summary>The column names of a table that may have titles and comments above them, units below them, or no names at all.</summary>
/// <param name="Columns">What they say.</param>
/// <param name="FirstRow">The number of the first row that may hold data.</param>
/// <param name="Merit">For comparing ways of splitting the same text.</param>
internal sealed partial record Heading(IReadOnlyList<TableColumn> Columns, long FirstRow, Merit Merit)
{
    /// <summary>How many rows, comments apart, are looked at.</summary>
    public const int SampleRows = 120;

    private const int RowsCompared = 20;

    // How well a row of data agrees with a row of names. Any text has one column, so that says nothing either way. A row that is
    // short, or a title padded with separators, agrees only in part, as at best does a table without names.
    private const double SingleColumnAgreement = 0.5;
    private const double PartialAgreement = 0.4;

    // The mean agreement that names need: less if some are recognised, as that is evidence too.
    private const double LeastAgreementOfKnownNames = 0.25;
    private const double LeastAgreementOfUnknownNames = 0.5;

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
            var amongData = row.Number > firstData;
            if (row.Extent > TableLimits.MaxColumns || (amongData && (row.HasNumber || best is { Merit.Sound: true })))
                continue;

            var columns = row.Cells[..row.Extent].Select((name, i) => TableColumn.At(i, name)).ToList();
            SampleRow[] below = [.. data.Where(other => other.Number > row.Number).Take(RowsCompared)];
            var merit = Judge(row, columns, below, wanted, spaced);

            // Names that nobody recognises count only if they stand above the data, match it in number, and are not its units.
            var isRecognised = merit.Recognised >= (row.HasNumber ? 2 : 1);
            var fitsData = merit.Agreement >= LeastAgreementOfUnknownNames || data.Count == 0;
            var standsAsNames = !row.HasNumber && !amongData && fitsData && (best is null || !IsUnits(row, row));
            if (!isRecognised && !standsAsNames)
                continue;

            // Of equal rows the one nearest to the data wins, unless it is a comment.
            var comparison = best is null ? 1 : merit.Order.CompareTo(best.Merit.Order);
            var winsTie = !row.IsComment && !amongData && data.Count > 0;
            if (comparison > 0 || (comparison == 0 && winsTie))
                best = WithUnits(row, columns, rows.ElementAtOrDefault(index + 1), merit);
        }

        return best ?? WithoutNames(data, width);
    }

    /// <summary>The heading of a row of names, with the row after it if that gives their units.</summary>
    private static Heading WithUnits(SampleRow names, List<TableColumn> columns, SampleRow? next, Merit merit)
    {
        if (next is null || next.HasNumber || !IsUnits(next, names))
            return new Heading(columns, names.Number + 1, merit);
        return new Heading([.. columns.Select((column, i) => column.In(next.Cells.ElementAtOrDefault(i)))], next.Number + 1, merit);
    }

    /// <summary>However regular, a table without names ranks below any that has plausible ones.</summary>
    private static Heading WithoutNames(List<SampleRow> data, int width)
    {
        var agreement = width < 2 ? 0 : PartialAgreement * data.Count(row => row.Extent == width) / data.Count;
        var columns = Enumerable.Range(0, width).Select(i => TableColumn.At(i, null));
        return new Heading([.. columns], FirstRow: 0, new Merit(Sound: false, Recognised: 0, agreement));
    }

    private static Merit Judge(SampleRow row, List<TableColumn> columns, SampleRow[] below, IReadOnlyList<WantedColumn> wanted, bool spaced)
    {
        var recognised = wanted.Where(column => column.IsAmong(columns)).ToList();
        var extraAngleCells = 2 * recognised.Count(column => column.IsAngle);
        var agreement = below.Select(other => Agreement(row, other, spaced, extraAngleCells)).DefaultIfEmpty().Average();
        var sound = recognised.Count > 0 && (below.Length == 0 || agreement >= LeastAgreementOfKnownNames);
        return new Merit(sound, recognised.Count, agreement);
    }

    private static double Agreement(SampleRow names, SampleRow row, bool spaced, int extraAngleCells)
    {
        if (names.Extent < 2 && row.Extent < 2)
            return SingleColumnAgreement;
        if (spaced)
            return row.Extent == names.Extent || row.Extent == names.Extent + extraAngleCells ? 1 : 0;
        if (row.Extent > names.Cells.Length || row.Extent < 2)
            return 0;
        var isShort = row.Cells.Length < names.Extent;
        var mostAreNamed = 2 * names.Cells.Count(cell => cell.Length > 0) > row.Extent;
        return !isShort && mostAreNamed ? 1 : PartialAgreement;
    }

    private static bool IsUnits(SampleRow row, SampleRow names) =>
        row.Extent <= names.Extent && (!row.IsComment || row.Cells.Length == names.Extent) && row.Cells.Any(Unit().IsMatch);

    [GeneratedRegex(
        @"^(\[.*\]|\(.*\)|deg(rees?)?|°|rad(ians?)?|h(ou)?rs?|[hd]+:?m+:?s+|[mcuµk]?m|mas/yr|arcsec(/yr)?|km/s|kg|s|min|%)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
