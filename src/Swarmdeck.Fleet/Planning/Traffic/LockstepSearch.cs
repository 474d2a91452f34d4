using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// A first plan for a crowd too dense to route one by one, by LaCAM (Okumura 2023): depth-first over all robots' places, with each
/// successor made by <see cref="PriorityInheritance"/> under constraints that are added lazily.
/// </summary>
internal sealed class LockstepSearch(TrafficProblem problem, Random random)
{
    /// <summary>Every state is kept, so the search gives up after about this many robots' places.</summary>
    private const int MostWork = 6_000_000;

    /// <summary>What a state costs beside its robots' places, in the same unit.</summary>
    private const int WorkPerState = 20;

    private readonly PriorityInheritance stepper = new(problem, random);
    private readonly int[] goals = [.. problem.Travellers.Select(robot => robot.Goal)];

    public int[][]? Find(CancellationToken cancellation)
    {
        var root = FirstState();
        var seen = new Dictionary<int[], State>(SameNodes.Instance) { [root.Nodes] = root };
        var open = new Stack<State>([root]);
        for (var work = 0; work < MostWork && open.TryPeek(out var state); work += goals.Length + WorkPerState)
        {
            cancellation.ThrowIfCancellationRequested();
            if (state.Nodes.AsSpan().SequenceEqual(goals))
                return PathsTo(state);
            if (!state.Untried.TryDequeue(out var constraint))
            {
                open.Pop();
                continue;
            }

            AddTighterConstraints(state, constraint);
            if (stepper.Step(state.Nodes, state.Order, constraint) is not { } nodes)
                continue;
            if (!seen.TryGetValue(nodes, out var successor))
            {
                successor = StateAfter(state, nodes);
                seen.Add(nodes, successor);
            }
            open.Push(successor);
        }
        return null;
    }

    private static int[][] PathsTo(State last)
    {
        var steps = new List<int[]>();
        for (var state = last; state is not null; state = state.Parent)
            steps.Add(state.Nodes);
        steps.Reverse();
        return [.. last.Nodes.Select(PathOf)];

        // A path ends with the robot's last arrival.
        int[] PathOf(int goal, int robot)
        {
            var arrival = steps.FindLastIndex(nodes => nodes[robot] != goal) + 1;
            return [.. steps.Take(arrival + 1).Select(nodes => nodes[robot])];
        }
    }

    /// <summary>A robot's urgency begins below 1, and is higher the further it has to go.</summary>
    private State FirstState()
    {
        var urgencies = problem.Travellers.Select(robot => (float)problem.Graph.StepsTo(robot.Goal)[robot.Start] / problem.Graph.Count);
        return new State([.. problem.Travellers.Select(robot => robot.Start)], Parent: null, [.. urgencies]);
    }

    /// <summary>Urgency rises by 1 with each step away from the goal, and falls back to its first value there.</summary>
    private State StateAfter(State parent, int[] nodes) =>
        new(nodes, parent, [.. parent.Urgencies.Select((was, robot) => nodes[robot] == goals[robot] ? was % 1 : was + 1)]);

    /// <summary>For later visits to the state: the same constraint, with each move of the next robot in order fixed too.</summary>
    private void AddTighterConstraints(State state, MoveConstraint? constraint)
    {
        var depth = constraint?.Depth ?? 0;
        if (depth == goals.Length)
            return;

        var robot = state.Order[depth];
        foreach (var node in stepper.OptionsOf(robot, state.Nodes[robot]))
            state.Untried.Enqueue(new MoveConstraint(robot, node, depth + 1, constraint));
    }

    private sealed record State(int[] Nodes, State? Parent, float[] Urgencies)
    {
        /// <summary>The robots, the most urgent first.</summary>
        public int[] Order { get; } = [.. Enumerable.Range(0, Nodes.Length).OrderByDescending(robot => Urgencies[robot])];

        /// <summary>The first try has no constraint.</summary>
        public Queue<MoveConstraint?> Untried { get; } = new([null]);
    }
}
