using System.Runtime.CompilerServices;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>One robot's quickest path among the others' claims, by A* over safe intervals (Phillips and Likhachev 2011).</summary>
internal sealed class IntervalSearch(TrafficProblem problem, Reservations reservations, Random random)
{
    private const int Forever = Reservations.Forever;

    private readonly PriorityQueue<int, long> open = new();
    private readonly List<Visit> visits = [];

    // A node's gaps between claims have consecutive slots in arrivals, allotted when a search first touches the node.
    private readonly int[] firstSlot = new int[problem.Graph.Count];
    private readonly int[] touchedIn = new int[problem.Graph.Count];
    private int[] arrivals = new int[1024];
    private int slots;
    private int search;

    /// <param name="latest">The last step at which an arrival is of use.</param>
    /// <param name="keepClear">Nodes at which a robot without a goal may not come to rest.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[]? Find(Traveller robot, int latest, HashSet<int> keepClear)
    {
        var steps = robot.HasGoal ? problem.Graph.StepsTo(robot.Goal) : null;
        var soonest = robot.HasGoal ? reservations.FreeFrom(robot.Goal) : 0;
        latest = Math.Min(latest, TrafficGraph.Unreachable - 1);
        if (soonest > latest)
            return null;

        slots = 1;
        search++;
        open.Clear();
        visits.Clear();
        var startClaims = reservations.At(robot.Start);
        arrivals[0] = robot.ReadyStep;
        visits.Add(new Visit(robot.Start, robot.ReadyStep, startClaims.IsEmpty
            ? Forever
            : Math.Max(robot.ReadyStep, startClaims[0].From - 1), 0, -1));
        open.Enqueue(0, 0);
        while (open.TryDequeue(out var index, out _))
        {
            var visit = visits[index];
            if (arrivals[visit.Slot] < visit.Arrival)
                continue;
            if (visit.Until == Forever && (robot.HasGoal ? visit.Node == robot.Goal : !keepClear.Contains(visit.Node)))
                return PathTo(index);

            foreach (var next in problem.Graph.Next[visit.Node])
                Enter(index, next, steps?[next] ?? 0, soonest, latest);
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int parent, int node, int stepsLeft, int soonest, int latest)
    {
        var from = visits[parent];
        if (from.Arrival + 1 + stepsLeft > latest)
            return;

        var claims = reservations.At(node);
        var slot = SlotsOf(node, claims.Length + 1);
        for (int gap = 0, opens = 0; gap <= claims.Length && opens <= from.Until + 1 && opens < Forever; gap++)
        {
            var arrival = Math.Max(opens, from.Arrival + 1);
            var until = gap < claims.Length ? claims[gap].From - 1 : Forever;
            if (arrival + stepsLeft > latest)
                return;

            var swaps = problem.Lockstep && gap > 0 && arrival == opens && arrival > from.Until
                && reservations.HolderOf(from.Node, arrival) == claims[gap - 1].Robot;
            if (arrival <= until && arrival < arrivals[slot + gap] && !swaps)
            {
                arrivals[slot + gap] = arrival;

                // Ties go to the node nearest the goal, then to chance, so that a second try finds another path.
                open.Enqueue(visits.Count,
                    ((long)Math.Max(arrival + stepsLeft, soonest) << 32) + ((long)stepsLeft << 8) + (random.Next() & 255));
                visits.Add(new Visit(node, arrival, until, slot + gap, parent));
            }

            if (gap < claims.Length)
                opens = Math.Max(opens, claims[gap].To + 1);
        }
    }

    private int SlotsOf(int node, int count)
    {
        if (touchedIn[node] != search)
        {
            if (slots + count > arrivals.Length)
                Array.Resize(ref arrivals, 2 * (slots + count));
            arrivals.AsSpan(slots, count).Fill(int.MaxValue);
            touchedIn[node] = search;
            firstSlot[node] = slots;
            slots += count;
        }

        return firstSlot[node];
    }

    private int[] PathTo(int index)
    {
        var path = new int[visits[index].Arrival + 1];
        for (var end = path.Length; index >= 0; index = visits[index].Parent)
        {
            var begin = visits[index].Parent < 0 ? 0 : visits[index].Arrival;
            path.AsSpan(begin..end).Fill(visits[index].Node);
            end = begin;
        }

        return path;
    }

    private readonly record struct Visit(int Node, int Arrival, int Until, int Slot, int Parent);
}
