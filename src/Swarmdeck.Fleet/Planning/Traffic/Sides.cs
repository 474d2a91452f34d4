using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>The parts into which a robot cuts a site while it makes one step. Others cannot get from one to another past it.</summary>
internal sealed class Sides
{
    /// <summary>The side of the nodes that the robot keeps clear, and of those that have no way to it.</summary>
    public const int NoSide = 0;

    private readonly int[] sides;
    private readonly int[] distances;

    public Sides(TrafficGraph graph, int from, int to)
    {
        sides = new int[graph.Count];
        distances = new int[graph.Count];
        var seen = new bool[graph.Count];
        int[] cut = [.. graph.Near[to], .. graph.Near[from]];
        foreach (var node in cut)
            seen[node] = true;

        var count = 0;
        foreach (var node in cut)
        {
            foreach (var first in graph.Next[node].Concat(graph.Previous[node]).Where(first => !seen[first]))
            {
                count++;
                Flood(graph, first, count, seen);
                if (!graph.AreNear(node, from))
                    Ahead.Add(count);
            }
        }
    }

    /// <summary>The sides that are still joined to each other before the step is made.</summary>
    public List<int> Ahead { get; } = [];

    public int SideOf(int node) => sides[node];

    /// <summary>Of some robots' nodes, the index of that on a side which is nearest to the step; null if none is on that side.</summary>
    public int? NearestOn(int side, ReadOnlySpan<int> nodes)
    {
        int? nearest = null;
        for (var robot = 0; robot < nodes.Length; robot++)
        {
            if (sides[nodes[robot]] == side && (nearest is not { } other || distances[nodes[robot]] < distances[nodes[other]]))
                nearest = robot;
        }
        return nearest;
    }

    private void Flood(TrafficGraph graph, int first, int side, bool[] seen)
    {
        seen[first] = true;
        var open = new Queue<int>([first]);
        while (open.TryDequeue(out var node))
        {
            sides[node] = side;
            foreach (var links in (ReadOnlySpan<int[]>)[graph.Next[node], graph.Previous[node]])
            {
                foreach (var next in links)
                {
                    if (seen[next])
                        continue;
                    seen[next] = true;
                    distances[next] = distances[node] + 1;
                    open.Enqueue(next);
                }
            }
        }
    }
}
