using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>Gives each bug the nearest target that keeps it clear of the others.</summary>
internal static class StarbugAssigner
{
    public static FieldAssignment Assign(AssignmentRequest request, PlanningBudget budget)
    {
        var (geometry, bugs) = request.Layout;
        ProblemRobot[] robots = [.. bugs.Select((bug, i) => (bug, start: request.Starts?[i] ?? new BugStart(bug.HomeMm, 0, false)))
            .Select(b => new ProblemRobot
            {
                Id = b.bug.Id, HomeMm = b.bug.HomeMm, Group = b.bug.Group, StartMm = b.start.PositionMm, StartHeadingDeg = b.start.HeadingDeg,
                Disabled = b.start.Disabled, GoalMm = b.start.Disabled ? b.start.PositionMm : b.bug.HomeMm,
            })];
        foreach (var (i, robot) in robots.Index().Where(entry => !entry.Item.Disabled))
        {
            budget.Cancellation.ThrowIfCancellationRequested();
            var chosen = request.Targets
                .Where(t => t.Target.Role == TargetRole.Guide == bugs[i].IsGuide && t.PositionMm.Length < geometry.PlateRadiusMm - 0.02)
                .Where(t => t.PositionMm.DistanceTo(robot.HomeMm) < geometry.SpacingMm).OrderBy(t => t.PositionMm.DistanceTo(robot.HomeMm))
                .FirstOrDefault(t => robots.All(other => other == robot || other.GoalMm.DistanceTo(t.PositionMm) > geometry.SpacingMm + 0.02));
            if (chosen is not null)
                robots[i] = robot with { GoalMm = chosen.PositionMm, TargetId = chosen.Target.Id };
        }

        var taken = robots.Select(robot => robot.TargetId).ToHashSet();
        var leftOut = request.Targets.Where(t => !taken.Contains(t.Target.Id))
            .Select(t => new LeftOutTarget(t.Target.Id, LeftOutReason.NoFreeRobot, "No free bug is near it."));
        return new FieldAssignment(new StarbugProblem { Geometry = geometry, Robots = robots }, [.. leftOut], []);
    }
}
