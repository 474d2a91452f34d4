using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control.Routes;

/// <summary>
/// Finds the way to a field: a stored route where one still fits the measured bugs, or else a new plan. Runs off the control loop.
/// </summary>
internal sealed class RouteBook(ControlRoom room, StarbugLayout layout)
{
    // Measured in closed loop on the simulator: what lagging bugs and precision moves add to a plan.
    private const double LagFactor = 1.1;
    private const double SettlingS = 2.5;

    /// <summary>The last preview, so that a task submitted after it does what was shown.</summary>
    private volatile Previewed? previewed;

    public async Task<FieldPreview> PreviewAsync(
        PlacedField field, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var (route, leftOut) = await PlanAsync(field, starts, method, cancellation);
        previewed = new Previewed(field.Field.Id, route);
        var scene = WireJson.ToElement(PlateView.SceneOf(layout, field, route.Problem, route.Plan));
        return new FieldPreview(Assigned(route), route.Plan.MakespanS(), scene, leftOut, [.. field.Warnings, .. route.Warnings]);
    }

    /// <param name="previousFieldId">The field that the bugs are in, or were last on their way to.</param>
    public async Task<Route> ToFieldAsync(
        PlacedField field, string? previousFieldId, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        if (previewed is var (id, shown) && id == field.Field.Id && Fit(shown.Problem, field, starts, method, shown.Plan) is { } asShown)
            return asShown with { Warnings = shown.Warnings };

        if (await FindAsync(field.Field.Id, cancellation) is { } stored)
        {
            Route? Try(RouteSource source, params Plan?[] legs) =>
                !legs.Contains(null) && Fit(stored.Problem, field, starts, method, [.. legs.OfType<Plan>()]) is { } fit
                    ? fit with { Source = source, Warnings = stored.Warnings }
                    : null;

            var route = Try(RouteSource.FromPrevious, stored.FromPrevious)
                ?? Try(RouteSource.FromHome, stored.FromHome)
                ?? Try(RouteSource.ViaHome, (await FindAsync(previousFieldId, cancellation))?.ToHome, stored.FromHome);
            if (route is not null)
                return route;
        }

        return (await PlanAsync(field, starts, method, cancellation)).Route;
    }

    public async Task<Route> ToHomeAsync(
        string? previousFieldId, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var problem = Problem(starts, (bug, _) => (bug.HomeMm, null));
        return (await FindAsync(previousFieldId, cancellation))?.ToHome is { } stored && Verified(problem, method, stored) is { } route
            ? route with { Source = RouteSource.ViaHome }
            : await DirectAsync(problem, method, null, cancellation);
    }

    /// <summary>Every bug keeps its target, wherever that now falls.</summary>
    public Task<Route> TweakAsync(
        PlacedField field, IReadOnlyList<(Vec2? GoalMm, string? TargetId)> goals, IReadOnlyList<BugStart> starts,
        CancellationToken cancellation)
    {
        var targets = field.TargetsById();
        var problem = Problem(starts, (_, bug) => goals[bug].TargetId is { } id && targets.TryGetValue(id, out var target)
            ? (target.PositionMm, id)
            : (starts[bug].PositionMm, null));
        return DirectAsync(problem, null, null, cancellation);
    }

