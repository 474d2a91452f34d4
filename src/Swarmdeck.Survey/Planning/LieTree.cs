namespace Swarmdeck.Survey.Planning;

/// <summary>
/// Some lies of one search as a tree in flat arrays, which gives the travel from one of them to all the others in one pass.
/// </summary>
internal sealed class LieTree
{
    // A node comes after its parent, and node 0 is the entry.
    private readonly List<int> parents = [];
    private readonly List<double> lengthsM = [];
    private readonly int[] nodeOf;

    public LieTree(IEnumerable<Lie> lies)
    {
        var known = new Dictionary<Lie, int>();
        nodeOf = [.. lies.Select(lie =>
        {
            foreach (var part in lie.Back().TakeWhile(part => !known.ContainsKey(part)).Reverse())
            {
                known[part] = parents.Count;
                parents.Add(part.Before is null ? 0 : known[part.Before]);
                lengthsM.Add(part.LengthM);
            }

            return known[lie];
        })];
    }

    /// <summary>The travel from one of the lies, by its place among them, to each.</summary>
    public double[] TravelsM(int from)
    {
        var partingM = new double[parents.Count];
        for (var node = nodeOf[from]; node > 0; node = parents[node])
            partingM[node] = lengthsM[node];
        for (var node = 1; node < parents.Count; node++)
            partingM[node] = Math.Max(partingM[node], partingM[parents[node]]);
        return Array.ConvertAll(nodeOf, node => lengthsM[nodeOf[from]] + lengthsM[node] - 2 * partingM[node]);
    }
}
