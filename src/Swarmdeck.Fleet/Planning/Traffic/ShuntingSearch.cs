using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// Brings one robot to its goal through a crowd at rest, moving any of the others as needed. Where those end does not matter, so they
/// are all alike, and what counts is only how many are on each side of the robot. That leaves few enough states to search them all.
/// </summary>
/// <remarks>
/// A state is the robot, the node that it is about to step to, which has been cleared, and a place for each of the others. Mostly it is
/// enough for all to step aside. Otherwise A* runs up to three times, with each <see cref="Grain"/> telling more states apart. On two-way
/// lanes whose nodes are clear of each other, robots on one side can be put in any arrangement without disturbing the rest, so the second
/// misses no way. The third misses none on any graph, but its states grow exponentially with the robots. Robots that
/// may not use the same lanes are not alike, and are counted apart.
/// </remarks>
internal sealed class ShuntingSearch
{
    /// <summary>The estimate counts this many times over. Any way through will do, and the search finds one far sooner.</summary>
    private const int EstimateWeight = 3;

    // The work after which a search is left for a later plan, in nodes looked at. A million take about a tenth of a second.
    private const long MostWork = 4_000_000;
    private const long MostOtherWork = 300_000;
    private const int WorkPerState = 30;

    /// <summary>How many nodes the cached sides may hold in all.</summary>
    private const int MostCachedNodes = 4_000_000;

    private readonly TrafficGraph graph;
    private readonly Crowd crowd;
    private readonly int robot;
    private readonly int goal;
    private readonly Grain grain;
    private readonly int[] stepsToGoal;

    /// <summary>By robot: a number that it shares with those that have the same graph.</summary>
    private readonly int[] sorts;

    private readonly PriorityQueue<State, int> open = new();
    private readonly HashSet<ulong> seen = [];
    private readonly Dictionary<(int From, int To), Sides> sidesByStep = [];

    /// <summary>The states whose moves the crowd has made, from the first.</summary>
    private readonly List<State> made = [];

    private long work;

    private ShuntingSearch(TrafficProblem problem, int[] nodes, int robot, int goal, Grain grain)
    {
        this.robot = robot;
        this.goal = goal;
        this.grain = grain;
        graph = problem.Graph;
        stepsToGoal = problem.GraphOf(problem.Travellers[robot]).StepsTo(goal);
        crowd = new Crowd(problem, nodes, stepsToGoal);
        var graphs = problem.Travellers.Select(problem.GraphOf).Distinct().ToList();
        sorts = [.. problem.Travellers.Select(other => graphs.IndexOf(problem.GraphOf(other)))];
    }

    /// <summary>What makes two states differ.</summary>
    private enum Grain
    {
        /// <summary>The robot's next node. This finds every way on which it is enough to push others ahead or aside.</summary>
        Robot,

        /// <summary>Also the number of others on each side of it. This finds ways on which it must let others out first.</summary>
        Sides,

        /// <summary>Every node that is taken.</summary>
        Exact,
    }

    /// <summary>The moves, to be made in order; null if none were found.</summary>
    /// <param name="nodes">By robot: where it stands.</param>
    /// <param name="effort">How many times the usual work it may take.</param>
    public static List<Shift>? Find(TrafficProblem problem, int[] nodes, int robot, int goal, double effort, CancellationToken cancellation)
    {
        var crowd = new Crowd(problem, nodes, problem.GraphOf(problem.Travellers[robot]).StepsTo(goal));
        if (crowd.TryDriveStraight(robot))
            return crowd.Moves;

        foreach (var grain in Enum.GetValues<Grain>())
        {
            var mostWork = (long)(effort * (grain == Grain.Sides ? MostWork : MostOtherWork));
            if (new ShuntingSearch(problem, nodes, robot, goal, grain).Search(mostWork, cancellation) is { } moves)
                return moves;
        }
        return null;
    }

