namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>
/// The assignment of least total cost (the Hungarian method). Rows come in one at a time. Each takes the cheapest chain of moves that
/// ends at a free column; prices on the columns keep every move's cost from being negative, so Dijkstra's search finds that chain.
/// </summary>
internal sealed class Matching
{
    private const int Free = -1;

    private readonly double[][] costs;
    private readonly int width;
    private readonly int[] columnOf;
    private readonly int[] rowOf;
    private readonly double[] prices;

    private Matching(double[][] costs)
    {
        this.costs = costs;
        width = costs.Length > 0 ? costs[0].Length : 0;
        columnOf = new int[costs.Length];
        rowOf = [.. Enumerable.Repeat(Free, width)];
        prices = new double[width];
    }

    /// <summary>For each row, its own column.</summary>
    /// <param name="costs">Finite, with no fewer columns than rows.</param>
    public static int[] Cheapest(double[][] costs)
    {
        var matching = new Matching(costs);
        for (var row = 0; row < costs.Length; row++)
            matching.Add(row);
        return matching.columnOf;
    }

    private static int NearestUnsettled(double[] distances, bool[] settled)
    {
        var nearest = -1;
        for (var column = 0; column < distances.Length; column++)
        {
            if (!settled[column] && (nearest < 0 || distances[column] < distances[nearest]))
                nearest = column;
        }
        return nearest;
    }

    private void Add(int newcomer)
    {
        var distances = costs[newcomer].Select((cost, at) => cost - prices[at]).ToArray();
        var reachedFrom = Enumerable.Repeat(newcomer, width).ToArray();
        var settled = new bool[width];
        var column = NearestUnsettled(distances, settled);
        while (rowOf[column] != Free)
        {
            // The row that holds this column could give it up for any other.
            settled[column] = true;
            var holder = rowOf[column];
            var offset = distances[column] - (costs[holder][column] - prices[column]);
            for (var other = 0; other < width; other++)
            {
                var through = offset + costs[holder][other] - prices[other];
                if (settled[other] || through >= distances[other])
                    continue;
                distances[other] = through;
                reachedFrom[other] = holder;
            }
            column = NearestUnsettled(distances, settled);
        }

        for (var other = 0; other < width; other++)
        {
            if (settled[other])
                prices[other] += distances[other] - distances[column];
        }
        MoveAlongChain(column, reachedFrom, newcomer);
    }

    /// <summary>From the free column back to the newcomer, each row takes the column that it reached and gives up its own.</summary>
    private void MoveAlongChain(int column, int[] reachedFrom, int newcomer)
    {
        while (true)
        {
            var row = reachedFrom[column];
            var givenUp = columnOf[row];
            rowOf[column] = row;
            columnOf[row] = column;
            if (row == newcomer)
                return;
            column = givenUp;
        }
    }
}
