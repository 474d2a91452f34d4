using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>A robot must go to a node, and so must those of the constraints before it.</summary>
/// <param name="Depth">How many robots are fixed, with this one.</param>
internal sealed record MoveConstraint(int Robot, int Node, int Depth, MoveConstraint? Earlier);

/// <summary>
/// Moves all robots one step at once. Each in its turn takes the node nearest its goal, and the robot that stands there must make way
/// next. Two that meet in a corridor back to a fork to change places.
/// </summary>
internal sealed class PriorityInheritance
{
    private const int None = -1;

    // What counts against a node, in steps, so that all of it together is less than one: each neighbour whose way it is on, a robot on it
    // that would have to be pushed, and chance. They were tuned with 1,000 robots on room-64-64-16 and random-64-64-20.
    private const double CostOfHindering = 0.125;
    private const double CostOfPushing = 0.19;
    private const double MostChance = 0.125;

    /// <summary>This near its goal a robot takes no notice of congestion, or the last few would circle their goals for ever.</summary>
    private const int HomeSteps = 4;

    private readonly TrafficGraph graph;
    private readonly float[][]? costsToGoals;
    private readonly Random random;

    /// <summary>By robot, then by node: the steps to its goal.</summary>
    private readonly int[][] stepsLeft;

    // By node: the robot that is there now, and the one that will be next.
    private readonly int[] holder;
    private readonly int[] taker;

    // By robot: its node now, and next.
    private int[] now = [];
    private int[] next = [];

    public PriorityInheritance(TrafficProblem problem, float[][]? costsToGoals, Random random)
    {
        this.costsToGoals = costsToGoals;
        this.random = random;
        graph = problem.Graph;
        stepsLeft = [.. problem.Travellers.Select(robot => graph.StepsTo(robot.Goal))];
        holder = [.. Enumerable.Repeat(None, graph.Count)];
        taker = [.. holder];
    }

    /// <summary>Every robot's next node; null if the constraints allow no step.</summary>
    public int[]? Step(int[] nodes, int[] order, MoveConstraint? constraints)
    {
        now = nodes;
        next = new int[nodes.Length];
        Array.Fill(next, None);
        for (var robot = 0; robot < now.Length; robot++)
            holder[now[robot]] = robot;

        var allMoved = TryObey(constraints) && order.All(robot => HasMoved(robot) || TryMove(robot));

        for (var robot = 0; robot < now.Length; robot++)
        {
            holder[now[robot]] = None;
            if (HasMoved(robot))
                taker[next[robot]] = None;
        }
        return allMoved ? next : null;
    }

    /// <summary>Whether its next node is settled, which may be the one that it has.</summary>
    private bool HasMoved(int robot) => next[robot] != None;

    private bool TryObey(MoveConstraint? constraints)
    {
        for (var constraint = constraints; constraint is not null; constraint = constraint.Earlier)
        {
            if (!TryTake(constraint.Robot, constraint.Node))
                return false;
        }
        return true;
    }

    private bool TryTake(int robot, int node)
    {
        var wouldSwap = holder[node] != None && next[holder[node]] == now[robot];
        if (taker[node] != None || wouldSwap)
            return false;

        next[robot] = node;
        taker[node] = robot;
        return true;
    }

    /// <summary>False if the robot is hemmed in. It then stays, and whoever pushed it must try another node.</summary>
    private bool TryMove(int robot)
    {
        Span<int> options = stackalloc int[graph.Next[now[robot]].Length + 1];
        ListOptions(robot, options);
        var follower = FollowerOf(robot, wanted: options[0]);
        if (follower != None)
            options.Reverse();

        foreach (var node in options)
        {
            if (!TryTake(robot, node))
                continue;
            var occupant = holder[node];
            if (occupant != None && !HasMoved(occupant) && !TryMove(occupant))
                continue;

            if (node == options[0] && follower != None && !HasMoved(follower))
                TryTake(follower, now[robot]);
            return true;
        }

        next[robot] = now[robot];
        taker[now[robot]] = robot;
        return false;
    }

    /// <summary>
    /// Where a robot can be after a step, the nearest to its goal first. Ties go to the node that is in the way of the fewest neighbours
    /// (Okumura and Nagai 2025), and then to chance.
    /// </summary>
    private void ListOptions(int robot, Span<int> options)
    {
        var here = now[robot];
        graph.Next[here].CopyTo(options);
        options[^1] = here;

        var costs = stepsLeft[robot][here] > HomeSteps ? costsToGoals?[robot] : null;
        Span<double> ranks = stackalloc double[options.Length];
        for (var k = 0; k < options.Length; k++)
        {
            var node = options[k];
            ranks[k] = (costs?[node] ?? stepsLeft[robot][node]) + MostChance * random.NextDouble();
            if (node != here && holder[node] != None && !HasMoved(holder[node]))
                ranks[k] += CostOfPushing;
            foreach (var side in graph.Next[here])
            {
                if (side != node && holder[side] != None && stepsLeft[holder[side]][node] < stepsLeft[holder[side]][here])
                    ranks[k] += CostOfHindering;
            }
        }
        ranks.Sort(options);
    }

    /// <summary>A robot with which this one must change places in a corridor, by backing to a fork with the other following.</summary>
    private int FollowerOf(int robot, int wanted)
    {
        var here = now[robot];
        if (wanted == here)
            return None;

        var partner = SwapPartner(robot, here, wanted);
        return partner != None && LeadsToFork(back: wanted, front: here) ? partner : None;
    }

    /// <summary>The robot ahead, which this one would push the wrong way; or else one beside it, which would push this one so.</summary>
    private int SwapPartner(int robot, int here, int wanted)
    {
        var ahead = holder[wanted];
        if (ahead != None && !HasMoved(ahead) && MustSwap(pusher: robot, pushed: ahead, here, wanted))
            return ahead;

        foreach (var side in graph.Next[here])
        {
            if (side != wanted && holder[side] != None && MustSwap(pusher: holder[side], pushed: robot, here, wanted))
                return holder[side];
        }
        return None;
    }

    /// <summary>Whether pushing would only drive the other robot the wrong way along a corridor.</summary>
    private bool MustSwap(int pusher, int pushed, int back, int front)
    {
        var pusherSteps = stepsLeft[pusher];
        while (pusherSteps[front] < pusherSteps[back])
        {
            var (ways, onward) = WaysOn(back, front);
            if (ways > 1)
                return false;
            if (ways == 0)
                break;
            back = front;
            front = onward;
        }

        var pushedWantsBack = stepsLeft[pushed][back] < stepsLeft[pushed][front];
        var pusherStaysInTheWay = pusherSteps[back] == 0 || pusherSteps[front] < pusherSteps[back];
        return pushedWantsBack && pusherStaysInTheWay;
    }

    private bool LeadsToFork(int back, int front)
    {
        var start = back;
        while (front != start)
        {
            var (ways, onward) = WaysOn(back, front);
            if (ways != 1)
                return ways > 1;
            back = front;
            front = onward;
        }
        return false;
    }

    /// <summary>Counts the ways on from a node, but not into a niche in which a robot has arrived, and gives the last of them.</summary>
    private (int Ways, int Onward) WaysOn(int back, int front)
    {
        var ways = 0;
        var onward = None;
        foreach (var node in graph.Next[front])
        {
            var isFilledNiche = graph.Next[node].Length == 1 && holder[node] != None && stepsLeft[holder[node]][node] == 0;
            if (node == back || isFilledNiche)
                continue;
            ways++;
            onward = node;
        }
        return (ways, onward);
    }
}
