using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>
/// The part of a roadmap in which robots can go from anywhere to anywhere: of all such, the one with the most places, and then the most
/// nodes. The rest of the site is judged by whether it can be reached from there, and left again.
/// </summary>
public sealed class MainPart
{
    private readonly bool[] reached;
    private readonly bool[] leadingBack;

    /// <param name="next">By node, those that a step leads to.</param>
    /// <param name="placeNodes">The node of each place.</param>
    public MainPart(IReadOnlyList<int[]> next, IEnumerable<int> placeNodes)
    {
        var steps = next.SelectMany((targets, from) => targets.Select(to => (From: from, To: to)));
        var before = steps.ToLookup(step => step.To, step => step.From);
        int[][] previous = [.. next.Select((_, node) => before[node].ToArray())];

        // Kosaraju's algorithm: against the steps, and from the node that a search along them leaves last, each search finds one part.
        var seen = new bool[next.Count];
        var finished = Enumerable.Range(0, next.Count).SelectMany(node => Search(next, node, seen)).ToList();
        var assigned = new bool[next.Count];
        var placesAt = placeNodes.CountBy(node => node).ToDictionary();
        var main = Enumerable.Reverse(finished)
            .Select(node => Search(previous, node, assigned))
            .MaxBy(part => (part.Count > 1, part.Sum(placesAt.GetValueOrDefault), part.Count))!;

        reached = new bool[next.Count];
        leadingBack = new bool[next.Count];
        Search(next, main[0], reached);
        Search(previous, main[0], leadingBack);
    }

    public bool Reaches(int node) => reached[node];

    public bool IsReachedFrom(int node) => leadingBack[node];

    public bool Holds(int node) => reached[node] && leadingBack[node];

    /// <summary>Over all of a roadmap's links and lifts, whoever may use them.</summary>
    public static MainPart Of(Roadmap map, IEnumerable<int> placeNodes)
    {
        var targets = StepsOf(map).ToLookup(step => step.From, step => step.To);
        return new MainPart([.. map.Points.Select((_, node) => targets[node].ToArray())], placeNodes);
    }

    public static IEnumerable<(int From, int To)> StepsOf(Roadmap map)
    {
        var cabins = map.Site.Lifts.Select(lift => lift.Stops.Select(stop => map.Nearest(stop.CabinM)).ToList());
        var rides = cabins.SelectMany(nodes => nodes.SelectMany(from => nodes.Select(to => (from, to))));
        return map.Links.SelectMany(link => link.Directions()).Select(way => (way.From, way.To)).Concat(rides);
    }

    /// <summary>
    /// Depth first, marking what it meets. Gives the nodes that were not marked before, in the order in which it leaves them.
    /// </summary>
    private static List<int> Search(IReadOnlyList<int[]> next, int start, bool[] marked)
    {
        var left = new List<int>();
        if (marked[start])
            return left;

        marked[start] = true;
        var path = new Stack<(int Node, int Tried)>([(start, 0)]);
        while (path.TryPop(out var top))
        {
            if (top.Tried == next[top.Node].Length)
            {
                left.Add(top.Node);
                continue;
            }

            path.Push((top.Node, top.Tried + 1));
            var to = next[top.Node][top.Tried];
            if (!marked[to])
                path.Push((to, 0));
            marked[to] = true;
        }
        return left;
    }
}
