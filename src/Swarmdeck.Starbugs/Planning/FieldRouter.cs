using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>Plans a field change for the live loop, where it matters that targets get fibres and not which fibres they get.</summary>
internal static class FieldRouter
{
    /// <summary>Each round of exchanges costs a whole plan.</summary>
    private const int MostExchanges = 4;

    /// <summary>
    /// Where a bug cannot be routed, its target is offered to the <see cref="ProblemRobot.Interchangeable"/> bugs about it. An idle
    /// bug that cannot get to its parking place is parked where the plan leaves it.
    /// </summary>
    /// <returns>The problem that the plan solves. The plan's unrouted robots are those whose targets are still lost.</returns>
    public static (StarbugProblem Problem, Plan Plan) Route(
        StarbugProblem problem, string? method, double preferredMarginMm, PlanningBudget budget)
    {
        var planner = StarbugPlanners.Named(method, preferredMarginMm);
        var allowance = new Allowance(budget);
        var plan = planner.Plan(problem, budget);
        var tried = new HashSet<(int Giver, int Taker)>();
        for (var round = 0; round < MostExchanges; round++)
        {
            if (TargetExchange.Propose(problem, plan, LostBugs(problem, plan), tried) is not { } exchanged)
                break;
            var attempt = planner.Plan(exchanged, allowance.Remainder);
            if (LostBugs(exchanged, attempt).Count < LostBugs(problem, plan).Count)
            {
                problem = exchanged;
                plan = attempt;
            }
        }

        var lostIds = LostBugs(problem, plan).Select(bug => problem.Robots[bug].Id).ToHashSet();
        var stillLost = plan.Unrouted.Where(robot => lostIds.Contains(robot.Id));
        return (ParkIdleWhereLeft(problem, plan), plan with { Unrouted = [.. stillLost] });
    }

    public static Vec2 EndOf(Track track) => new(track.Points[^1][1], track.Points[^1][2]);

    /// <summary>The bugs that have targets, and do not get to them.</summary>
    private static List<int> LostBugs(StarbugProblem problem, Plan plan)
    {
        var lost = new List<int>();
        foreach (var (bug, robot) in problem.Robots.Index())
        {
            if (robot.TargetId is not null && EndOf(plan.Tracks[bug]).DistanceTo(robot.GoalMm) > StarbugVerifier.MatchMm)
                lost.Add(bug);
        }

        return lost;
    }

    private static StarbugProblem ParkIdleWhereLeft(StarbugProblem problem, Plan plan)
    {
        var robots = problem.Robots
            .Zip(plan.Tracks, (robot, track) => robot.TargetId is null ? robot with { GoalMm = EndOf(track) } : robot);
        return problem with { Robots = [.. robots] };
    }
}
