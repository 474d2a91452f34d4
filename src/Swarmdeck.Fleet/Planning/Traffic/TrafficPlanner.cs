using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// The one traffic planner, for live sites and benchmarks. It routes the robots by priority; failing that all at once, where lockstep is
/// allowed; failing that one by one, moving others out of the way. Then it improves the result for as long as it may. Its paths are
/// always safe; one that could not reach its goal ends short. A robot that has a path to a brief stay never loses it.
/// </summary>
internal sealed class TrafficPlanner
{
    private const long AnyCost = int.MaxValue;

    // Other orders of priority are tried this often at most, and only within this share of the budget.
    private const int MostRestarts = 12;
    private const double RestartShare = 0.1;

    /// <summary>The most robots that are routed afresh together on a live site. The larger a group, the likelier that one fails.</summary>
    private const int LargestGroup = 8;

    /// <summary>A robot takes a detour of this many steps sooner than ask another to move.</summary>
    private const int CourtesySteps = 4;

    /// <summary>Rather than be later by more than this, a robot has the others shunted.</summary>
    private const int MostDelaySteps = 200;

    private const int NoNode = -1;

    private readonly TrafficProblem problem;
    private readonly Allowance allowance;
    private readonly CancellationToken cancellation;
    private readonly Timetable timetable;
    private readonly Random random;
    private readonly List<int> unshunted = [];

    private TrafficPlanner(TrafficProblem problem, PlanningBudget budget, int rounds)
    {
        this.problem = problem;
        allowance = new Allowance(budget, rounds);
        cancellation = budget.Cancellation;
        random = new Random(budget.Seed);
        timetable = new Timetable(problem, random);
    }

    /// <param name="rounds">Rounds of improvement, where the budget has no time limit.</param>
    public static int[][] Plan(TrafficProblem problem, PlanningBudget budget, int rounds) => Plan(problem, budget, rounds, out _);

    /// <param name="unshunted">The robots for which no way through the crowd was found with the effort that they were allowed.</param>
    public static int[][] Plan(TrafficProblem problem, PlanningBudget budget, int rounds, out List<int> unshunted)
    {
        var planner = new TrafficPlanner(problem, budget, rounds);
        if (problem.Lockstep)
            planner.RouteInLockstep();
        else
            planner.RouteLive();
        unshunted = planner.unshunted.FindAll(robot => !planner.timetable.Arrives(robot));
        return planner.timetable.Paths;
    }

    private void RouteInLockstep()
    {
        if (!TryByPriority(Pending()) && !TryAllAtOnce())
            ForceEachThrough();
        NeighbourhoodSearch.Improve(timetable, allowance, random);
    }

    private void RouteLive()
    {
        TrimIdlePaths();
        var pending = Pending();
        var fairCost = pending.Sum(robot => (long)timetable.Soonest(robot) + CourtesySteps);
        if (pending.Count > LargestGroup || !TryReroute(pending, fairCost))
            ForceEachThrough();
        NeighbourhoodSearch.Improve(timetable, allowance, random);
        TrimIdlePaths();
    }

    /// <summary>A path that leads to no goal is kept only as far as others count on it, and does not end in a doorway.</summary>
    private void TrimIdlePaths()
    {
        foreach (var (robot, traveller) in problem.Travellers.Index())
        {
            var path = timetable.Paths[robot];
            var moves = path.Length > traveller.ReadyStep + 1;
            if ((moves || problem.Graph.NoStanding.Contains(path[^1])) && !(traveller.HasGoal && timetable.Arrives(robot)))
                timetable.StandAside(robot);
        }
    }

    /// <summary>The robots that could arrive but do not yet: by their claims, then the most overdue, then the nearest.</summary>
    private List<int> Pending() =>
    [
        .. Enumerable.Range(0, problem.Travellers.Count)
            .Where(robot => !timetable.Arrives(robot) && timetable.Soonest(robot) < TrafficGraph.Unreachable)
            .OrderBy(robot => problem.Travellers[robot].Stay)
            .ThenByDescending(robot => problem.Travellers[robot].OverdueS)
            .ThenBy(timetable.Soonest),
    ];

    /// <summary>A robot that finds no way goes first in the next try.</summary>
    private bool TryByPriority(List<int> group)
    {
        var mostCost = problem.Lockstep ? AnyCost : group.Sum(robot => (long)LikelyCost(robot)) + MostDelaySteps;
        for (var restarts = 0; restarts <= Math.Min(MostRestarts, group.Count); restarts++)
        {
            if (timetable.TryReroute(group, mostCost, out var stuck, IsOutOfTime))
                return true;
            if (stuck == group[0] || allowance.SpentShare > RestartShare)
                return false;
            group.Remove(stuck);
            group.Insert(0, stuck);
        }
        return false;
    }

