using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>What a table of readings cannot always say for itself.</summary>
public sealed record ReadingOptions(
    string? XColumn = null, string? YColumn = null, string? ValueColumn = null, string? Encoding = null, string? Sheet = null)
{
    /// <summary>Keeps readings that are far from all the others.</summary>
    public bool KeepFar { get; init; }
}

/// <summary>
/// A user's positions and values. In a table, columns named as longitude and latitude are in degrees; others may be in any one unit.
/// </summary>
public sealed class ReadingTable
{
    internal const double LargestNumber = 1e15;

    private const int MostPoints = 1_000_000;

    /// <summary>Nearer to a pole, a flat map in longitude and latitude fails.</summary>
    private const double HighestLatitude = 89;

    private const string Longitude = "lon(g(itude)?)?(deg)?|lng";
    private const string Latitude = "lat(itude)?(deg)?";

    /// <summary>What a column of readings is usually called, likeliest first.</summary>
    private static readonly string[] ValueNames =
        ["values?|readings?|measurements?", "temp(erature)?[cfk]?|(gamma)?dose(rate)?|gamma|counts?(rate)?|cp[sm]", "z"];

    internal ReadingTable(List<SurveyReading> readings, bool inDegrees, string unit, IReadOnlyList<string> warnings)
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
    /// A row with no value or no fix, or far from all the others, is left out with a warning. Any other fault refuses a table, as one
    /// wrong number spoils a whole map.
    /// </summary>
    /// <param name="stream">It must be able to seek.</param>
    public static ReadingTable Read(Stream stream, ReadingOptions options)
    {
        if (ReadingFile.TryRead(stream, options) is { } track)
            return track;

        var wanted = new WantedColumn("value", ValueNames)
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
        var readings = new ReadingList(table.Notes, positions.InDegrees, table.PlaceOf);
        while (table.Read())
        {
            if (table.Flaw is null && table.IsMissing(value))
                readings.LeaveOutForNoValue(table.RowNumber);
            else if (table.Flaw is null && (table.IsMissing(positions.X) || table.IsMissing(positions.Y)))
                readings.LeaveOutForNoFix(table.RowNumber);
            else
                readings.Add(table.RowNumber, positions.Of(table), Number(table, value));
        }

        return readings.Finish(
            table.Columns[value].Unit ?? "", options.KeepFar, "It needs the columns x, y and value, and a row for each reading.");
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

    internal static bool IsOnEarth(Vec2 degrees) => Math.Abs(degrees.X) <= 360 && Math.Abs(degrees.Y) <= HighestLatitude;

    internal static bool IsValueName(string name) =>
        Regex.IsMatch(string.Concat(name.Where(char.IsLetterOrDigit)), $"^({string.Join('|', ValueNames)})$", RegexOptions.IgnoreCase);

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
            InDegrees ? new(Number(table, X, largest: 360), Number(table, Y, HighestLatitude)) : new(Number(table, X), Number(table, Y));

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
