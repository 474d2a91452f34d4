using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using static Swarmdeck.Starbugs.Tests.Model.Sketch;

namespace Swarmdeck.Starbugs.Tests.Planning;

/// <summary>Seeded fields in which bugs crowd together, on the middle of TAIPAN's plate.</summary>
internal static class Crowds
{
    public static PlanningBudget FirstPlan { get; } = new(TimeLimit: TimeSpan.Zero);

    public static StarbugLayout Layout { get; } =
        new(new StarbugGeometry(), [.. StarbugPresets.Layout("taipan-309").Bugs.Where(bug => bug.HomeMm.Length < 65)]);

    public static Lazy<(StarbugProblem Problem, Plan Plan)> Solved { get; } = new(() =>
    {
        var problem = FieldChange(seed: 1);
        return (problem, StarbugPlanners.Named(null).Plan(problem, new PlanningBudget()));
    });

    /// <summary>Far more targets than fit, in a cluster off the centre, so that the bugs end tightly packed.</summary>
    public static List<PlateTarget> Cluster(int seed)
    {
        var random = new Random(seed);
        var centre = InDisc(random, 30);
        return [.. Enumerable.Range(0, 1000).Select(id => new PlateTarget(new Target($"t{id}", 0, 0), centre + InDisc(random, 50)))];
    }

    /// <summary>From one cluster to another, with bugs facing every way.</summary>
    public static StarbugProblem FieldChange(int seed)
    {
        var random = new Random(seed);
        var before = StarbugAssigner.Assign(new AssignmentRequest(Layout, Cluster(1000 + seed)), FirstPlan).Problem;
        BugStart[] starts = [.. before.Robots.Select(robot => new BugStart(robot.GoalMm, random.Next(-45, 45), Disabled: false))];
        return StarbugAssigner.Assign(new AssignmentRequest(Layout, Cluster(seed)) { Starts = starts }, FirstPlan).Problem;
    }

    /// <summary>Checks what every plan promises: it is safe, and names exactly those that it leaves.</summary>
    public static Verdict Sound(StarbugProblem problem, Plan plan, bool fromMeasured = false)
    {
        var verdict = StarbugVerifier.Verify(problem, plan, fromMeasured);
        Assert.Empty(verdict.Faults);
        Assert.Equal(verdict.NotArrived, plan.Unrouted.Select(robot => robot.Id));
        return verdict;
    }
}
