using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control.Routes;

/// <summary>
/// Finds the way to a field: a stored route where one still fits the measured bugs, or else a new plan. Runs off the control loop.
/// </summary>
internal sealed class BugRouteFinder(ControlRoom room, StarbugLayout layout)
{
    // Measured in closed loop on the simulator: what lagging bugs and precision moves add to a plan.
    private const double LagFactor = 1.1;
    private const double SettlingS = 2.5;

    private readonly RouteBook<FieldRoutes> book = new(room.Store);

    /// <summary>The last preview, so that a task submitted after it does what was shown.</summary>
    private volatile Preview? lastPreview;

    private int Seed => room.Spec.Driver.Seed;

    public async Task<FieldPreview> PreviewAsync(
        PlacedField field, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var (route, leftOut) = await PlanFieldAsync(field, starts, method, cancellation);
        lastPreview = new Preview(field.Field.Id, route);
        return route.ToPreview(field, PlateView.SceneOf(layout, field, route.Problem, route.Plan), leftOut);
    }

    /// <param name="previousFieldId">The field that the bugs are in, or were last on their way to.</param>
    public async Task<Route> ToFieldAsync(
        PlacedField field, string? previousFieldId, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var route = await AsPreviewedAsync(field, starts, method, cancellation);
        route ??= await AsStoredAsync(field, previousFieldId, starts, method, cancellation);
        route ??= (await PlanFieldAsync(field, starts, method, cancellation)).Route;
        return route;
    }

    public async Task<Route> ToHomeAsync(
        string? previousFieldId, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var problem = ProblemOfGoingHome(starts);
        var stored = await book.FindAsync(previousFieldId, cancellation);
        if (await FitAsync(problem, [stored?.ToHome], method, cancellation) is { } fitted)
            return fitted with { Source = RouteSource.ViaHome };
        return await PlanMoveAsync(problem, method, timeLimit: null, cancellation);
    }

    /// <summary>Every bug keeps its target, wherever that now falls.</summary>
    /// <param name="targetIds">By bug.</param>
    public Task<Route> TweakAsync(
        PlacedField field, IReadOnlyList<string?> targetIds, IReadOnlyList<BugStart> starts, CancellationToken cancellation)
    {
        var targets = field.TargetsById();
        return PlanMoveAsync(ProblemOf(starts, GoalOf), method: null, timeLimit: null, cancellation);

        Goal GoalOf(int bug)
        {
            if (targetIds[bug] is { } id && targets.TryGetValue(id, out var target))
                return new Goal(target.PositionMm, id);
            return new Goal(starts[bug].PositionMm);
        }
    }

