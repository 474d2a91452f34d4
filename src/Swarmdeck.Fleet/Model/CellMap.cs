namespace Swarmdeck.Fleet.Model;

/// <summary>A grid of free and blocked cells, row by row from the top.</summary>
internal sealed record CellMap(int Width, int Height, bool[] Free)
{
    public bool IsFree(int x, int y) => x >= 0 && y >= 0 && x < Width && y < Height && Free[y * Width + x];

    /// <summary>A graph for point robots, whose node for a cell is its index.</summary>
    public TrafficGraph ToGraph() => new(
        [.. Free.Select((free, cell) => free ? Around(cell % Width, cell / Width).ToArray() : [])],
        [.. Free.Select((_, cell) => new[] { cell })]);

    private IEnumerable<int> Around(int x, int y) =>
        new (int X, int Y)[] { (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1) }.Where(to => IsFree(to.X, to.Y))
            .Select(to => to.Y * Width + to.X);
}
