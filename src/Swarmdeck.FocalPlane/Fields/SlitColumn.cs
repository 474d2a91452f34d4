using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The column of a layout that gives each fibre's place along the spectrograph's slit.</summary>
public static class SlitColumn
{
    private const int HighestNumber = 1_000_000;

    public static WantedColumn Wanted { get; } = new("slit number", "slit(no|number|id|pos|position)?", "(fibre|fiber)(no|number|id)?");

    /// <summary>Null for a fibre that feeds no spectrograph: an empty cell, or a negative mark such as -999.</summary>
    public static int? Read(TableReader table, int column)
    {
        // A column named for the fibre may hold its serial name, which says nothing of the slit.
        var isName = column >= 0
            && !table.Columns[column].Key.StartsWith("slit", StringComparison.Ordinal)
            && !table.TryNumber(column, out _);
        if (table.IsMissing(column) || isName)
            return null;

        var number = table.Number(column);
        if (!double.IsInteger(number) || number > HighestNumber)
            throw table.Error($"{table.Columns[column].Name} must be a whole number up to {HighestNumber}");
        return number < 0 ? null : (int)number;
    }
}
