using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>The maps of the Moving AI benchmarks (Stern et al. 2019).</summary>
public static class MovingAiMap
{
    private const int LongestSide = 2048;
    private const int HeaderLines = 4;

    public static CellMap Read(string text)
    {
        var rows = RowsOf(text);
        return new CellMap(rows[0].Length, rows.Length, [.. string.Concat(rows).Select(cell => cell is '.' or 'G' or 'S' or 'E')]);
    }

    /// <summary>The stations and end points with which warehouse maps mark some of their free cells.</summary>
    public static IEnumerable<(int Cell, char Mark)> MarkedCells(string text) =>
        string.Concat(RowsOf(text)).Index().Where(cell => cell.Item is 'S' or 'E');

    private static string[] RowsOf(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.TrimEntries);
        var height = SideOf(lines, "height");
        var width = SideOf(lines, "width");
        var firstRow = Array.IndexOf(lines, "map") + 1;
        for (var row = firstRow; row < firstRow + height; row++)
        {
            if (lines.ElementAtOrDefault(row)?.Length != width)
                throw new InputException($"Line {row + 1} of the map must have {width} cells.");
        }
        return lines[firstRow..(firstRow + height)];
    }

    private static int SideOf(string[] lines, string key)
    {
        var header = lines.Take(HeaderLines).FirstOrDefault(line => line.StartsWith(key, StringComparison.Ordinal));
        if (header is null || !int.TryParse(header.AsSpan(key.Length), out var size))
            throw new InputException($"The map's header gives no {key}.");
        return (int)Require.InRange(size, 1, LongestSide, $"The map's {key}");
    }
}
