using System.Globalization;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Picks the column that is wanted, or puts the question to the user.</summary>
internal static class ColumnChoice
{
    private const int MostListed = 20;

    public static int Find(IReadOnlyList<TableColumn> columns, WantedColumn wanted, Notes notes)
    {
        if (wanted is { Required: false, Chosen: WantedColumn.None })
            return -1;
        if (Position(wanted.Chosen) is { } position && position < columns.Count && !wanted.IsAmong(columns))
            return position;

        var fitting = Fitting(columns, wanted);
        if (fitting.Count == 0)
        {
            if (!wanted.Required && wanted.Chosen is null)
                return -1;
            throw Ask(DescribeLack(columns, wanted), Enumerable.Range(0, columns.Count));
        }

        var best = fitting.FindAll(i => wanted.Rank(columns[i]) == wanted.Rank(columns[fitting[0]]));
        if (best.Count > 1)
        {
            if (wanted.Required || wanted.Chosen is not null || wanted is { Option: not null, Dispensable: false })
                throw Ask($"Several columns could be the {wanted.Meaning}.", best);
            var remedy = wanted.Option is null ? "" : $"; {wanted.Option} chooses";
            notes.Add($"Several columns could be the {wanted.Meaning}, so none is used: {List(best.ConvertAll(Label))}{remedy}.");
            return -1;
        }

        if (fitting.Count > 1 && wanted is { Option: not null, Chosen: null })
        {
            var others = List(fitting[1..].ConvertAll(Label));
            notes.Add($"The {wanted.Meaning} is taken from {Notes.Quote(Label(best[0]))}, not {others}; {wanted.Option} chooses.");
        }

        return best[0];

        // Columns that share a name can be told apart only by their place.
        string Label(int index) =>
            columns.Count(column => column.Name == columns[index].Name) > 1 ? $"column {index + 1}" : columns[index].Name;

        InputException Ask(string problem, IEnumerable<int> candidates)
        {
            var names = candidates.Select(Label).ToList();
            var lead = wanted.Option is null ? "The columns are" : $"Choose {wanted.Option} from";
            return new InputException($"{problem} {lead} {List(names)}.")
            {
                Option = wanted.Option,
                Choices = wanted.Required ? names : [.. names, WantedColumn.None],
            };
        }
    }

    /// <summary>Every column that could be the one wanted, the likeliest first.</summary>
    public static List<int> Fitting(IReadOnlyList<TableColumn> columns, WantedColumn wanted) =>
        [.. Enumerable.Range(0, columns.Count).Where(i => wanted.Rank(columns[i]) is not null).OrderBy(i => wanted.Rank(columns[i]))];

    public static string List(List<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(name => Notes.Quote(name))) + (names.Count > MostListed ? ", …" : "");

    private static string DescribeLack(IReadOnlyList<TableColumn> columns, WantedColumn wanted)
    {
        if (wanted.Chosen is not null)
            return $"There is no column {Notes.Quote(wanted.Chosen)} for the {wanted.Meaning}.";
        if (columns.All(column => column.Unnamed))
            return $"The table has no row of column names to say which is the {wanted.Meaning}.";
        return $"No column has a usual name for the {wanted.Meaning}.";
    }

    /// <summary>The index of a column that was chosen by its number, as "3" or "column 3".</summary>
    private static int? Position(string? chosen)
    {
        var digits = chosen?.ToLowerInvariant().Replace("column", "");
        return int.TryParse(digits, CultureInfo.InvariantCulture, out var number) && number > 0 ? number - 1 : null;
    }
}