    /// <inheritdoc cref="IPositioner.PrepareAsync"/>
    public async IAsyncEnumerable<FieldEstimate> PrepareAsync(
        IEnumerable<PlacedField> fields, IReadOnlyList<BugStart> starts, string? method, bool keep,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var field in fields)
        {
            var stored = await FindAsync(field.Field.Id, cancellation);
            if (stored is null || Fit(stored.Problem, field, starts, method, stored.FromPrevious) is not { } route)
            {
                route = (await PlanAsync(field, starts, method, cancellation)).Route;
                if (keep)
                    room.Store.Keep(DocumentOf(field.Field.Id), await WithWaysHomeAsync(route, starts, method, cancellation));
            }

            starts = EndsOf(route);
            var durationS = Math.Round(LagFactor * route.Plan.MakespanS() + SettlingS, 1);
            yield return new FieldEstimate(field.Field.Id, Assigned(route), durationS, [.. field.Warnings, .. route.Warnings]);
        }
    }

    private static string DocumentOf(string fieldId) => $"routes/{fieldId}";

    private static int Assigned(Route route) => route.Problem.Robots.Count(robot => robot.TargetId is not null);

    private static List<BugStart> EndsOf(Route route)
    {
        var ends = route.Plan.Tracks.ToDictionary(track => track.Id, track => TrackPath.PoseOf(track.Points[^1]));
        return [.. route.Problem.Robots.Select(robot => ends.TryGetValue(robot.Id, out var end)
            ? new BugStart(end.CentreMm, end.HeadingDeg, robot.Disabled)
            : new BugStart(robot.StartMm, robot.StartHeadingDeg, robot.Disabled))];
    }

    private static Route? Verified(StarbugProblem problem, string? method, params Plan[] legs) =>
        (method is null || legs[^1].Method == method) && RouteFit.TryFit(problem, legs) is { } plan
        && StarbugVerifier.Verify(problem, plan, fromMeasured: true) is { Safe: true, Complete: true }
            ? new Route(problem, plan, [])
            : null;

    private async Task<Route> DirectAsync(StarbugProblem problem, string? method, TimeSpan? timeLimit, CancellationToken cancellation) =>
        new(problem, await room.Jobs.RunAsync(RouteJobs.Move, new(problem, method, room.Spec.Driver.Seed, timeLimit), cancellation), []);

    private async Task<FieldRoutes?> FindAsync(string? fieldId, CancellationToken cancellation) =>
        fieldId is null ? null : await room.Store.RecallAsync<FieldRoutes>(DocumentOf(fieldId), cancellation);

    private Task<RouteJobs.PlannedField> PlanAsync(
        PlacedField field, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        var request = new AssignmentRequest(layout, field.Targets) { Quotas = field.Field.Quotas, Starts = starts };
        return room.Jobs.RunAsync(RouteJobs.Field, new(request, method, room.Spec.Driver.Seed), cancellation);
    }

    /// <summary>The two routes for when things go wrong need only be safe and complete, so the first that is found will do.</summary>
    private async Task<FieldRoutes> WithWaysHomeAsync(
        Route route, IReadOnlyList<BugStart> starts, string? method, CancellationToken cancellation)
    {
        async Task<Plan?> WholeAsync(StarbugProblem problem) =>
            (await DirectAsync(problem, method, TimeSpan.Zero, cancellation)).Plan is { Unrouted.Count: 0 } plan ? plan : null;

        var robots = route.Problem.Robots;
        var home = layout.Bugs.Zip(starts, (bug, start) => start.Disabled ? start : new BugStart(bug.HomeMm, 0, false)).ToList();
        return new FieldRoutes(route.Problem, route.Warnings, route.Plan,
            FromHome: await WholeAsync(Problem(home, (_, bug) => (robots[bug].GoalMm, robots[bug].TargetId))),
            ToHome: await WholeAsync(Problem(EndsOf(route), (bug, _) => (bug.HomeMm, null))));
    }

    /// <summary>A stored assignment holds only for the same bugs in service; its targets may have moved a little since.</summary>
    private Route? Fit(StarbugProblem stored, PlacedField field, IReadOnlyList<BugStart> starts, string? method, params Plan[] legs)
    {
        var targets = field.TargetsById();
        var serviceChanged = stored.Robots.Zip(starts).Any(pair => pair.First.Disabled != pair.Second.Disabled);
        if (serviceChanged || stored.Robots.Any(robot => robot.TargetId is { } id && !targets.ContainsKey(id)))
            return null;
        var problem = Problem(starts, (_, bug) =>
            stored.Robots[bug].TargetId is { } id ? (targets[id].PositionMm, id) : (stored.Robots[bug].GoalMm, null));
        return Verified(problem, method, legs);
    }

    private StarbugProblem Problem(IReadOnlyList<BugStart> starts, Func<BugHome, int, (Vec2 GoalMm, string? TargetId)> goalOf) => new()
    {
        Geometry = layout.Geometry,
        Robots = [.. layout.Bugs.Select((bug, index) =>
        {
            var start = starts[index];
            var (goalMm, targetId) = start.Disabled ? (start.PositionMm, null) : goalOf(bug, index);
            return new ProblemRobot
            {
                Id = bug.Id,
                HomeMm = bug.HomeMm,
                Group = bug.Group,
                StartMm = start.PositionMm,
                StartHeadingDeg = start.HeadingDeg,
                Disabled = start.Disabled,
                GoalMm = goalMm,
                TargetId = targetId,
            };
        })],
    };

    private sealed record Previewed(string FieldId, Route Route);
}
