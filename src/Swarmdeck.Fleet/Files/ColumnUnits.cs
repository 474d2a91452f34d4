using Swarmdeck.Files;

namespace Swarmdeck.Fleet.Files;

/// <summary>The units of one quantity, which a heading gives in brackets, in a row of units, or as the end of its name.</summary>
internal sealed class ColumnUnits
{
    private readonly Dictionary<string, double> sizes;

    /// <param name="units">Each with its size in the usual unit, and its spellings.</param>
    private ColumnUnits(string examples, params (double Size, string Spellings)[] units)
    {
        Examples = examples;
        sizes = units.SelectMany(unit => unit.Spellings.Split(' ').Select(name => (name, unit.Size))).ToDictionary();
        Ending = $"((in)?({string.Join('|', sizes.Keys)}))?";
    }

    /// <summary>In seconds.</summary>
    public static ColumnUnits Time { get; } = new(
        "s, min, h or d",
        (0.001, "ms"),
        (1, "s sec secs second seconds"),
        (60, "min mins minute minutes"),
        (3600, "h hr hrs hour hours"),
        (86_400, "d day days"));

    /// <summary>In metres.</summary>
    public static ColumnUnits Length { get; } = new(
        "m, cm, mm or ft", (0.001, "mm"), (0.01, "cm"), (1, "m metre metres meter meters"), (0.3048, "ft feet"));

    /// <summary>For an error to list.</summary>
    public string Examples { get; }

    /// <summary>A pattern for the end of a column's key, which need not be there.</summary>
    public string Ending { get; }

    /// <summary>Null for a unit that is not one of these.</summary>
    public double? SizeOf(ReadOnlySpan<char> unit) =>
        sizes.TryGetValue(unit.Trim().TrimEnd('.').ToString().ToLowerInvariant(), out var size) ? size : null;

    /// <summary>The size of a column's unit: 1 if it gives none, and null for one that is not of these.</summary>
    /// <param name="stem">A pattern for its key without the unit.</param>
    public double? SizeIn(TableColumn column, string stem)
    {
        if (!string.IsNullOrEmpty(column.Unit))
            return SizeOf(column.Unit.StartsWith("in ", StringComparison.OrdinalIgnoreCase) ? column.Unit[3..] : column.Unit);
        return sizes.Where(unit => column.IsLike($"({stem})(in)?{unit.Key}")).Select(unit => unit.Value).FirstOrDefault(1);
    }
}
