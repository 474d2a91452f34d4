using System.Text;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Files;

/// <summary>
/// One table of a layout, with its columns found by key. A layout describes hardware, so any bad row refuses the whole file.
/// </summary>
internal sealed class LayoutTable : IDisposable
{
    /// <summary>Beside its robots, a table has rows for fiducials and their pinholes.</summary>
    private const int MostRows = 4 * ArmProblem.MostRobots;

    private readonly MemoryStream stream;
    private readonly TableReader table;
    private readonly Dictionary<string, int> columns = [];
    private readonly int slitColumn;

    /// <param name="keys">Columns that mark the header line.</param>
    public LayoutTable(string text, params string[] keys)
    {
        stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        table = TableReader.Open(stream, new TableOptions { Wanted = [.. keys.Select(key => new WantedColumn(key, key))] });
        foreach (var (index, column) in table.Columns.Index())
            columns.TryAdd(column.Key, index);
        slitColumn = table.Find(SlitColumn.Wanted);
    }

    /// <summary>What the reader has had to say so far.</summary>
    public IReadOnlyList<string> Warnings => table.Notes.ToList();

    public bool Has(string key) => columns.ContainsKey(key);

    /// <summary>The first of some keys that the table has, or else the first.</summary>
    public string Any(params string[] keys) => Array.Find(keys, Has) ?? keys[0];

    /// <summary>Goes to the next row; false after the last.</summary>
    public bool Read()
    {
        if (!table.Read())
            return false;
        if (table.Flaw is { } flaw)
            throw Error(flaw);
        if (table.RowNumber > MostRows)
            throw new InputTooLargeException($"A layout has at most {ArmProblem.MostRobots} robots.");
        return true;
    }

    public string Text(string key) => Require.Text(table.Identifier(Column(key)), ArmProblem.LongestId, $"On {table.Place}, {key}");

    public string? OptionalText(string key) => Has(key) && !table[Column(key)].IsEmpty ? Text(key) : null;

    public double Number(string key) => table.Number(Column(key), DecimalMark.Either);

    public double? OptionalNumber(string key) => Has(key) && !table[Column(key)].IsEmpty ? Number(key) : null;

    public Vec2 Pair(string x, string y) => new(Number(x), Number(y));

    public Vec2? OptionalPair(string x, string y) => OptionalNumber(x) is null && OptionalNumber(y) is null ? null : Pair(x, y);

    /// <summary>Notes this row's slit number, if it has one.</summary>
    /// <param name="otherKey">The column to take it from if none has a usual name.</param>
    public void AddSlit(Dictionary<string, int> slits, string robotId, string? otherKey = null)
    {
        var column = slitColumn < 0 && otherKey is not null && Has(otherKey) ? Column(otherKey) : slitColumn;
        if (SlitColumn.Read(table, column) is { } slit)
            slits[robotId] = slit;
    }

    public InputException Error(string cause) => table.Error(cause);

    public void Dispose()
    {
        table.Dispose();
        stream.Dispose();
    }

    private int Column(string key)
    {
        if (columns.TryGetValue(key, out var index))
            return index;
        var names = string.Join(", ", table.Columns.Select(column => column.Name));
        throw new InputException($"The layout has no column {key}. It has {Notes.Quote(names)}.");
    }
}
