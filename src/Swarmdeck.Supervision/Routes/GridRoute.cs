using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision.Routes;

public readonly record struct Cell(int X, int Y);

/// <summary>
/// The paper's grid world (section 4.6.1): one cell a second, along the axes. A step is supervised if it begins or ends in a zone, and
/// such a step is an obstacle during denied times. All steps cost the same, so a breadth-first search finds what the paper's A* does.
/// </summary>
public sealed class GridRoute : IRoute
{
    private readonly bool[,] zones;
    private readonly Interval[] deniedSoFar;

    private GridRoute(bool[,] zones, Interval[] deniedSoFar, List<Cell> cells)
    {
        this.zones = zones;
        this.deniedSoFar = deniedSoFar;
        Cells = cells;
        var legs = new List<Leg>();
        foreach (var supervised in cells.Zip(cells.Skip(1), (from, to) => zones[from.X, from.Y] || zones[to.X, to.Y]))
        {
            if (legs is [.., var last] && last.Supervised == supervised)
                legs[^1] = last with { DurationS = last.DurationS + 1 };
            else
                legs.Add(new Leg(1, supervised));
        }

        Legs = legs;
    }

    public IReadOnlyList<Cell> Cells { get; }

    public IReadOnlyList<Leg> Legs { get; }

    /// <summary>A shortest way, which takes no notice of the zones.</summary>
    /// <param name="zones">Whether each cell, by x and y, is supervised.</param>
    public static GridRoute Between(bool[,] zones, Cell start, Cell goal) =>
        Search(zones, start, goal, []) ?? throw new ArgumentOutOfRangeException(nameof(goal), "The goal is off the grid.");

    public IRoute? Avoiding(Interval denied) => Search(zones, Cells[0], Cells[^1], [.. deniedSoFar, denied]);

    private static GridRoute? Search(bool[,] zones, Cell start, Cell goal, Interval[] denied)
    {
        var cameFrom = new Dictionary<Cell, Cell> { [start] = start };
        var frontier = new Queue<(Cell Cell, int TimeS)>([(start, 0)]);
        while (!cameFrom.ContainsKey(goal) && frontier.TryDequeue(out var reached))
        {
            var (here, timeS) = reached;
            var unwatched = denied.Any(new Interval(timeS, timeS + 1).Overlaps);
            Cell[] around = [new(here.X + 1, here.Y), new(here.X - 1, here.Y), new(here.X, here.Y + 1), new(here.X, here.Y - 1)];
            foreach (var next in around)
            {
                var onGrid = next.X >= 0 && next.Y >= 0 && next.X < zones.GetLength(0) && next.Y < zones.GetLength(1);
                if (!onGrid)
                    continue;
                var isBarred = unwatched && (zones[here.X, here.Y] || zones[next.X, next.Y]);
                if (!isBarred && cameFrom.TryAdd(next, here))
                    frontier.Enqueue((next, timeS + 1));
            }
        }

        if (!cameFrom.ContainsKey(goal))
            return null;
        List<Cell> cells = [goal];
        while (cells[^1] != start)
            cells.Add(cameFrom[cells[^1]]);
        cells.Reverse();
        return new GridRoute(zones, denied, cells);
    }
}