    /// <inheritdoc cref="IPositioner.PrepareAsync"/>
    public async IAsyncEnumerable<FieldEstimate> PrepareAsync(
        IAsyncEnumerable<PlacedField> fields, IReadOnlyList<BugStart> starts, string? method, bool keep,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var field in fields)
        {
            var stored = await book.FindAsync(field.Field.Id, cancellation);
            var problem = stored is null ? null : Renewed(stored.Problem, field, starts);
            var route = await FitAsync(problem, [stored?.FromPrevious], method, cancellation);
            if (route is null)
            {
                route = (await PlanFieldAsync(field, starts, method, cancellation)).Route;
                if (keep)
                    book.Keep(field.Field.Id, await WithWaysHomeAsync(route, starts, method, cancellation));
            }

            starts = EndsOf(route);
            yield return route.ToEstimate(field, LagFactor * route.Plan.MakespanS() + SettlingS);
        }
    }

    private static List<BugStart> EndsOf(Route route)
    {
        var ends = route.Plan.Tracks.ToDictionary(track => track.Id, track => TrackPath.PoseOf(track.Points[^1]));
        return [.. route.Problem.Robots.Select(EndOf)];

        BugStart EndOf(ProblemRobot robot) => ends.TryGetValue(robot.Id, out var end)
            ? new BugStart(end.CentreMm, end.HeadingDeg, robot.Disabled)
            : new BugStart(robot.StartMm, robot.StartHeadingDeg, robot.Disabled);
    }

    private static Route? FitAndVerify(StarbugProblem problem, Plan[] legs)
    {
        if (RouteFit.TryFit(problem, legs) is not { } plan)
            return null;

        var verdict = StarbugVerifier.Verify(problem, plan, fromMeasured: true);
        return verdict.Safe && verdict.Complete ? new Route(problem, plan, []) : null;
    }

    private async Task<Route?> AsPreviewedAsync(
        PlacedField field, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        if (lastPreview is not { } preview || preview.FieldId != field.Field.Id)
            return null;

        var shown = preview.Route;
        var fitted = await FitAsync(Renewed(shown.Problem, field, starts), [shown.Plan], method, cancellation);
        return fitted is null ? null : fitted with { Warnings = shown.Warnings };
    }

    /// <summary>Tries the paper's three ways in turn: from the previous field, from home, and by way of home.</summary>
    private async Task<Route?> AsStoredAsync(
        PlacedField field, string? previousFieldId, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        if (await book.FindAsync(field.Field.Id, cancellation) is not { } stored)
            return null;

        var problem = Renewed(stored.Problem, field, starts);
        var route = await TryAsync(RouteSource.FromPrevious, [stored.FromPrevious]);
        route ??= await TryAsync(RouteSource.FromHome, [stored.FromHome]);
        if (route is null)
        {
            var previous = await book.FindAsync(previousFieldId, cancellation);
            route = await TryAsync(RouteSource.ViaHome, [previous?.ToHome, stored.FromHome]);
        }

        if (route is null)
            room.Log.StoredRouteDropped(field.Field.Id);
        return route;

        async Task<Route?> TryAsync(RouteSource source, Plan?[] legs)
        {
            var fitted = await FitAsync(problem, legs, method, cancellation);
            return fitted is null ? null : fitted with { Source = source, Warnings = stored.Warnings };
        }
    }

    /// <summary>A verified route along stored plans. Null if one is missing or by another method, or if the bugs are not on them.</summary>
    private async Task<Route?> FitAsync(StarbugProblem? problem, Plan?[] legs, string? method, CancellationToken cancellation)
    {
        Plan[] plans = [.. legs.OfType<Plan>()];
        if (problem is null || plans.Length < legs.Length)
            return null;
        if (method is not null && plans[^1].Method != method)
            return null;
        return await room.Jobs.RunHereAsync(_ => FitAndVerify(problem, plans), cancellation);
    }

    private Task<RouteJobs.PlannedField> PlanFieldAsync(
        PlacedField field, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var request = new AssignmentRequest(layout, field.Targets) { Quotas = field.Field.Quotas, Starts = starts };
        return room.Jobs.RunAsync(RouteJobs.Field, new(request, method, Seed), cancellation);
    }

    private async Task<Route> PlanMoveAsync(StarbugProblem problem, string? method, TimeSpan? timeLimit, CancellationToken cancellation)
    {
        var plan = await room.Jobs.RunAsync(RouteJobs.Move, new(problem, method, Seed, timeLimit), cancellation);
        return new Route(problem, plan, []);
    }

    /// <summary>The two routes for when things go wrong need only be safe and complete, so the first that is found will do.</summary>
    private async Task<FieldRoutes> WithWaysHomeAsync(
        Route route, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var robots = route.Problem.Robots;
        var atHome = layout.Bugs.Zip(starts, (bug, start) => start.Disabled ? start : new BugStart(bug.HomeMm, 0, false)).ToList();
        var fromHome = await FirstCompletePlanAsync(ProblemOf(atHome, bug => new Goal(robots[bug].GoalMm, robots[bug].TargetId)));
        var toHome = await FirstCompletePlanAsync(ProblemOfGoingHome(EndsOf(route)));
        return new FieldRoutes(route.Problem, route.Warnings, route.Plan, fromHome, toHome);

        async Task<Plan?> FirstCompletePlanAsync(StarbugProblem problem)
        {
            var found = await PlanMoveAsync(problem, method, TimeSpan.Zero, cancellation);
            return found.Plan.Unrouted.Count == 0 ? found.Plan : null;
        }
    }

    /// <summary>
    /// An earlier assignment, from today's starts to where its targets now fall. Null if it no longer holds, because other bugs are in
    /// service or one of its targets has gone.
    /// </summary>
    private StarbugProblem? Renewed(StarbugProblem earlier, PlacedField field, IReadOnlyList<BugStart> starts)
    {
        var targets = field.TargetsById();
        var serviceChanged = earlier.Robots.Zip(starts).Any(pair => pair.First.Disabled != pair.Second.Disabled);
        var targetHasGone = earlier.Robots.Any(robot => robot.TargetId is { } id && !targets.ContainsKey(id));
        if (serviceChanged || targetHasGone)
            return null;

        return ProblemOf(starts, bug => earlier.Robots[bug].TargetId is { } id
            ? new Goal(targets[id].PositionMm, id)
            : new Goal(earlier.Robots[bug].GoalMm));
    }

    private StarbugProblem ProblemOfGoingHome(IReadOnlyList<BugStart> starts) =>
        ProblemOf(starts, bug => new Goal(layout.Bugs[bug].HomeMm));

    /// <param name="goalOf">By a bug's place in the layout. A disabled bug stays where it is, and is not asked for.</param>
    private StarbugProblem ProblemOf(IReadOnlyList<BugStart> starts, Func<int, Goal> goalOf)
    {
        var robots = new List<ProblemRobot>();
        foreach (var (index, bug) in layout.Bugs.Index())
        {
            var start = starts[index];
            var goal = start.Disabled ? new Goal(start.PositionMm) : goalOf(index);
            robots.Add(new ProblemRobot
            {
                Id = bug.Id,
                HomeMm = bug.HomeMm,
                Group = bug.Group,
                StartMm = start.PositionMm,
                StartHeadingDeg = start.HeadingDeg,
                Disabled = start.Disabled,
                GoalMm = goal.PlaceMm,
                TargetId = goal.TargetId,
            });
        }

        return new StarbugProblem { Geometry = layout.Geometry, Robots = robots };
    }

    private readonly record struct Goal(Vec2 PlaceMm, string? TargetId = null);

    private sealed record Preview(string FieldId, Route Route);
}
