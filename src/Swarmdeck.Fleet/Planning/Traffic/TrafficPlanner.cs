using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// The one traffic planner, for live sites and benchmarks. Its paths are always safe; one that could not reach its goal ends short.
/// </summary>
internal sealed class TrafficPlanner
{
    private const long AnyCost = int.MaxValue;
    private const int MostRestarts = 12;
    private const int MostInTheWay = 8;

    /// <summary>A robot takes a detour of this many steps sooner than ask another to move.</summary>
    private const int Courtesy = 4;

    private readonly TrafficProblem problem;
    private readonly Timetable timetable;
    private readonly Random random;

    private TrafficPlanner(TrafficProblem problem, int seed)
    {
        this.problem = problem;
        random = new Random(seed);
        timetable = new Timetable(problem, random);
    }

    private IEnumerable<int> Everyone => Enumerable.Range(0, problem.Travellers.Count);

    private List<int> Pending =>
        [.. Everyone.Where(robot => !timetable.Arrives(robot) && timetable.Soonest(robot) < TrafficGraph.Unreachable)
            .OrderBy(timetable.Soonest)];

    /// <param name="rounds">Rounds of improvement, where the budget has no time limit.</param>
    public static int[][] Plan(TrafficProblem problem, PlanningBudget budget, int rounds)
    {
        var allowance = new Allowance(budget, rounds);
        var planner = new TrafficPlanner(problem, budget.Seed);
        if (!planner.TryTogether(planner.Pending, allowance) && !planner.TryAllAtOnce(budget.Cancellation))
        {
            foreach (var robot in planner.Pending.Where(robot => !planner.timetable.Arrives(robot)))
            {
                budget.Cancellation.ThrowIfCancellationRequested();
                planner.ForceThrough(robot);
            }
        }

        new Neighbourhoods(planner.timetable, planner.random).Improve(allowance);
        return planner.timetable.Paths;
    }

    /// <summary>Prioritised planning. A robot that finds no way goes first in the next try.</summary>
    private bool TryTogether(List<int> group, Allowance? allowance = null)
    {
        for (var tries = 0; tries <= Math.Min(MostRestarts, group.Count); tries++)
        {
            if (timetable.TryReroute(group, AnyCost, out var stuck))
                return true;
            if (stuck == group[0] || (tries > 1 && allowance?.Progress > 0.25))
                return false;
            group.Remove(stuck);
            group.Insert(0, stuck);
        }

        return false;
    }

    private bool TryAllAtOnce(CancellationToken cancellation)
    {
        if (!problem.Lockstep || new LockstepSearch(problem, random).Find(cancellation) is not { } paths)
            return false;
        timetable.Replace(paths);
        return true;
    }

    /// <summary>Brings one robot in by ever stronger means: alone, by moving those in its way, and by shunting them all together.</summary>
    private void ForceThrough(int robot)
    {
        if (timetable.TryReroute([robot], timetable.Soonest(robot) + Courtesy, out _) || InTheWay(robot) is not { } others)
            return;

        var fairCost = timetable.Soonest(robot) + others.Sum(other => (long)Math.Max(timetable.Cost(other), timetable.Soonest(other)));
        if (timetable.TryReroute([robot, .. others], fairCost + Courtesy, out _) || timetable.TryReroute([robot], AnyCost, out _)
            || TryTogether([robot, .. others]) || problem.Lockstep)
        {
            return;
        }

        if (ShuntingSearch.Find(problem, timetable.Paths, robot, others) is not { } shunted)
            return;
        timetable.Replace(shunted);
        foreach (var moved in others.Where(other => !timetable.Arrives(other)))
            timetable.TryReroute([moved], AnyCost, out _);
    }

    /// <summary>The robots that rest on the way that disturbs fewest; null if robots that cannot move bar every way.</summary>
    private List<int>? InTheWay(int robot)
    {
        var (start, goal, _) = problem.Travellers[robot];
        var steps = problem.Graph.StepsTo(goal);
        var reached = new Dictionary<int, (int Cost, int From)> { [start] = (0, -1) };
        var open = new PriorityQueue<int, int>([(start, 0)]);
        while (open.TryDequeue(out var node, out _) && node != goal)
        {
            foreach (var next in problem.Graph.Next[node])
            {
                var resting = RestingAt(next, robot);
                var cost = reached[node].Cost + 1 + Courtesy * resting.Count;
                if (resting.Contains(Reservations.Nobody) || (reached.TryGetValue(next, out var known) && known.Cost <= cost))
                    continue;
                reached[next] = (cost, node);
                open.Enqueue(next, cost + steps[next]);
            }
        }

        if (!reached.ContainsKey(goal))
            return null;
        var found = new List<int>();
        for (var node = goal; node >= 0; node = reached[node].From)
            found.InsertRange(0, RestingAt(node, robot));
        return [.. found.Where(other => other != Reservations.Nobody).Distinct().Take(MostInTheWay)];
    }

    private List<int> RestingAt(int node, int except)
    {
        var resting = new List<int>();
        foreach (var claim in timetable.Reservations.At(node))
        {
            if (claim.To == Reservations.Forever && claim.Robot != except)
                resting.Add(claim.Robot);
        }

        return resting;
    }
}
