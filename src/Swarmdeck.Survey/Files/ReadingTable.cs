using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>What a table of readings cannot always say for itself.</summary>
public sealed record ReadingOptions(
    string? XColumn = null, string? YColumn = null, string? ValueColumn = null, string? Encoding = null, string? Sheet = null);

/// <summary>
/// A user's table of positions and values. Columns named as longitude and latitude are in degrees; others may be in any one unit.
/// </summary>
public sealed class ReadingTable
{
    /// <summary>An exact map costs the cube of this.</summary>
    internal const int MostReadings = 5000;

    private const int MostPoints = 1_000_000;
    private const double LargestNumber = 1e15;
    private const string Longitude = "lon(g(itude)?)?(deg)?|lng";
    private const string Latitude = "lat(itude)?(deg)?";

    private ReadingTable(List<SurveyReading> readings, bool inDegrees, string unit, IReadOnlyList<string> warnings)
    {
        Readings = readings;
        InDegrees = inDegrees;
        Unit = unit;
        Warnings = warnings;
    }

    /// <summary>Of the readings, and of any points that have been read for them.</summary>
    public IReadOnlyList<string> Warnings { get; private set; }

    /// <summary>With their positions as the file gives them.</summary>
    internal IReadOnlyList<SurveyReading> Readings { get; }

    internal bool InDegrees { get; }

    internal string Unit { get; }

    internal Georeference Georeference => InDegrees ? Georeference.AboutDegrees(Readings[0].AtM) : Georeference.Identity;

    /// <summary>
    /// A row with no value is left out with a warning. Any other fault refuses the file, as one wrong number spoils a whole map.
    /// </summary>
    public static ReadingTable Read(Stream stream, ReadingOptions options)
    {
        var wanted = new WantedColumn(
            "value", "values?|readings?|measurements?", "temp(erature)?[cfk]?|(gamma)?dose(rate)?|gamma|counts?(rate)?|cp[sm]", "z")
        {
            Required = true,
            Option = "valueColumn",
            Chosen = options.ValueColumn,
        };
        var positions = new PositionColumns(options);
        using var table = positions.Open(stream, wanted);

        // The one column beside x and y is the value, whatever its name.
        var isLone = options.ValueColumn is null && table.Columns.Count == 3;
        var value = isLone ? Enumerable.Range(0, 3).First(column => column != positions.X && column != positions.Y) : table.Find(wanted);
        var readings = new List<SurveyReading>();
        while (table.Read())
        {
            if (table.Flaw is null && table.IsMissing(value))
                table.Notes.Add("rows with no value", $"The row on {table.Place} has no value, and is left out.");
            else if (readings.Count == MostReadings)
                throw new InputTooLargeException($"The file has more than the limit of {MostReadings} readings. Average or thin them.");
            else
                readings.Add(new SurveyReading(positions.Of(table), Number(table, value)));
        }

        if (readings.Count == 0)
            throw new InputException("The file has no readings. It needs the columns x, y and value, and a row for each reading.");
        return new ReadingTable(readings, positions.InDegrees, Notes.OneLine(table.Columns[value].Unit), table.Notes.ToList());
    }

    /// <summary>Reads a table of positions alone, which must be of the same sort as those of the readings.</summary>
    public IReadOnlyList<Vec2> ReadPoints(Stream stream, ReadingOptions options)
    {
        var positions = new PositionColumns(options with { Sheet = null });
        using var table = positions.Open(stream);
        if (positions.InDegrees != InDegrees && !table.Columns[0].Unnamed)
            throw new InputException("The readings and the points must both be in longitude and latitude, or neither.");
        var points = new List<Vec2>();
        while (table.Read())
        {
            if (points.Count == MostPoints)
                throw new InputTooLargeException($"The file has more than the limit of {MostPoints} points.");
            points.Add(positions.Of(table));
        }

        Warnings = [.. Warnings, .. table.Notes.ToList().Select(note => $"In the points: {note}")];
        return points;
    }

    private static double Number(TableReader table, int column, double largest = LargestNumber)
    {
        var number = table.Number(column);
        if (!(Math.Abs(number) <= largest))
            throw table.Error($"{table.Columns[column].Name} must be from -{largest:G3} to {largest:G3}, not {number}");
        return number;
    }

    /// <summary>The two columns of a table that give a position.</summary>
    private sealed class PositionColumns(ReadingOptions options)
    {
        private const string Suffix = "(pos|coord(inate)?)?(m|km|ft|mm|cm)?";

        private readonly WantedColumn x = new("x position", $"(pos)?x{Suffix}", $"east(ing)?{Suffix}", Longitude)
        { Required = true, Option = "xColumn", Chosen = options.XColumn };

        private readonly WantedColumn y = new("y position", $"(pos)?y{Suffix}", $"north(ing)?{Suffix}", Latitude)
        { Required = true, Option = "yColumn", Chosen = options.YColumn };

        public int X { get; private set; }

        public int Y { get; private set; }

        public bool InDegrees { get; private set; }

        public TableReader Open(Stream stream, params WantedColumn[] others)
        {
            var table = TableReader.Open(
                stream, new TableOptions { Wanted = [x, y, .. others], Encoding = options.Encoding, Sheet = options.Sheet });
            try
            {
                Choose(table, others.Length);
                return table;
            }
            catch (InputException)
            {
                table.Dispose();
                throw;
            }
        }

        public Vec2 Of(TableReader table) =>
            InDegrees ? new(Number(table, X, largest: 360), Number(table, Y, largest: 89)) : new(Number(table, X), Number(table, Y));

        private void Choose(TableReader table, int otherColumns)
        {
            // A table with no names can be taken in order only if it has no column to spare.
            var isBare = table.Columns.Count == 2 + otherColumns && table.Columns.All(column => column.Unnamed);
            var inOrder = isBare && x.Chosen is null && y.Chosen is null;
            X = inOrder ? 0 : table.Find(x);
            Y = inOrder ? 1 : table.Find(y);
            if (X == Y)
                throw new InputException("x and y must be different columns.");

            InDegrees = Regex.IsMatch(table.Columns[X].Key, $"^({Longitude})$");
            var xUnit = table.Columns[X].Unit;
            var yUnit = table.Columns[Y].Unit;
            if (!InDegrees && xUnit is not null && yUnit is not null && !xUnit.Equals(yUnit, StringComparison.OrdinalIgnoreCase))
                throw new InputException($"x is in {Notes.Quote(xUnit)} and y in {Notes.Quote(yUnit)}; they must be in the same unit.");
        }
    }
}
