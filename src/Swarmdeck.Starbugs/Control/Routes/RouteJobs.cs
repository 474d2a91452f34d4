using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control.Routes;

/// <summary>The live loop's planning, in a form that any node can do.</summary>
internal static class RouteJobs
{
    /// <summary>Two bugs may each lag towards the other.</summary>
    private const double MarginMm = 2 * PlanFollower.MostLagMm;

    public static PlanningJob<FieldJob, PlannedField> Field { get; } = new("starbugs/field", (job, cancellation) =>
    {
        var budget = new PlanningBudget(job.Seed, null, cancellation);
        var assignment = StarbugAssigner.Assign(job.Request, budget);
        var (problem, plan) = FieldRouter.Route(assignment.Problem, job.Method, MarginMm, budget);
        return new PlannedField(new Route(problem, plan, assignment.Warnings), assignment.LeftOut);
    });

    public static PlanningJob<MoveJob, Plan> Move { get; } = new("starbugs/move", (job, cancellation) =>
        StarbugPlanners.Named(job.Method, MarginMm).Plan(job.Problem, new PlanningBudget(job.Seed, job.TimeLimit, cancellation)));

    public sealed record FieldJob(AssignmentRequest Request, string? Method, int Seed);

    public sealed record PlannedField(Route Route, IReadOnlyList<LeftOutTarget> LeftOut);

    public sealed record MoveJob(StarbugProblem Problem, string? Method, int Seed, TimeSpan? TimeLimit);
}
