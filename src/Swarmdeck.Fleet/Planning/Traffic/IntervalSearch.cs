using System.Runtime.CompilerServices;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// One robot's quickest path among the others' claims, by A* over safe intervals (Phillips and Likhachev 2011). A state is a node and
/// one of the gaps between its claims, and only the earliest arrival in each gap matters.
/// </summary>
internal sealed class IntervalSearch(TrafficProblem problem, Reservations reservations, Random random)
{
    private const int Forever = Reservations.Forever;
    private const int NoParent = -1;

    private readonly PriorityQueue<int, long> open = new();
    private readonly List<Visit> visits = [];

    // A node's gaps have consecutive slots in arrivals, allotted when a search first touches the node. Searches are numbered, so that
    // nothing need be cleared between them.
    private readonly int[] firstSlot = new int[problem.Graph.Count];
    private readonly int[] touchedInSearch = new int[problem.Graph.Count];
    private int[] arrivals = new int[1024];
    private int slotsUsed;
    private int searchNumber;

    /// <summary>With another robot about, passing lanes are preferred to the middle of the way, so that two can meet.</summary>
    private readonly bool keepsRight = problem.Travellers.Count > 1 && problem.Graph.PreferredSteps.Count > 0;

    /// <summary>Finds the way on from a goal, while this search is under way.</summary>
    private IntervalSearch? onward;

