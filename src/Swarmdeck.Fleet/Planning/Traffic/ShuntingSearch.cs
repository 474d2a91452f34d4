using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// Undoes a knot that no order of priority can, such as a robot that must back off to let another out of a dead end: A* over the
/// places of a few robots at once, one move at a time, from where their paths end.
/// </summary>
internal static class ShuntingSearch
{
    private const int MostStates = 60_000;
    private const int Greed = 3;
    private const int MostRecruits = 3;

    /// <summary>
    /// Everyone's paths, lengthened so that the robot ends at its goal. Bystanders are recruited, nearest first, as needed.
    /// </summary>
    public static int[][]? Find(TrafficProblem problem, int[][] paths, int robot, List<int> inTheWay)
    {
        List<int> group = [robot, .. inTheWay];
        for (var recruits = 0; recruits <= MostRecruits; recruits++)
        {
            var bystanders = Enumerable.Range(0, paths.Length).Except(group).ToList();
            HashSet<int> barred = [.. bystanders.Select(other => paths[other][^1]).Concat(problem.Blocked)
                .SelectMany(node => problem.Graph.Near[node])];
            if (Search(problem.Graph, [.. group.Select(member => paths[member][^1])], problem.Travellers[robot].Goal, barred) is { } moves)
            {
                var last = paths.Max(path => path.Length);
                return Replay.Tighten(problem,
                    [.. Replay.MovesOf(paths), .. moves.Select((move, k) => new Move(last + k, group[move.Member], move.Node))]);
            }

            if (bystanders.Count == 0)
                break;
            group.Add(bystanders.MinBy(other => group.Min(member => problem.Graph.StepsTo(paths[member][^1])[paths[other][^1]])));
        }

        return null;
    }

    private static List<(int Member, int Node)>? Search(TrafficGraph graph, int[] start, int goal, HashSet<int> barred)
    {
        var steps = graph.StepsTo(goal);
        var seen = new HashSet<int[]>(SameNodes.Instance) { start };
        var open = new PriorityQueue<State, int>([(new State(start, 0, 0, null), 0)]);
        while (seen.Count < MostStates && open.TryDequeue(out var state, out _))
        {
            if (state.Nodes[0] == goal)
                return MovesTo(state);
            for (var member = 0; member < start.Length; member++)
            {
                foreach (var node in graph.Next[state.Nodes[member]])
                {
                    if (barred.Contains(node) || Crowded(graph, state.Nodes, member, node))
                        continue;
                    int[] nodes = [.. state.Nodes];
                    nodes[member] = node;
                    if (steps[nodes[0]] < TrafficGraph.Unreachable && seen.Add(nodes))
                        open.Enqueue(new State(nodes, member, state.Moves + 1, state), state.Moves + Greed * Estimate(steps, nodes));
                }
            }
        }

        return null;
    }

    /// <summary>The robot's own steps, and for each of the others that is nearer its goal, the steps to get behind it.</summary>
    private static int Estimate(int[] steps, int[] nodes)
    {
        var estimate = steps[nodes[0]];
        for (var other = 1; other < nodes.Length; other++)
            estimate += Math.Max(0, steps[nodes[0]] + 1 - steps[nodes[other]]);
        return estimate;
    }

    private static bool Crowded(TrafficGraph graph, int[] nodes, int member, int node)
    {
        for (var other = 0; other < nodes.Length; other++)
        {
            if (other != member && graph.AreNear(node, nodes[other]))
                return true;
        }

        return false;
    }

    private static List<(int Member, int Node)> MovesTo(State state)
    {
        var moves = new List<(int, int)>();
        for (; state.Parent is not null; state = state.Parent)
            moves.Add((state.Moved, state.Nodes[state.Moved]));
        moves.Reverse();
        return moves;
    }

    private sealed record State(int[] Nodes, int Moved, int Moves, State? Parent);
}
