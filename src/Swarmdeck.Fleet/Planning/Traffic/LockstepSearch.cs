using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// A first plan for a crowd too dense to route one by one, by LaCAM (Okumura 2023): depth-first over all robots' places, with each
/// successor made by priority inheritance under constraints that are added lazily.
/// </summary>
internal sealed class LockstepSearch(TrafficProblem problem, Random random)
{
    private const int MostRobotSteps = 6_000_000;
    private const int None = -1;

    private readonly int[][] steps = [.. problem.Travellers.Select(robot => problem.Graph.StepsTo(robot.Goal))];
    private readonly int[] holder = new int[problem.Graph.Count];
    private readonly int[] taker = new int[problem.Graph.Count];
    private int[] now = [];
    private int[] next = [];

    public int[][]? Find(CancellationToken cancellation)
    {
        int[] starts = [.. problem.Travellers.Select(robot => robot.Start)], goals = [.. problem.Travellers.Select(robot => robot.Goal)];
        Array.Fill(holder, None);
        Array.Fill(taker, None);
        var root = new State(starts, null, [.. starts.Select((start, robot) => (float)steps[robot][start] / problem.Graph.Count)]);
        var seen = new Dictionary<int[], State>(SameNodes.Instance) { [starts] = root };
        var open = new Stack<State>([root]);
        for (var work = 0; work < MostRobotSteps && open.TryPeek(out var state); work += starts.Length + 20)
        {
            cancellation.ThrowIfCancellationRequested();
            if (state.Nodes.AsSpan().SequenceEqual(goals))
                return PathsTo(state);
            if (!state.Untried.TryDequeue(out var rule))
            {
                open.Pop();
                continue;
            }

            if ((rule?.Depth ?? 0) is var depth && depth < starts.Length)
            {
                foreach (var node in Options(state.Order[depth], state.Nodes[state.Order[depth]]))
                    state.Untried.Enqueue(new Rule(state.Order[depth], node, depth + 1, rule));
            }

            if (Successor(state, rule) is not { } nodes)
                continue;
            if (!seen.TryGetValue(nodes, out var known))
            {
                seen[nodes] = known = new State(nodes, state,
                    [.. state.Urgency.Select((was, robot) => nodes[robot] == goals[robot] ? was % 1 : was + 1)]);
            }

            open.Push(known);
        }

        return null;
    }

    private static int[][] PathsTo(State last)
    {
        var states = new List<int[]>();
        for (var state = last; state is not null; state = state.Parent)
            states.Add(state.Nodes);
        states.Reverse();
        return [.. last.Nodes.Select((goal, robot) =>
            states.Take(states.FindLastIndex(nodes => nodes[robot] != goal) + 2).Select(nodes => nodes[robot]).ToArray())];
    }

    private int[] Options(int robot, int node)
    {
        int[] options = [node, .. problem.Graph.Next[node]];
        Array.Sort(Array.ConvertAll(options, option => steps[robot][option] + random.NextDouble()), options);
        return options;
    }

    private int[]? Successor(State state, Rule? rule)
    {
        now = state.Nodes;
        next = new int[state.Nodes.Length];
        Array.Fill(next, None);
        for (var robot = 0; robot < now.Length; robot++)
            holder[now[robot]] = robot;

        var sound = true;
        for (; sound && rule is not null; rule = rule.Earlier)
            sound = TryTake(rule.Robot, rule.Node);
        sound = sound && state.Order.All(robot => next[robot] != None || Push(robot));
        for (var robot = 0; robot < now.Length; robot++)
        {
            holder[now[robot]] = None;
            if (next[robot] != None)
                taker[next[robot]] = None;
        }

        return sound ? next : null;
    }

    private bool TryTake(int robot, int node)
    {
        if (taker[node] != None || (holder[node] != None && next[holder[node]] == now[robot]))
            return false;
        next[robot] = node;
        taker[node] = robot;
        return true;
    }

    private bool Push(int robot)
    {
        var options = Options(robot, now[robot]);
        var follower = FollowerOf(robot, options[0]);
        if (follower != None)
            Array.Reverse(options);
        foreach (var node in options)
        {
            if (!TryTake(robot, node) || (holder[node] != None && next[holder[node]] == None && !Push(holder[node])))
                continue;
            if (node == options[0] && follower != None && next[follower] == None)
                TryTake(follower, now[robot]);
            return true;
        }

        next[robot] = now[robot];
        taker[now[robot]] = robot;
        return false;
    }

    /// <summary>A robot with which this one must change places in a corridor, by backing to a fork with the other following.</summary>
    private int FollowerOf(int robot, int wanted)
    {
        var here = now[robot];
        if (wanted == here)
            return None;
        var follower = holder[wanted] is not None and var ahead && next[ahead] == None && MustSwap(robot, ahead, here, wanted)
            ? ahead
            : None;
        foreach (var side in problem.Graph.Next[here])
        {
            if (follower == None && side != wanted && holder[side] != None && MustSwap(holder[side], robot, here, wanted))
                follower = holder[side];
        }

        return follower != None && LeadsToFork(wanted, here) ? follower : None;
    }

    /// <summary>Whether pushing would only drive the other robot the wrong way along a corridor.</summary>
    private bool MustSwap(int pusher, int pushed, int back, int front)
    {
        while (steps[pusher][front] < steps[pusher][back] && WaysOn(back, front, out var onward) is > 0 and var ways)
        {
            if (ways > 1)
                return false;
            back = front;
            front = onward;
        }

        return steps[pushed][back] < steps[pushed][front] && (steps[pusher][back] == 0 || steps[pusher][front] < steps[pusher][back]);
    }

    private bool LeadsToFork(int back, int front)
    {
        var start = back;
        while (front != start && WaysOn(back, front, out var onward) is > 0 and var ways)
        {
            if (ways > 1)
                return true;
            back = front;
            front = onward;
        }

        return false;
    }

    /// <summary>Counts the ways on from a node, but not into a niche in which a robot has arrived.</summary>
    private int WaysOn(int back, int front, out int onward)
    {
        var ways = 0;
        onward = None;
        foreach (var node in problem.Graph.Next[front])
        {
            if (node != back && !(problem.Graph.Next[node].Length == 1 && holder[node] != None && steps[holder[node]][node] == 0))
            {
                ways++;
                onward = node;
            }
        }

        return ways;
    }

    private sealed record Rule(int Robot, int Node, int Depth, Rule? Earlier);

    private sealed record State(int[] Nodes, State? Parent, float[] Urgency)
    {
        public int[] Order { get; } = [.. Enumerable.Range(0, Nodes.Length).OrderByDescending(robot => Urgency[robot])];

        public Queue<Rule?> Untried { get; } = new([null]);
    }
}
