using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// Shows how a catalogue would be read: its columns with a few cells of each, and then its targets or the question that it raises.
/// </summary>
public static class CataloguePreviewer
{
    private const int RowsShown = 3;
    private const int TargetsShown = 5;

    /// <summary>Enough to settle units and roles, without holding a whole survey for a look at it.</summary>
    private const int MostUncutTargets = 5000;

    /// <param name="file">It is read twice, so it must be able to seek.</param>
    public static CataloguePreview Preview(Stream file, CatalogueQuery query)
    {
        var options = new CatalogueOptions(query) { MostUncutTargets = MostUncutTargets };
        var preview = new CataloguePreview
        {
            Meanings = [.. Meaning.All.Select(one => new ColumnMeaning(one.Key, one.Title, one.Option, one.IsPosition))],
        };
        try
        {
            preview = WithColumns(preview, file, options);
            file.Position = 0;
            return WithTargets(preview, CatalogueReader.Read(file, options));
        }
        catch (InputException error)
        {
            return preview with { Question = new CatalogueQuestion(error.Message, error.Option, error.Choices) };
        }
    }

    private static CataloguePreview WithColumns(CataloguePreview preview, Stream file, CatalogueOptions options)
    {
        using var content = ContentStream.Open(file, TableLimits.MaxBytes);
        if (!CatalogueReader.IsTable(content))
            return preview;

        using var table = TableReader.Open(content, ColumnMap.TableOptionsOf(options));
        var map = ColumnMap.Of(table, options);
        var rows = FirstRows(table, map);
        var columns = table.Columns.Select((column, index) => new CatalogueColumn(NameOf(table, index), rows.ConvertAll(row => row[index]))
        {
            Unit = column.Unit,
            Meaning = Meaning.All.FirstOrDefault(meaning => map[meaning] == index)?.Key,
        });
        return preview with { Format = table.Format, Conventions = [.. map.Conventions.Select(one => one.Name)], Columns = [.. columns] };
    }

    /// <summary>Rows with a missing-value mark for a position say little, and are passed over while others can be hoped for.</summary>
    private static List<string[]> FirstRows(TableReader table, ColumnMap map)
    {
        const int MostPassedOver = 100;
        var rows = new List<string[]>();
        table.Narrow(new TableInterest(Enumerable.Range(0, table.Columns.Count).ToHashSet()) { MostRows = RowsShown + MostPassedOver });
        try
        {
            for (var read = 0; rows.Count < RowsShown && table.Read(); read++)
            {
                var isMarked = table.TryNumber(map[Meaning.Ra], out var ra) && MissingMarks.IsMark(ra);
                if (!isMarked || read >= MostPassedOver)
                    rows.Add([.. Enumerable.Range(0, table.Columns.Count).Select(column => Shortened(table[column]))]);
            }
        }
        catch (InputException)
        {
            // The full reading meets the same error and reports it; the columns are of use meanwhile.
        }

        return rows;
    }

    private static string Shortened(ReadOnlySpan<char> cell) => Notes.Quote(cell)[1..^1];

    /// <summary>Columns that share a name can be chosen only by their place.</summary>
    private static string NameOf(TableReader table, int index) =>
        table.Columns.Count(column => column.Name == table.Columns[index].Name) > 1 ? $"column {index + 1}" : table.Columns[index].Name;

    private static CataloguePreview WithTargets(CataloguePreview preview, Catalogue catalogue)
    {
        // Only its cells can tell which column gives the roles.
        var roleColumn = catalogue.Columns.GetValueOrDefault(Meaning.Role.Key);
        return preview with
        {
            Format = catalogue.Format,
            Columns = [.. preview.Columns.Select(one => one.Name == roleColumn ? one with { Meaning = Meaning.Role.Key } : one)],
            Targets = [.. catalogue.Targets.Take(TargetsShown)],
            Roles = catalogue.Targets.CountBy(target => JsonNamingPolicy.CamelCase.ConvertName($"{target.Role}")).ToDictionary(),
            RowsRead = catalogue.RowsRead,
            RaDeg = catalogue.RaDeg,
            DecDeg = catalogue.DecDeg,
            PositionAngleDeg = catalogue.PositionAngleDeg,
            Warnings = catalogue.Warnings,
        };
    }
}
