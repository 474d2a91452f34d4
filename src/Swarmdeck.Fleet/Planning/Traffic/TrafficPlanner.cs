using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// The one traffic planner, for live sites and benchmarks. It routes the robots by priority; failing that all at once, where lockstep is
/// allowed; failing that one by one, moving others out of the way. Then it improves the result for as long as it may. Its paths are
/// always safe; one that could not reach its goal ends short.
/// </summary>
internal sealed class TrafficPlanner
{
    private const long AnyCost = int.MaxValue;

    // Other orders of priority are tried this often at most. After the first few, only within this share of the budget.
    private const int MostRestarts = 12;
    private const int FreeRestarts = 2;
    private const double RestartShare = 0.25;

    /// <summary>The most robots that are asked to make way for one. Shunting grows exponentially with them.</summary>
    private const int MostInTheWay = 8;

    /// <summary>A robot takes a detour of this many steps sooner than ask another to move.</summary>
    private const int CourtesySteps = 4;

    private const int NoNode = -1;

    private readonly TrafficProblem problem;
    private readonly Timetable timetable;
    private readonly Random random;

    private TrafficPlanner(TrafficProblem problem, int seed)
    {
        this.problem = problem;
        random = new Random(seed);
        timetable = new Timetable(problem, random);
    }

    /// <param name="rounds">Rounds of improvement, where the budget has no time limit.</param>
    public static int[][] Plan(TrafficProblem problem, PlanningBudget budget, int rounds)
    {
        var allowance = new Allowance(budget, rounds);
        var planner = new TrafficPlanner(problem, budget.Seed);
        if (!planner.TryByPriority(planner.Pending(), allowance) && !planner.TryAllAtOnce(budget.Cancellation))
            planner.ForceEachThrough(budget.Cancellation);

        new NeighbourhoodSearch(planner.timetable, planner.random).Improve(allowance);
        return planner.timetable.Paths;
    }

    /// <summary>The robots that could arrive but do not yet, the nearest to its goal first.</summary>
    private List<int> Pending()
    {
        var robots = Enumerable.Range(0, problem.Travellers.Count);
        var pending = robots.Where(robot => !timetable.Arrives(robot) && timetable.Soonest(robot) < TrafficGraph.Unreachable);
        return [.. pending.OrderBy(timetable.Soonest)];
    }

    /// <summary>A robot that finds no way goes first in the next try.</summary>
    private bool TryByPriority(List<int> group, Allowance? allowance = null)
    {
        for (var restarts = 0; restarts <= Math.Min(MostRestarts, group.Count); restarts++)
        {
            if (timetable.TryReroute(group, AnyCost, out var stuck))
                return true;

            var isOutOfTime = restarts >= FreeRestarts && allowance?.Progress > RestartShare;
            if (stuck == group[0] || isOutOfTime)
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

    private void ForceEachThrough(CancellationToken cancellation)
    {
        foreach (var robot in Pending())
        {
            // It may have been brought in while it made way for an earlier one.
            cancellation.ThrowIfCancellationRequested();
            if (!timetable.Arrives(robot))
                ForceThrough(robot);
        }
    }

    /// <summary>Brings one robot in by ever stronger means: alone, by moving those in its way, and by shunting them all together.</summary>
    private void ForceThrough(int robot)
    {
        var soonest = timetable.Soonest(robot);
        if (TryReroute([robot], soonest + CourtesySteps) || InTheWayOf(robot) is not { } others)
            return;

        var fairCost = soonest + others.Sum(other => (long)Math.Max(timetable.Cost(other), timetable.Soonest(other)));
        var arrives = TryReroute([robot, .. others], fairCost + CourtesySteps)
            || TryReroute([robot], AnyCost)
            || TryByPriority([robot, .. others]);
        if (!arrives && !problem.Lockstep)
            Shunt(robot, others);
    }

    private void Shunt(int robot, List<int> others)
    {
        if (ShuntingSearch.Find(problem, timetable.Paths, robot, others) is not { } shunted)
            return;

        timetable.Replace(shunted);
        foreach (var displaced in others.Where(other => !timetable.Arrives(other)))
            TryReroute([displaced], AnyCost);
    }

    private bool TryReroute(List<int> group, long mostCost) => timetable.TryReroute(group, mostCost, out _);

    /// <summary>The robots that rest on the way that disturbs fewest; null if robots that cannot move bar every way.</summary>
    private List<int>? InTheWayOf(int robot)
    {
        if (LeastDisturbingWay(robot) is not { } way)
            return null;

        var resting = way.SelectMany(node => RestingAt(node, except: robot));
        return [.. resting.Where(other => other != Reservations.Nobody).Distinct().Take(MostInTheWay)];
    }

    /// <summary>A* that takes no notice of time, and charges a detour's worth for each robot at rest.</summary>
    private List<int>? LeastDisturbingWay(int robot)
    {
        var (start, goal, _) = problem.Travellers[robot];
        var stepsToGoal = problem.Graph.StepsTo(goal);
        var reached = new Dictionary<int, (int Cost, int From)> { [start] = (0, NoNode) };
        var open = new PriorityQueue<int, int>([(start, 0)]);
        while (open.TryDequeue(out var node, out _) && node != goal)
        {
            foreach (var next in problem.Graph.Next[node])
            {
                var resting = RestingAt(next, except: robot);
                var cost = reached[node].Cost + 1 + CourtesySteps * resting.Count;
                var isBlocked = resting.Contains(Reservations.Nobody);
                if (isBlocked || (reached.TryGetValue(next, out var known) && known.Cost <= cost))
                    continue;
                reached[next] = (cost, node);
                open.Enqueue(next, cost + stepsToGoal[next]);
            }
        }
        if (!reached.ContainsKey(goal))
            return null;

        var way = new List<int>();
        for (var node = goal; node != NoNode; node = reached[node].From)
            way.Add(node);
        way.Reverse();
        return way;
    }

    /// <summary>A robot that cannot move is <see cref="Reservations.Nobody"/>.</summary>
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