    /// <summary>The finaliser of SplitMix64, so that sums of different numbers differ.</summary>
    private static ulong Scramble(long number)
    {
        var bits = (ulong)number + 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private List<Shift>? Search(long mostWork, CancellationToken cancellation)
    {
        Offer(parent: null, crowd.Nodes[robot]);
        while (work + crowd.Work < mostWork && open.TryDequeue(out var state, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            Restore(state);
            var stands = state.Next == crowd.Nodes[robot];
            if (stands && grain == Grain.Exact)
                OfferOthersMoves(state);
            if (!stands && grain == Grain.Sides)
                OfferChangesOfSide(state);

            if (!stands)
                crowd.Move(robot, state.Next);
            if (state.Next == goal)
                return crowd.Moves;
            OfferSteps(state);
        }
        return null;
    }

    private void OfferSteps(State state)
    {
        var before = crowd.Moves.Count;
        foreach (var next in crowd.GraphOf(robot).Next[state.Next])
        {
            if (stepsToGoal[next] < TrafficGraph.Unreachable && crowd.TryClear(robot, next))
                Offer(state, next);
            crowd.UndoTo(before);
        }
        if (grain == Grain.Exact)
            Offer(state, state.Next);
    }

    /// <summary>Before the robot steps onto a fork, it can let one robot cross from any branch to any other.</summary>
    private void OfferChangesOfSide(State state)
    {
        var sides = SidesOf(state.Next);
        if (sides.Ahead.Count < 2)
            return;

        var before = crowd.Moves.Count;
        foreach (var from in sides.Ahead)
        {
            if (sides.NearestOn(from, crowd.Nodes) is not { } other)
                continue;
            foreach (var to in sides.Ahead.Where(to => to != from))
            {
                if (crowd.TryPushPast(robot, other, node => sides.SideOf(node) == to) && crowd.TryClear(robot, state.Next))
                    Offer(state, state.Next);
                crowd.UndoTo(before);
            }
        }
    }

    private void OfferOthersMoves(State state)
    {
        var before = crowd.Moves.Count;
        for (var other = 0; other < crowd.Nodes.Length; other++)
        {
            foreach (var next in crowd.GraphOf(other).Next[crowd.Nodes[other]])
            {
                if (other == robot || !crowd.MayMove(other, next))
                    continue;
                crowd.Move(other, next);
                Offer(state, state.Next);
                crowd.UndoTo(before);
            }
        }
    }

    /// <summary>Opens the state that the crowd is in now, unless one like it has been seen.</summary>
    private void Offer(State? parent, int next)
    {
        work += WorkPerState;
        if (!seen.Add(KeyOf(next)))
            return;

        // Letting a robot out of a long aisle takes many moves. If they all counted, every detour on the site would be tried first.
        Shift[] moves = [.. crowd.Moves[(parent?.MovesMade ?? 0)..]];
        var cost = (parent?.Cost ?? 0) + (grain == Grain.Robot ? moves.Length : Math.Min(moves.Length, 2));
        var state = new State(parent, moves, next, cost);
        open.Enqueue(state, cost + EstimateWeight * stepsToGoal[next]);
    }

    private ulong KeyOf(int next)
    {
        if (grain == Grain.Robot)
            return (ulong)next;

        var key = Scramble(~((long)crowd.Nodes[robot] * graph.Count + next));
        var sides = grain == Grain.Sides ? SidesOf(next) : null;
        for (var other = 0; other < sorts.Length; other++)
            key += Scramble((long)sorts[other] * graph.Count + (sides?.SideOf(crowd.Nodes[other]) ?? crowd.Nodes[other]));
        work += crowd.Nodes.Length / 4;
        return key;
    }

    private Sides SidesOf(int next)
    {
        var step = (crowd.Nodes[robot], next);
        if (sidesByStep.TryGetValue(step, out var sides))
            return sides;
        if ((long)sidesByStep.Count * graph.Count > MostCachedNodes)
            sidesByStep.Clear();

        work += graph.Count / 2;
        sides = new Sides(graph, crowd.Nodes[robot], next);
        sidesByStep.Add(step, sides);
        return sides;
    }

    /// <summary>Takes back the moves since the last state that this one shares with the crowd's, and makes those from there.</summary>
    private void Restore(State state)
    {
        var missing = new Stack<State>();
        var shared = state;
        for (; shared is not null && made.ElementAtOrDefault(shared.Depth) != shared; shared = shared.Parent)
            missing.Push(shared);

        var kept = shared is null ? 0 : shared.Depth + 1;
        made.RemoveRange(kept, made.Count - kept);
        crowd.UndoTo(shared?.MovesMade ?? 0);
        foreach (var later in missing)
        {
            made.Add(later);
            work += later.Moves.Length / 4;
            foreach (var move in later.Moves)
                crowd.Move(move.Robot, move.To);
        }
    }

    /// <param name="moves">Those since its parent.</param>
    private sealed class State(State? parent, Shift[] moves, int next, int cost)
    {
        public State? Parent => parent;

        public Shift[] Moves => moves;

        /// <summary>The node that the robot is about to step to; its own, if it stands.</summary>
        public int Next => next;

        public int Cost => cost;

        public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

        public int MovesMade { get; } = (parent?.MovesMade ?? 0) + moves.Length;
    }
}
