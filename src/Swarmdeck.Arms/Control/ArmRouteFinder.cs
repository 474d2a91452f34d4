using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>Makes routes from snapshots of the array, along a prepared one where that still fits. Runs off the control loop.</summary>
internal sealed class ArmRouteFinder(ControlRoom room, ArmArray array)
{
    /// <summary>An estimate allows this for the upload, the camera and the corrections.</summary>
    private const double SettlingS = 3;

    private readonly ArmInstrument instrument = array.Instrument;
    private readonly RouteBook<StoredRoute> book = new(room.Store);

    public static PlanningJob<MoveJob, Plan> Move { get; } = new("arms/move", (job, cancellation) =>
        ArmPlanners.Named(job.Method).Plan(job.Problem, new PlanningBudget(job.Seed, Cancellation: cancellation)));

    private int Seed => room.Spec.Driver.Seed;

    public async Task<Route> ToFieldAsync(ArmProblem now, PlacedField field, string? method, CancellationToken cancellation)
    {
        var stored = await book.FindAsync(field.Field.Id, cancellation);
        var series = field.Series;
        var request = RequestFor(now, field, series, stored);
        var (problem, leftOut, warnings) = await room.Jobs.RunHereAsync(
            token => ArmAssigner.Assign(request, new PlanningBudget(Seed, Cancellation: token)), cancellation);
        if (series is not null)
            warnings = [$"This is exposure {series.Next + 1} of the {series.Exposures.Count} planned for this field.", .. warnings];

        var fitted = stored is null ? null : await FitAsync(stored, field, problem, method, cancellation);
        var plan = fitted ?? await PlanAsync(problem, method, cancellation);
        var route = Route.Of(problem, plan, ErrandsOf(problem, field));
        return route with
        {
            Source = fitted is null ? RouteSource.Planned : RouteSource.FromPrevious,
            LeftOut = [.. UnroutableTargets(route), .. leftOut],
            Warnings = warnings,
        };
    }

    public async Task<Route> ToHomeAsync(ArmProblem now, string? method, CancellationToken cancellation)
    {
        var robots = now.Robots.Zip(instrument.Home.Robots, SentHome);
        return await ToGoalsAsync(now with { Robots = [.. robots] }, method, cancellation);

        static ArmRobot SentHome(ArmRobot robot, ArmRobot atHome) => robot.Disabled ? robot : robot with { GoalDeg = atHome.GoalDeg };
    }

    /// <summary>For goals that are no targets.</summary>
    public async Task<Route> ToGoalsAsync(ArmProblem problem, string? method, CancellationToken cancellation)
    {
        var plan = await PlanAsync(problem, method, cancellation);
        return Route.Of(problem, plan, problem.Robots.Select(robot => new Errand(robot.GoalDeg)));
    }

    /// <summary>Small moves for some robots, with the others held still. One that would not get there is held still too.</summary>
    /// <param name="goals">By robot; null to stay.</param>
    public async Task<Route> NudgeAsync(
        ArmProblem now, IReadOnlyList<Joints?> goals, IReadOnlyList<Errand> errands, CancellationToken cancellation)
    {
        var excuses = new Dictionary<string, string>();
        while (true)
        {
            var problem = now with { Robots = [.. now.Robots.Select(NudgedOrHeld)] };
            var plan = await PlanAsync(problem, method: null, cancellation);
            if (plan.Unrouted.Count == 0)
                return new Route(problem, plan, [.. problem.Robots.Zip(errands, Updated)]);

            foreach (var (id, reason) in plan.Unrouted)
                excuses.Add(id, reason);
        }

        ArmRobot NudgedOrHeld(ArmRobot robot, int index)
        {
            if (goals[index] is not { } goal || robot.Disabled || excuses.ContainsKey(robot.Id))
                return robot with { Disabled = true };
            return robot with { GoalDeg = goal, TargetId = errands[index].TargetId };
        }

        Errand Updated(ArmRobot robot, Errand errand) => errand with
        {
            GoalDeg = robot.Disabled ? errand.GoalDeg : robot.GoalDeg,
            Excuse = excuses.GetValueOrDefault(robot.Id) ?? errand.Excuse,
        };
    }

    /// <inheritdoc cref="IPositioner.PrepareAsync"/>
    public async IAsyncEnumerable<FieldEstimate> PrepareAsync(
        ArmProblem now, IAsyncEnumerable<PlacedField> fields, string? method, bool keep,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var field in fields)
        {
            var route = await ToFieldAsync(now, field, method, cancellation);
            if (keep && route.Source == RouteSource.Planned)
                book.Keep(field.Field.Id, StoredRoute.Of(route));

            var ends = now.Robots.Zip(route.Plan.Tracks, (robot, track) => robot with { StartDeg = Joints.Of(track.Points[^1]) });
            now = now with { Robots = [.. ends] };
            yield return route.ToEstimate(field, route.Plan.MakespanS() + SettlingS);
        }
    }

    private IEnumerable<Errand> ErrandsOf(ArmProblem problem, PlacedField field)
    {
        var targets = field.TargetsById();
        var fibres = array.Fibres;
        foreach (var (index, robot) in problem.Robots.Index())
        {
            var target = robot.TargetId is { } id ? targets[id] : null;
            var asideMm = target is null ? null : fibres.AsideMm(index, target.Target.FibreType);
            yield return new Errand(robot.GoalDeg, robot.TargetId, target?.PositionMm, robot.Sky)
            {
                AsideMm = asideMm?.LengthSquared > 0 ? asideMm : null,
            };
        }
    }

    private static IEnumerable<LeftOutTarget> UnroutableTargets(Route route)
    {
        foreach (var errand in route.Errands)
        {
            if (errand is { TargetId: { } targetId, Excuse: { } excuse })
                yield return new LeftOutTarget(targetId, LeftOutReason.Unroutable, excuse);
        }
    }

    /// <summary>The assigner starts from the seats of the series' next exposure, or else from those of the prepared route.</summary>
    private AssignmentRequest RequestFor(ArmProblem now, PlacedField field, ExposureSeries? series, StoredRoute? stored)
    {
        var request = instrument.Request(now, field) with { IsLive = true, Fibres = array.Fibres };
        if (series is not null)
            return request with { Earlier = series.Exposures[series.Next], Elsewhere = series.TargetsElsewhere() };
        return stored is null ? request : request with { Earlier = stored.Seats };
    }

    private async Task<Plan?> FitAsync(
        StoredRoute stored, PlacedField field, ArmProblem problem, string? method, CancellationToken cancellation)
    {
        var methodSuits = method is null || method == stored.Plan.Method;
        var fitted = methodSuits ? await room.Jobs.RunHereAsync(_ => stored.FittedTo(problem), cancellation) : null;
        if (fitted is null)
            room.Log.StoredRouteDropped(field.Field.Id);
        return fitted;
    }

    private Task<Plan> PlanAsync(ArmProblem problem, string? method, CancellationToken cancellation) =>
        room.Jobs.RunAsync(Move, new(problem, method, Seed), cancellation);

    public sealed record MoveJob(ArmProblem Problem, string? Method, int Seed);
}
