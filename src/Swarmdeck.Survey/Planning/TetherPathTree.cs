namespace Swarmdeck.Survey.Planning;

/// <summary>
/// Some paths of one search as a tree in flat arrays, which gives the travel from one of them to all the others in one pass.
/// </summary>
internal sealed class TetherPathTree
{
    // A node comes after its parent, and node 0 is the entry.
    private readonly List<int> parents = [];
    private readonly List<double> lengthsM = [];
    private readonly int[] nodeOf;

    public TetherPathTree(IEnumerable<TetherPath> paths)
    {
        var known = new Dictionary<TetherPath, int>();
        nodeOf = [.. paths.Select(path => Add(path, known))];
    }

    /// <summary>The travel from one of the paths, by its place among them, to each: back to where the two part, and out again.</summary>
    public double[] TravelsM(int from)
    {
        // How much tether each node shares with that path: its own length on the path, and its parent's share off it.
        var sharedM = new double[parents.Count];
        for (var node = nodeOf[from]; node > 0; node = parents[node])
            sharedM[node] = lengthsM[node];
        for (var node = 1; node < parents.Count; node++)
            sharedM[node] = Math.Max(sharedM[node], sharedM[parents[node]]);
        return Array.ConvertAll(nodeOf, node => lengthsM[nodeOf[from]] + lengthsM[node] - 2 * sharedM[node]);
    }

    /// <summary>Adds the parts of a path that the tree lacks, and gives the node of its end.</summary>
    private int Add(TetherPath path, Dictionary<TetherPath, int> known)
    {
        var missing = path.Back().TakeWhile(part => !known.ContainsKey(part));
        foreach (var part in missing.Reverse())
        {
            known[part] = parents.Count;
            parents.Add(part.Before is null ? 0 : known[part.Before]);
            lengthsM.Add(part.LengthM);
        }

        return known[path];
    }
}
