namespace Swarmdeck.Sites.Model;

/// <summary>A grid of free and blocked cells, row by row from the top.</summary>
public sealed record CellMap(int Width, int Height, bool[] Free)
{
    private static readonly (int X, int Y)[] Sides = [(1, 0), (-1, 0), (0, 1), (0, -1)];

    public bool IsFree(int x, int y) => x >= 0 && y >= 0 && x < Width && y < Height && Free[y * Width + x];

    /// <summary>Each unbroken run of free cells in a row, from its first cell to the one after its last.</summary>
    public IEnumerable<(int Left, int Right)> FreeRuns(int y)
    {
        var left = 0;
        for (var x = 0; x <= Width; x++)
        {
            if (IsFree(x, y))
                continue;
            if (x > left)
                yield return (left, x);
            left = x + 1;
        }
    }

    /// <summary>A graph for point robots, whose node for a cell is its index.</summary>
    public TrafficGraph ToGraph()
    {
        var cells = Enumerable.Range(0, Free.Length);
        return new TrafficGraph(next: [.. cells.Select(FreeNeighbours)], near: [.. cells.Select(cell => new[] { cell })]);
    }

    private int[] FreeNeighbours(int cell)
    {
        if (!Free[cell])
            return [];

        var (y, x) = Math.DivRem(cell, Width);
        return [.. Sides.Where(side => IsFree(x + side.X, y + side.Y)).Select(side => cell + side.Y * Width + side.X)];
    }
}
