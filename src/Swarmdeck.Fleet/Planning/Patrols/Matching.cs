namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>The assignment of least total cost, by shortest augmenting paths with prices (the Hungarian method).</summary>
internal static class Matching
{
    /// <summary>For each row, its own column.</summary>
    /// <param name="costs">Finite, with no fewer columns than rows.</param>
    public static int[] Cheapest(double[][] costs)
    {
        var width = costs.Length > 0 ? costs[0].Length : 0;
        var columnOf = new int[costs.Length];
        var rowOf = new int[width];
        var prices = new double[width];
        Array.Fill(rowOf, -1);
        for (var newcomer = 0; newcomer < costs.Length; newcomer++)
        {
            var distances = costs[newcomer].Select((cost, at) => cost - prices[at]).ToArray();
            var reachedFrom = Enumerable.Repeat(newcomer, width).ToArray();
            var settled = new bool[width];
            var column = Nearest(distances, settled);
            for (; rowOf[column] is >= 0 and var holder; column = Nearest(distances, settled))
            {
                settled[column] = true;
                var offset = distances[column] - (costs[holder][column] - prices[column]);
                for (var other = 0; other < width; other++)
                {
                    if (!settled[other] && offset + costs[holder][other] - prices[other] is var through && through < distances[other])
                    {
                        distances[other] = through;
                        reachedFrom[other] = holder;
                    }
                }
            }

            for (var other = 0; other < width; other++)
                prices[other] += settled[other] ? distances[other] - distances[column] : 0;
            for (var row = -1; row != newcomer;)
            {
                row = rowOf[column] = reachedFrom[column];
                (column, columnOf[row]) = (columnOf[row], column);
            }
        }

        return columnOf;
    }

    private static int Nearest(double[] distances, bool[] settled)
    {
        var nearest = -1;
        for (var column = 0; column < distances.Length; column++)
        {
            if (!settled[column] && (nearest < 0 || distances[column] < distances[nearest]))
                nearest = column;
        }

        return nearest;
    }
}
