using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>A plan, its problem, and what it means for each robot.</summary>
internal sealed record Route(ArmProblem Problem, Plan Plan, IReadOnlyList<Errand> Errands) : IFibreRoute
{
    public RouteSource Source { get; init; }

    public IReadOnlyList<LeftOutTarget> LeftOut { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int Assigned => Errands.Count(errand => errand is { TargetId: not null, Excuse: null });

    /// <summary>The route of a plan, in which each robot that the planner left behind has its reason for an excuse.</summary>
    /// <param name="errands">What each robot was meant to do.</param>
    public static Route Of(ArmProblem problem, Plan plan, IEnumerable<Errand> errands)
    {
        var excuses = plan.Unrouted.ToDictionary(robot => robot.Id, robot => robot.Reason);
        return new Route(problem, plan, [.. problem.Robots.Zip(errands, Excused)]);

        Errand Excused(ArmRobot robot, Errand errand) =>
            excuses.TryGetValue(robot.Id, out var excuse) ? errand with { Excuse = excuse, Sky = null } : errand;
    }
}
