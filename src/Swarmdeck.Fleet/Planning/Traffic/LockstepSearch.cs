using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// LaCAM (Okumura 2023): depth-first over all robots' places, with each successor made by <see cref="PriorityInheritance"/> under
/// constraints that are added lazily.
/// </summary>
/// <param name="costsToGoals">By robot, then by node: what to steer by, in place of the steps to the goal.</param>
internal sealed class LockstepSearch(TrafficProblem problem, float[][]? costsToGoals, Random random)
{
    private readonly PriorityInheritance stepper = new(problem, costsToGoals, random);
    private readonly int[] goals = [.. problem.Travellers.Select(robot => robot.Goal)];

    /// <summary>By robot: less than 1, and more the further it has to go.</summary>
    private readonly float[] firstUrgencies =
        [.. problem.Travellers.Select(robot => (float)problem.Graph.StepsTo(robot.Goal)[robot.Start] / problem.Graph.Count)];

    /// <summary>It has tried everything, so there is no plan.</summary>
    public bool IsExhausted { get; private set; }

    /// <param name="mostSteps">How many successors it may make.</param>
    public int[][]? Find(int mostSteps, Func<bool> givesUp)
    {
        var root = FirstState();
        var seen = new Dictionary<int[], State>(SameNodes.Instance) { [root.Nodes] = root };
        var open = new Stack<State>([root]);
        for (var steps = 0; steps < mostSteps && !givesUp() && open.TryPeek(out var state); steps++)
        {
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

        IsExhausted = open.Count == 0;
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

    private State FirstState() => StateOf([.. problem.Travellers.Select(robot => robot.Start)], parent: null, new int[goals.Length]);

    private State StateAfter(State parent, int[] nodes)
    {
        var stepsAway = new int[nodes.Length];
        for (var robot = 0; robot < nodes.Length; robot++)
            stepsAway[robot] = nodes[robot] == goals[robot] ? 0 : parent.StepsAway[robot] + 1;
        return StateOf(nodes, parent, stepsAway);
    }

    /// <summary>Urgency rises by 1 with each step away from the goal, and falls back to its first value there.</summary>
    private State StateOf(int[] nodes, State? parent, int[] stepsAway)
    {
        var order = new int[nodes.Length];
        var ranks = new float[nodes.Length];
        for (var robot = 0; robot < nodes.Length; robot++)
        {
            order[robot] = robot;
            ranks[robot] = -(stepsAway[robot] + firstUrgencies[robot]);
        }
        Array.Sort(ranks, order);
        return new State(nodes, parent, stepsAway, order);
    }

    /// <summary>For later visits to the state: the same constraint, with each move of the next robot in order fixed too.</summary>
    private void AddTighterConstraints(State state, MoveConstraint? constraint)
    {
        var depth = constraint?.Depth ?? 0;
        if (depth == goals.Length)
            return;

        var robot = state.Order[depth];
        int[] options = [state.Nodes[robot], .. problem.Graph.Next[state.Nodes[robot]]];
        random.Shuffle(options);
        foreach (var node in options)
            state.Untried.Enqueue(new MoveConstraint(robot, node, depth + 1, constraint));
    }

    /// <param name="StepsAway">By robot: the steps since it was last at its goal.</param>
    /// <param name="Order">The robots, the most urgent first.</param>
    private sealed record State(int[] Nodes, State? Parent, int[] StepsAway, int[] Order)
    {
        /// <summary>The first try has no constraint.</summary>
        public Queue<MoveConstraint?> Untried { get; } = new([null]);
    }
}
