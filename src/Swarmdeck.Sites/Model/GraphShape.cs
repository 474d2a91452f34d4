namespace Swarmdeck.Sites.Model;

/// <summary>The places of a <see cref="TrafficGraph"/> at which a robot should not be left standing.</summary>
public sealed class GraphShape
{
    private const int None = -1;

    private readonly TrafficGraph graph;
    private readonly bool[] isBottleneck;

    /// <summary>By node: the steps to the largest part within which a robot can go from anywhere to anywhere.</summary>
    private readonly int[] stepsToMainPart;

    public GraphShape(TrafficGraph graph)
    {
        this.graph = graph;
        isBottleneck = FindBottlenecks();
        stepsToMainPart = graph.Count == 0 ? [] : graph.StepsTo(NodeOfMainPart());
    }

    /// <summary>Whether it is on the only way between two parts of the site, as in a dead-end aisle, or at a door or a lift.</summary>
    public bool IsBottleneck(int node) => isBottleneck[node] || (graph.NoStanding.Count > 0 && IsAtDoor(node));

    public bool LeadsToMainPart(int node) => stepsToMainPart[node] != TrafficGraph.Unreachable;

    /// <summary>Whether a step leaves the main part of the site for good, as into a one-way dead end.</summary>
    public bool Strands(int from, int to) => LeadsToMainPart(from) && !LeadsToMainPart(to);

    private bool IsAtDoor(int node) => graph.Near[node].Any(near => graph.Next[near].Append(near).Any(graph.NoStanding.Contains));

    /// <summary>The cut vertices, by Hopcroft and Tarjan's low points, with links taken both ways.</summary>
    private bool[] FindBottlenecks()
    {
        int[][] around = [.. graph.Next.Select((next, node) => next.Union(graph.Previous[node]).ToArray())];
        var (order, parents) = DepthFirst(around);
        var depths = new int[graph.Count];
        foreach (var node in Enumerable.Reverse(order))
            depths[node] = parents[node] == None ? 0 : depths[parents[node]] + 1;

        int[] lowest = [.. depths];
        var partsCutOff = new int[graph.Count];
        foreach (var node in order.Where(node => parents[node] != None))
        {
            var parent = parents[node];
            lowest[node] = Math.Min(lowest[node], around[node].Min(other => depths[other]));
            lowest[parent] = Math.Min(lowest[parent], lowest[node]);
            if (lowest[node] >= depths[parent])
                partsCutOff[parent]++;
        }
        return [.. partsCutOff.Select((parts, node) => parts > (parents[node] == None ? 1 : 0))];
    }

    /// <summary>Kosaraju's method: from the node that was finished last, the way backwards leads through just its own part.</summary>
    private int NodeOfMainPart()
    {
        var seen = new bool[graph.Count];
        List<int> largest = [];
        foreach (var first in Enumerable.Reverse(DepthFirst(graph.Next).Order).Where(node => !seen[node]))
        {
            seen[first] = true;
            List<int> part = [first];
            for (var k = 0; k < part.Count; k++)
            {
                foreach (var before in graph.Previous[part[k]].Where(node => !seen[node]))
                {
                    seen[before] = true;
                    part.Add(before);
                }
            }
            if (part.Count > largest.Count)
                largest = part;
        }
        return largest[0];
    }

    /// <returns>The nodes in the order in which they were finished, and the node from which each was found.</returns>
    private static (List<int> Order, int[] Parents) DepthFirst(int[][] links)
    {
        var order = new List<int>();
        var parents = new int[links.Length];
        var linksTried = new int[links.Length];
        var seen = new bool[links.Length];
        foreach (var root in Enumerable.Range(0, links.Length).Where(node => !seen[node]))
        {
            seen[root] = true;
            parents[root] = None;
            for (var node = root; node != None;)
            {
                if (linksTried[node] == links[node].Length)
                {
                    order.Add(node);
                    node = parents[node];
                    continue;
                }

                var next = links[node][linksTried[node]++];
                if (seen[next])
                    continue;
                seen[next] = true;
                parents[next] = node;
                node = next;
            }
        }
        return (order, parents);
    }
}
