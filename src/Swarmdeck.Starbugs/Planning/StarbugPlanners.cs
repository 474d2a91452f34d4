using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>The routing methods, by name.</summary>
internal static class StarbugPlanners
{
    public static IReadOnlyList<string> Names { get; } = ["tiered", "best"];

    public static IPlanner<StarbugProblem> Named(string? method, double preferredMarginMm = 0)
    {
        Require.InRange(preferredMarginMm, 0, 100, "preferredMarginMm");
        return Names.Contains(method ??= "best") ? new StraightPlanner(method) : throw Spelling.Unknown("method", method, Names);
    }

    /// <summary>All bugs walk straight and together; those that would clash stay.</summary>
    private sealed class StraightPlanner(string name) : IPlanner<StarbugProblem>
    {
        public string Name => name;

        public Plan Plan(StarbugProblem problem, PlanningBudget budget)
        {
            var moving = problem.Robots.Where(robot => !robot.Disabled).ToList();
            var endS = 0.001 + 1.42 * problem.Robots.Max(robot => robot.StartMm.DistanceTo(robot.GoalMm)) / problem.Geometry.SpeedMmPerS;
            while (true)
            {
                var plan = new Plan([.. moving.Select(r => new Track(r.Id,
                    [[0, r.StartMm.X, r.StartMm.Y, r.StartHeadingDeg], [endS, r.GoalMm.X, r.GoalMm.Y, r.StartHeadingDeg]]) { Tier = "simpleVector" })]);
                var verdict = StarbugVerifier.Verify(problem, plan, fromMeasured: true);
                if (moving.RemoveAll(robot => verdict.Faults.Any(fault => fault.Contains($" {robot.Id} ", StringComparison.Ordinal))) == 0)
                    return plan with { Method = name, Unrouted = [.. verdict.NotArrived.Select(id => new UnroutedRobot(id, "Its straight path is blocked."))] };
            }
        }
    }
}
