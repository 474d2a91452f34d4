using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Control.Routes;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control;

/// <summary>
/// A change of field from end to end: measure, plan, verify, follow, and plan again around any bug that fails on the way.
/// </summary>
internal sealed class StarbugPositioner(ControlRoom room, StarbugSubsystems subsystems) : IPositioner
{
    private readonly Plate plate = subsystems.Plate;
    private readonly BugRouteFinder routes = new(room, subsystems.Plate.Instrument.Layout);

    private delegate Task<Route> Router(IReadOnlyList<BugStart> starts, CancellationToken cancellation);

    public FocalPlaneSpec Spec => plate.Instrument.Spec;

    public string? FieldId => plate.FieldId;

    public bool HasLeftTarget(int robot)
    {
        var bug = plate.Bugs[robot];
        var isSeenOff = bug.FramesAtRest >= Bug.FewestFrames && bug.ErrorUm > plate.Instrument.Tolerance.RadiusUm;
        return isSeenOff || !plate.Deployed || !plate.InService(bug);
    }

    public Task HaltAsync() => subsystems.HaltAsync();

    public Task<FieldResult> ConfigureAsync(PlacedField field, string? method, MoveReport report, CancellationToken cancellation) =>
        ChangeAsync(field, (starts, token) => routes.ToFieldAsync(field, FieldId, starts, method, token), report, cancellation);

    public Task<FieldResult> TweakAsync(PlacedField field, MoveReport report, CancellationToken cancellation)
    {
        var targetIds = plate.Bugs.Select(bug => bug.TargetId).ToList();
        return ChangeAsync(field, (starts, token) => routes.TweakAsync(field, targetIds, starts, token), report, cancellation);
    }

    public Task<FieldResult> ParkAsync(string? method, MoveReport report, CancellationToken cancellation) =>
        ChangeAsync(null, (starts, token) => routes.ToHomeAsync(FieldId, starts, method, token), report, cancellation);

    public Task<FieldPreview> PreviewAsync(PlacedField field, string? method, CancellationToken cancellation) =>
        routes.PreviewAsync(field, plate.Starts, method, cancellation);

    public IAsyncEnumerable<FieldEstimate> PrepareAsync(
        IAsyncEnumerable<PlacedField> fields, string? method, bool keep, CancellationToken cancellation) =>
        routes.PrepareAsync(fields, plate.Starts, method, keep, cancellation);

    private async Task<FieldResult> ChangeAsync(PlacedField? field, Router router, MoveReport report, CancellationToken cancellation)
    {
        var change = await FieldChange.BeginAsync(room, subsystems, field, cancellation);
        var abandonedTargets = new Dictionary<Bug, string>();
        var suspected = new HashSet<Bug>();
        while (true)
        {
            var route = await PlanAsync(change, router, report, cancellation);
            report.Moving(0);
            var run = await subsystems.Follower.FollowAsync(route.Problem, route.Plan, report.Moving, cancellation);
            if (run.MeanPrecisionMoves is { } meanMoves)
            {
                var readings = BugReadings.Of(plate, field, route.Plan, abandonedTargets);
                return Conclude(await change.EndAsync(route, readings, meanMoves, report.TaskId, cancellation), report.TaskId);
            }

            if (run.Suspect is { } suspect)
                await TryAsync(suspect, isFirstOffence: suspected.Add(suspect), cancellation);
            change.CountReplan(CauseOf(run));
            foreach (var bug in plate.Bugs)
            {
                if (bug.TargetId is { } targetId && !plate.InService(bug))
                    abandonedTargets[bug] = targetId;
            }
        }
    }

    /// <summary>Finds a proven route from where the bugs are measured to be, and makes its goals theirs.</summary>
    private async Task<Route> PlanAsync(FieldChange change, Router router, MoveReport report, CancellationToken cancellation)
    {
        report.Planning();
        await subsystems.ReadyToMoveAsync(cancellation);
        var starts = plate.Starts;
        var route = await change.AwaitRouteAsync(token => FindProvenAsync(router, starts, token), cancellation);

        plate.SetGoals(change.Field?.Field.Id, route.Problem);
        subsystems.View.Show(change.Field, route.Problem, route.Plan);
        report.Planned(route.Problem, route.Plan, change.Replans);
        return route;
    }

    private async Task<Route> FindProvenAsync(Router router, IReadOnlyList<BugStart> starts, CancellationToken cancellation)
    {
        var route = await router(starts, cancellation);
        var verdict = await room.Jobs.RunHereAsync(
            _ => StarbugVerifier.Verify(route.Problem, route.Plan, fromMeasured: true), cancellation);
        verdict.RequireSafe();
        return route;
    }

    /// <summary>A bug that has not kept up is let off if its drive works. A second time it is not, or a field might never end.</summary>
    private async Task TryAsync(Bug suspect, bool isFirstOffence, CancellationToken cancellation)
    {
        await subsystems.Shuffle.TryDrivesAsync(cancellation);
        if (!isFirstOffence && plate.InService(suspect))
            plate.TakeOutOfService(Alarms.Stuck(suspect));
    }

    private string CauseOf(PlanRun run)
    {
        if (run.Suspect is { } suspect)
            return $"bug {suspect.Id} did not keep up";
        return plate.Deployed ? "a bug went out of service" : "the bugs left the plate";
    }

    private FieldResult Conclude(FieldResult result, string taskId)
    {
        // A poor field has one request for all its fibres.
        foreach (var (bug, fibre) in plate.Bugs.Zip(result.Robots))
        {
            if (fibre.Status == FibreStatus.OffTarget && !result.IsPoor())
                room.Raise(Alarms.CannotArrive(bug, fibre.Reason ?? "", taskId));
        }

        subsystems.StoreCalibrations();
        subsystems.View.Publish();
        var assumed = subsystems.Shapes.AssumedCount;
        if (assumed == 0 || result.Assigned == 0)
            return result;

        var warning = $"The science fibres' offsets are assumed for {assumed} bugs, as the layout has no as-built table for them "
            + "(m1_x_mm to m3_y_mm). A fibre that is not where its drawing has it is off its target by that much, unseen.";
        return result with { Warnings = [.. result.Warnings, warning] };
    }
}