    /// <summary>A limit of zero asks for the first plan, however long that takes.</summary>
    private bool IsOutOfTime() => allowance.IsOverdue || allowance.SpentShare is > RestartShare and < 1;

    private bool TryAllAtOnce()
    {
        if (new CrowdPlanner(problem, allowance).Find(random) is not { } paths)
            return false;
        timetable.Replace(paths.Index());
        return true;
    }

    private void ForceEachThrough()
    {
        foreach (var robot in Pending().TakeWhile(_ => !allowance.IsOverdue))
        {
            // It may have been brought in while it made way for an earlier one.
            cancellation.ThrowIfCancellationRequested();
            if (!timetable.Arrives(robot))
                ForceThrough(robot);
        }
    }

    /// <summary>Brings one robot in by ever stronger means: alone, by moving those in its way, and by shunting the whole crowd.</summary>
    private void ForceThrough(int robot)
    {
        var soonest = timetable.Soonest(robot);
        if (TryReroute([robot], soonest + CourtesySteps) || InTheWayOf(robot) is not { } others)
            return;

        var fairCost = soonest + others.Sum(other => (long)LikelyCost(other));
        var arrives = (others.Count > 0 && TryReroute([robot, .. others], fairCost + CourtesySteps))
            || TryReroute([robot], problem.Lockstep ? AnyCost : soonest + MostDelaySteps)
            || (others.Count > 0 && TryByPriority([robot, .. others]));
        if (!arrives && !problem.Lockstep && MayShunt(robot))
            Shunt(robot);
    }

    /// <summary>Whatever is planned next waits for the shunting, so a robot in no hurry waits until no work is about.</summary>
    private bool MayShunt(int robot) =>
        problem.Travellers[robot].Stay != Stay.Yielding || !problem.Travellers.Any(other => other.StaysBriefly);

    /// <summary>The moves come after all that is planned, so every robot on its way to a brief stay has had that by then.</summary>
    private void Shunt(int robot)
    {
        var traveller = problem.Travellers[robot];
        var ends = Array.ConvertAll(timetable.Paths, path => path[^1]);
        if (ShuntingSearch.Find(problem, ends, robot, traveller.Goal, traveller.Effort, cancellation) is not { } moves)
        {
            unshunted.Add(robot);
            return;
        }

        var wereIn = moves.Select(move => move.Robot).Distinct().Where(timetable.Arrives).ToList();
        var before = timetable.Append(moves);
        TryReroute([robot], timetable.Cost(robot));

        // Two robots that mean to remain must not drive each other away in turn.
        var allWhoMustAreBack = true;
        foreach (var displaced in wereIn.Where(other => !timetable.Arrives(other)))
            allWhoMustAreBack &= TryReroute([displaced], AnyCost) || problem.Travellers[displaced].Stay > traveller.Stay;
        if (!allWhoMustAreBack)
            timetable.Replace(before);
    }

    private int LikelyCost(int robot) => Math.Max(timetable.Cost(robot), timetable.Soonest(robot));

    private bool TryReroute(List<int> group, long mostCost) => timetable.TryReroute(group, mostCost, out _);

    /// <summary>The robots that rest on the way that disturbs fewest; null if robots that cannot move bar every way.</summary>
    private List<int>? InTheWayOf(int robot)
    {
        if (LeastDisturbingWay(robot) is not { } way)
            return null;

        var resting = way.SelectMany(node => RestingAt(node, except: robot));
        return [.. resting.Where(other => other != Reservations.Nobody).Distinct().Take(LargestGroup)];
    }

    /// <summary>A* that takes no notice of time, and charges a detour's worth for each robot at rest.</summary>
    private List<int>? LeastDisturbingWay(int robot)
    {
        var (start, goal, _) = problem.Travellers[robot];
        var graph = problem.GraphOf(problem.Travellers[robot]);
        var stepsToGoal = graph.StepsTo(goal);
        var reached = new Dictionary<int, (int Cost, int From)> { [start] = (0, NoNode) };
        var open = new PriorityQueue<int, int>([(start, 0)]);
        while (open.TryDequeue(out var node, out _) && node != goal)
        {
            foreach (var next in graph.Next[node])
            {
                var resting = RestingAt(next, except: robot);
                var cost = reached[node].Cost + graph.StepsOf(node, next) + CourtesySteps * resting.Count;
                var isBlocked = resting.Contains(Reservations.Nobody) || stepsToGoal[next] == TrafficGraph.Unreachable;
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
