using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// Undoes a knot that no order of priority can, such as a robot that must back off to let another out of a dead end: A* over the
/// places of a few robots at once, one move at a time, from where their paths end.
/// </summary>
internal static class ShuntingSearch
{
    /// <summary>A knot that takes more than this is left for a later plan, by when robots may have moved.</summary>
    private const int MostStates = 60_000;

    /// <summary>The estimate counts this many times over. Any way out will do, and the search finds one far sooner.</summary>
    private const int EstimateWeight = 3;

    /// <summary>How many bystanders may be drawn in. Each multiplies the states.</summary>
    private const int MostRecruits = 3;

    /// <summary>
    /// Everyone's paths, lengthened so that the robot ends at its goal. Bystanders are recruited, nearest first, as needed.
    /// </summary>
    public static int[][]? Find(TrafficProblem problem, int[][] paths, int robot, List<int> inTheWay)
    {
        var graph = problem.Graph;
        var ends = Array.ConvertAll(paths, path => path[^1]);
        List<int> group = [robot, .. inTheWay];
        for (var recruits = 0; recruits <= MostRecruits; recruits++)
        {
            var bystanders = Enumerable.Range(0, paths.Length).Except(group).ToList();
            var standing = bystanders.Select(other => ends[other]).Concat(problem.Blocked);
            var barred = standing.SelectMany(node => graph.Near[node]).ToHashSet();
            var starts = group.Select(member => ends[member]).ToArray();
            if (Search(graph, starts, problem.Travellers[robot].Goal, barred) is { } moves)
                return Lengthened(problem, paths, group, moves);
            if (bystanders.Count == 0)
                break;
            group.Add(bystanders.MinBy(other => starts.Min(start => graph.StepsTo(start)[ends[other]])));
        }
        return null;
    }

    /// <summary>The moves follow all that is planned, one at a time, and are then brought as far forward as their order allows.</summary>
    private static int[][] Lengthened(TrafficProblem problem, int[][] paths, List<int> group, List<(int Member, int Node)> moves)
    {
        var firstStep = paths.Max(path => path.Length);
        var shunting = moves.Select((move, k) => new Move(firstStep + k, group[move.Member], move.Node));
        return Replay.Tighten(problem, Replay.MovesOf(paths).Concat(shunting));
    }

    /// <summary>The moves that take the group's first member to the goal.</summary>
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
                    if (steps[nodes[0]] >= TrafficGraph.Unreachable || !seen.Add(nodes))
                        continue;
                    var priority = state.Moves + EstimateWeight * Estimate(steps, nodes);
                    open.Enqueue(new State(nodes, member, state.Moves + 1, state), priority);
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

    private static List<(int Member, int Node)> MovesTo(State last)
    {
        var moves = new List<(int, int)>();
        for (var state = last; state.Parent is not null; state = state.Parent)
            moves.Add((state.Moved, state.Nodes[state.Moved]));
        moves.Reverse();
        return moves;
    }

    private sealed record State(int[] Nodes, int Moved, int Moves, State? Parent);
}
