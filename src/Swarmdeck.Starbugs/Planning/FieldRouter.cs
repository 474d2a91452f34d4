using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>Plans a field change for the live loop, where it matters that targets get fibres and not which fibres they get.</summary>
internal static class FieldRouter
{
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
        var tried = new HashSet<(int, int)>();
        for (var round = 0; round < MostExchanges && Exchange(problem, plan, tried) is { } exchanged; round++)
        {
            var attempt = planner.Plan(exchanged, allowance.Remainder);
            if (Lost(exchanged, attempt).Count() < Lost(problem, plan).Count())
            {
                problem = exchanged;
                plan = attempt;
            }
        }

        var reparked =
            problem.Robots.Select((robot, bug) => robot.TargetId is null ? robot with { GoalMm = EndOf(plan.Tracks[bug]) } : robot);
        var lost = Lost(problem, plan).Select(bug => problem.Robots[bug].Id).ToHashSet();
        return (problem with { Robots = [.. reparked] },
            plan with { Unrouted = [.. plan.Unrouted.Where(robot => lost.Contains(robot.Id))] });
    }

    public static Vec2 EndOf(Track track) => new(track.Points[^1][1], track.Points[^1][2]);

    private static IEnumerable<int> Lost(StarbugProblem problem, Plan plan) => Enumerable.Range(0, problem.Robots.Count).Where(bug =>
        problem.Robots[bug] is { TargetId: not null } robot && EndOf(plan.Tracks[bug]).DistanceTo(robot.GoalMm) > StarbugVerifier.MatchMm);

    /// <summary>The problem with each lost target given to its likeliest untried taker, or null if there is none.</summary>
    private static StarbugProblem? Exchange(StarbugProblem problem, Plan plan, HashSet<(int, int)> tried)
    {
        var lost = Lost(problem, plan).Where(bug => problem.Robots[bug].Interchangeable).ToList();
        if (lost.Count == 0)
            return null;

        var course = new Course(problem);
        var robots = problem.Robots.ToArray();
        var involved = new HashSet<int>();
        foreach (var bug in lost.Where(bug => !involved.Contains(bug)))
        {
            var giver = robots[bug];
            var reached = EndOf(plan.Tracks[bug]);
            var taker = course.Neighbours[bug]
                .Where(other => robots[other] is { Interchangeable: true, Disabled: false } && !involved.Contains(other)
                    && !tried.Contains((bug, other)))
                .Where(other => CanEnd(other, giver.GoalMm, bug))
                .Where(other => robots[other].TargetId is null || (!giver.Disabled && CanEnd(bug, robots[other].GoalMm, other)))
                .OrderBy(other => (giver.GoalMm - robots[other].HomeMm).LengthSquared + (GoalInReturn(other) - reached).LengthSquared)
                .FirstOrDefault(-1);
            if (taker < 0)
                continue;
            tried.Add((bug, taker));
            involved.UnionWith([bug, taker]);
            robots[bug] = giver with { GoalMm = GoalInReturn(taker), TargetId = robots[taker].TargetId };
            robots[taker] = robots[taker] with { GoalMm = giver.GoalMm, TargetId = giver.TargetId };

            Vec2 GoalInReturn(int other) => robots[other].TargetId is null ? reached : robots[other].GoalMm;
        }

        return involved.Count == 0 ? null : problem with { Robots = robots };

        // Idle bugs make way, so only those that have targets or cannot move count against a goal.
        bool CanEnd(int bug, Vec2 goal, int partner) => course.CanStand(bug, goal) && course.Neighbours[bug].All(other =>
            other == partner || robots[other] is { TargetId: null, Disabled: false }
            || course.Between(bug, other).Allows(goal - (robots[other].Disabled ? robots[other].StartMm : robots[other].GoalMm)));
    }
}