    /// <param name="latest">The last step at which an arrival is of use.</param>
    /// <param name="keepClear">Nodes at which a robot without a goal may not come to rest.</param>
    public int[]? Find(Traveller robot, int latest, HashSet<int> keepClear)
    {
        // A robot may begin within another's claim, if the two were found too close.
        var claims = reservations.At(robot.Start);
        var mayStayUntil = claims.IsEmpty ? Forever : Math.Max(robot.ReadyStep, claims[0].From - 1);
        return Find(robot, mayStayUntil, Math.Min(latest, TrafficGraph.Unreachable - 1), keepClear);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[]? Find(Traveller robot, int mayStayUntil, int latest, HashSet<int> keepClear)
    {
        var graph = problem.GraphOf(robot);
        var stepsToGoal = robot.HasGoal ? graph.StepsTo(robot.Goal) : null;
        var goalFreeFrom = robot.HasGoal && !robot.StaysBriefly ? reservations.FreeFrom(robot.Goal) : 0;
        if (goalFreeFrom > latest)
            return null;

        Begin(robot, mayStayUntil);
        while (open.TryDequeue(out var index, out _))
        {
            var visit = visits[index];
            var isOutdated = arrivals[visit.Slot] < visit.Arrival;
            if (isOutdated)
                continue;
            if (visit.Until == Forever && MayRestAt(visit.Node, robot, keepClear))
                return PathTo(index);

            if (visit.Node == robot.Goal && robot.StaysBriefly)
            {
                if (PathOnFrom(index, robot, keepClear) is { } path)
                    return path;
                continue;
            }
            foreach (var next in graph.Next[visit.Node])
            {
                var soonest = problem.ArrivalAt(next, visit.Node, visit.Arrival, graph);
                if (soonest <= visit.Until + 1 && (robot.HasGoal || !graph.Shape.Strands(visit.Node, next)))
                    Enter(index, next, soonest, stepsToGoal?[next] ?? 0, goalFreeFrom, latest);
            }
        }
        return null;
    }

    private static bool MayRestAt(int node, Traveller robot, HashSet<int> keepClear) =>
        robot.HasGoal ? node == robot.Goal : !keepClear.Contains(node);

    /// <summary>The whole path of a robot that does its work at its goal and then makes way; null if the gap is too short.</summary>
    private int[]? PathOnFrom(int index, Traveller robot, HashSet<int> keepClear)
    {
        // One that is there already does its work however short the gap is, and the others will be late.
        var visit = visits[index];
        var doneAt = visit.Arrival + robot.StaySteps;
        if (doneAt > visit.Until && visit.Parent != NoParent)
            return null;

        onward ??= new IntervalSearch(problem, reservations, random);
        var leaver = new Traveller(visit.Node, Traveller.Anywhere, Math.Min(doneAt, visit.Until)) { Graph = robot.Graph };
        if (onward.Find(leaver, visit.Until, TrafficGraph.Unreachable - 1, keepClear) is not { } path)
            return null;
        PathTo(index).CopyTo(path, 0);
        return path;
    }

    /// <summary>The start has slot 0, apart from its node's own.</summary>
    private void Begin(Traveller robot, int mayStayUntil)
    {
        searchNumber++;
        slotsUsed = 1;
        open.Clear();
        visits.Clear();

        arrivals[0] = robot.ReadyStep;
        visits.Add(new Visit(robot.Start, robot.ReadyStep, mayStayUntil, Slot: 0, NoParent));
        open.Enqueue(0, 0);
    }

    /// <summary>Opens each gap of a node that can be reached before the parent's own gap ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int parent, int node, int soonest, int stepsLeft, int goalFreeFrom, int latest)
    {
        var from = visits[parent];
        if (soonest + stepsLeft > latest)
            return;

        var claims = reservations.At(node);
        var slot = FirstSlotOf(node, gaps: claims.Length + 1);
        var firstGap = problem.Lockstep ? ClaimsBegunBy(soonest, claims) : 0;
        var opens = firstGap == 0 ? 0 : claims[firstGap - 1].To + 1;
        for (var gap = firstGap; gap <= claims.Length && opens <= from.Until + 1 && opens < Forever; gap++)
        {
            var arrival = Math.Max(opens, soonest);
            var until = gap < claims.Length ? claims[gap].From - 1 : Forever;
            if (arrival + stepsLeft > latest)
                return;

            // In lockstep a robot may enter as another leaves, but not if that one is coming the other way.
            var followsAtOnce = problem.Lockstep && gap > 0 && arrival == opens && arrival > from.Until;
            var swaps = followsAtOnce && reservations.HolderOf(from.Node, arrival) == claims[gap - 1].Robot;
            if (arrival <= until && arrival < arrivals[slot + gap] && !swaps)
            {
                arrivals[slot + gap] = arrival;
                open.Enqueue(visits.Count, Priority(Math.Max(arrival + stepsLeft, goalFreeFrom), stepsLeft, from.Node, node));
                visits.Add(new Visit(node, arrival, until, slot + gap, parent));
            }
            if (gap < claims.Length)
                opens = Math.Max(opens, claims[gap].To + 1);
        }
    }

    /// <summary>By bisection. Only in lockstep do claims never overlap, so that the gaps before this one can be passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ClaimsBegunBy(int step, ReadOnlySpan<Claim> claims)
    {
        var low = 0;
        var high = claims.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (claims[middle].From <= step)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }

    /// <summary>
    /// Four keys in one: ties go to the node nearest the goal, to a passing lane, and to chance, so that a second try finds another path.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Priority(int soonestArrival, int stepsLeft, int from, int to)
    {
        var notPreferred = keepsRight && !problem.Graph.PreferredSteps.Contains((from, to)) ? 1 << 8 : 0;
        return ((long)soonestArrival << 32) + ((long)stepsLeft << 9) + notPreferred + (random.Next() & byte.MaxValue);
    }

    private int FirstSlotOf(int node, int gaps)
    {
        if (touchedInSearch[node] != searchNumber)
        {
            if (slotsUsed + gaps > arrivals.Length)
                Array.Resize(ref arrivals, 2 * (slotsUsed + gaps));
            arrivals.AsSpan(slotsUsed, gaps).Fill(int.MaxValue);
            touchedInSearch[node] = searchNumber;
            firstSlot[node] = slotsUsed;
            slotsUsed += gaps;
        }
        return firstSlot[node];
    }

    /// <summary>The robot waits at each node until it arrives at the next.</summary>
    private int[] PathTo(int last)
    {
        var path = new int[visits[last].Arrival + 1];
        var end = path.Length;
        for (var index = last; index != NoParent; index = visits[index].Parent)
        {
            var visit = visits[index];
            var begin = visit.Parent == NoParent ? 0 : visit.Arrival;
            path.AsSpan(begin..end).Fill(visit.Node);
            end = begin;
        }
        return path;
    }

    /// <param name="Until">The last step of its gap.</param>
    private readonly record struct Visit(int Node, int Arrival, int Until, int Slot, int Parent);
}
