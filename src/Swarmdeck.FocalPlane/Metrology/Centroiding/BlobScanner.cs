using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>Joins the pixels above a threshold into blobs, row by row, keeping only the blobs that may still grow.</summary>
internal sealed class BlobScanner(int width)
{
    private const int None = -1;

    private readonly Stack<int> ended = [];
    private readonly List<Run> taken = [];

    // The runs of the row before and of this row, from left to right, as indices into the nodes.
    private int[] above = new int[width / 2 + 1];
    private int[] current = new int[width / 2 + 1];
    private int aboveCount;

    // The nodes of a blob that has been taken are chained into a list of free ones, so a frame allocates nothing.
    private Node[] nodes = new Node[1024];
    private int nodesUsed;
    private int firstFree = None;

    /// <summary>Takes in the next row. An empty one ends every blob.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan(int y, ReadOnlySpan<ushort> row, ReadOnlySpan<ushort> thresholds)
    {
        var count = 0;
        var touching = 0;
        for (var x = NextAbove(row, thresholds, 0); x < row.Length; x = NextAbove(row, thresholds, x))
        {
            var left = x;
            while (x < row.Length && row[x] > thresholds[x])
                x++;
            var node = Start(new Run(y, left, x));
            current[count] = node;
            count++;

            // Pixels that meet at a corner are joined.
            while (touching < aboveCount && nodes[above[touching]].Run.End < left)
                touching++;
            for (var k = touching; k < aboveCount && nodes[above[k]].Run.Left <= x; k++)
                Join(Root(above[k]), Root(node), y);
        }

        // A blob of the row above that this row did not reach has ended, and is marked so that it is listed only once.
        foreach (var node in above.AsSpan(0, aboveCount))
        {
            var root = Root(node);
            if (nodes[root].LastY == y - 1)
            {
                nodes[root].LastY = int.MinValue;
                ended.Push(root);
            }
        }

        (above, current) = (current, above);
        aboveCount = count;
    }

    /// <summary>The runs of a blob that can grow no more, valid until the next call; empty when there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Run> TakeEnded()
    {
        if (!ended.TryPop(out var root))
            return [];
        taken.Clear();
        for (var node = root; node != None; node = nodes[node].Next)
            taken.Add(nodes[node].Run);
        nodes[nodes[root].Tail].Next = firstFree;
        firstFree = root;
        return CollectionsMarshal.AsSpan(taken);
    }

    /// <summary>
    /// The first pixel from <paramref name="x"/> on that is above its threshold, or the row's length. Most time goes here.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NextAbove(ReadOnlySpan<ushort> row, ReadOnlySpan<ushort> thresholds, int x)
    {
        var pixels = MemoryMarshal.Cast<ushort, Vector<ushort>>(row[x..]);
        var limits = MemoryMarshal.Cast<ushort, Vector<ushort>>(thresholds[x..]);

        // Nearly all of a frame is dark, and is passed over four vectors at a time. A saturating difference is zero unless above.
        while (pixels.Length >= 4 && limits.Length >= 4)
        {
            var firstExcess = Vector.SubtractSaturate(pixels[0], limits[0]) | Vector.SubtractSaturate(pixels[1], limits[1]);
            var secondExcess = Vector.SubtractSaturate(pixels[2], limits[2]) | Vector.SubtractSaturate(pixels[3], limits[3]);
            if ((firstExcess | secondExcess) != Vector<ushort>.Zero)
                break;
            pixels = pixels[4..];
            limits = limits[4..];
            x += 4 * Vector<ushort>.Count;
        }

        for (var k = 0; k < pixels.Length; k++)
        {
            var lane = Vector.IndexOfWhereAllBitsSet(Vector.GreaterThan(pixels[k], limits[k]));
            if (lane >= 0)
                return x + lane;
            x += Vector<ushort>.Count;
        }

        while (x < row.Length && row[x] <= thresholds[x])
            x++;
        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Start(Run run)
    {
        var node = firstFree;
        if (node != None)
        {
            firstFree = nodes[node].Next;
        }
        else
        {
            node = nodesUsed;
            nodesUsed++;
            if (node == nodes.Length)
                Array.Resize(ref nodes, 2 * nodes.Length);
        }

        nodes[node] = new Node { Run = run, Parent = node, Next = None, Tail = node, LastY = run.Y };
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Root(int node)
    {
        while (nodes[node].Parent != node)
        {
            // Halving the path keeps the trees shallow.
            var grandparent = nodes[nodes[node].Parent].Parent;
            nodes[node].Parent = grandparent;
            node = grandparent;
        }

        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Join(int root, int other, int y)
    {
        if (root == other)
            return;
        ref var kept = ref nodes[root];
        nodes[kept.Tail].Next = other;
        kept.Tail = nodes[other].Tail;
        kept.LastY = y;
        nodes[other].Parent = root;
    }

    /// <summary>A run, as a member of a union-find tree and of a list that starts at the tree's root.</summary>
    private struct Node
    {
        public Run Run;
        public int Parent;
        public int Next;

        // Kept up only at the root: the end of the list, and the last row that the blob reached.
        public int Tail;
        public int LastY;
    }
}
