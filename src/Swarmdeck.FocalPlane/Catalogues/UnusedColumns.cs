using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// Warns of the columns that look as if they matter and are not used, provided that the field's rows have something in them.
/// </summary>
internal sealed class UnusedColumns
{
    private readonly TableReader table;
    private readonly ColumnMap map;
    private readonly CatalogueOptions options;
    private readonly HashSet<int> filled = [];

    /// <summary>Those in which nothing has been seen so far.</summary>
    private readonly List<int> watched;

    public UnusedColumns(TableReader table, ColumnMap map, CatalogueOptions options)
    {
        this.table = table;
        this.map = map;
        this.options = options;
        watched = [.. Indices().Where(column => Lookalike(column) is not null || Unhonoured(column) is not null)];
    }

    public IEnumerable<int> Watched => watched;

    /// <summary>Looks at a row that is kept.</summary>
    public void See()
    {
        for (var i = watched.Count - 1; i >= 0; i--)
        {
            var column = watched[i];
            var isBlank = table.TryNumber(column, out var value) ? value == 0 || MissingMarks.IsMark(value) : table.IsMissing(column);
            if (isBlank)
                continue;
            filled.Add(column);
            watched.RemoveAt(i);
        }
    }

    /// <returns>The names of all the columns that are not used.</returns>
    public List<string> Finish()
    {
        var suspects = Indices().Where(filled.Contains).ToList();
        foreach (var alike in suspects.Where(column => Lookalike(column) is not null).GroupBy(column => Lookalike(column)!))
            table.Notes.Add($"No {alike.Key.Title} is read, though {Named(alike, "or")} may give one; {alike.Key.Option} chooses it.");
        foreach (var alike in suspects.Where(column => Unhonoured(column) is not null).GroupBy(Unhonoured))
            table.Notes.Add($"No use is made of {Named(alike, "and")}: {alike.Key}. keepColumns carries a column into the fibre table.");
        return [.. Indices().Select(column => table.Columns[column].Name)];
    }

    private IEnumerable<int> Indices() => Enumerable.Range(0, table.Columns.Count).Except(map.Used());

    private string Named(IEnumerable<int> columns, string conjunction)
    {
        const int MostNamed = 5;
        return string.Join($" {conjunction} ", columns.Take(MostNamed).Select(column => Notes.Quote(table.Columns[column].Name)));
    }

    /// <summary>A meaning that has no column and of which the user has said nothing, and that this column might have.</summary>
    private Meaning? Lookalike(int column) => Meaning.All.FirstOrDefault(meaning =>
        map[meaning] < 0 && meaning.ChosenIn(options) is null && meaning.Resembles(table.Columns[column]) && !IsSettled(meaning));

    /// <summary>An epoch may be given outright, and a column with a usual name that is not used has been warned of already.</summary>
    private bool IsSettled(Meaning meaning) =>
        (meaning == Meaning.Epoch && options.Epoch is not null)
        || (meaning != Meaning.Role && table.FindAll(meaning.Wanted(null)).Count > 0);

    private string? Unhonoured(int column) => map.Custom(convention => convention.Unhonoured.GetValueOrDefault(table.Columns[column].Key));
}
