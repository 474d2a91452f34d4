using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Control.Routes;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control;

/// <summary>
/// A change of field from end to end: measure, plan, verify, follow, and plan again around any bug that fails on the way.
/// </summary>
internal sealed class StarbugPositioner(ControlRoom room, MasterController master) : IPositioner
{
    private readonly Plate plate = master.Plate;
    private readonly RouteBook routes = new(room, master.Plate.Instrument.Layout);

    private delegate Task<Route> Router(IReadOnlyList<BugStart> starts, CancellationToken cancellation);

    public FocalPlaneSpec Spec => plate.Instrument.Spec;

    public string? FieldId => plate.FieldId;

    public Task HaltAsync() => master.HaltAsync();

    public Task<FieldResult> ConfigureAsync(PlacedField field, string? method, MoveReport report, CancellationToken cancellation) =>
        ChangeAsync(field, (starts, token) => routes.ToFieldAsync(field, FieldId, starts, method, token), report, cancellation);

    public Task<FieldResult> TweakAsync(PlacedField field, MoveReport report, CancellationToken cancellation)
    {
        var goals = plate.Bugs.Select(bug => (bug.GoalMm, bug.TargetId)).ToList();
        return ChangeAsync(field, (starts, token) => routes.TweakAsync(field, goals, starts, token), report, cancellation);
    }

    public Task<FieldResult> ParkAsync(string? method, MoveReport report, CancellationToken cancellation) =>
        ChangeAsync(null, (starts, token) => routes.ToHomeAsync(FieldId, starts, method, token), report, cancellation);

    public Task<FieldPreview> PreviewAsync(PlacedField field, string? method, CancellationToken cancellation) =>
        routes.PreviewAsync(field, plate.Starts, method, cancellation);

    public IAsyncEnumerable<FieldEstimate> PrepareAsync(
        IEnumerable<PlacedField> fields, string? method, bool keep, CancellationToken cancellation) =>
        routes.PrepareAsync(fields, plate.Starts, method, keep, cancellation);

    private async Task<FieldResult> ChangeAsync(PlacedField? field, Router router, MoveReport report, CancellationToken cancellation)
    {
        var beganS = room.Clock.NowS;
        var waitedS = 0.0;
        var planning = TimeSpan.Zero;
        var collisionsBefore = (await master.Gate.TruthAsync(cancellation))?.Collisions;
        var lost = new Dictionary<Bug, string>();
        for (var replans = 0; ; replans++)
        {
            report.Planning();
            await master.ReadyToMoveAsync(cancellation);
            var starts = plate.Starts;
            var planningFromS = room.Clock.NowS;
            var planningFrom = room.Clock.UtcNow;
            var route = await master.Waiter.DuringAsync(async token => Proven(await router(starts, token)), cancellation);
            waitedS = waitedS + room.Clock.NowS - planningFromS;
            planning = planning + (room.Clock.UtcNow - planningFrom);

            plate.SetGoals(field?.Field.Id, route.Problem);
            master.View.Show(field, route.Problem, route.Plan);
            report.Planned(route.Problem, route.Plan, replans);
            report.Moving(0);
            if (await master.Follower.FollowAsync(route.Problem, route.Plan, report.Moving, cancellation) is not { } precisionMoves)
            {
                foreach (var bug in plate.Bugs.Where(bug => bug.TargetId is not null && !plate.InService(bug)))
                    lost[bug] = bug.TargetId!;
                continue;
            }

            var truth = await master.Gate.TruthAsync(cancellation);
            var fibres = FibreReport.Of(plate, room.Interlock.Switches, field, route.Plan, lost, truth);
            foreach (var (bug, fibre) in plate.Bugs.Zip(fibres).Where(pair => pair.Second.Status == FibreStatus.OffTarget))
                room.Raise(Alarms.CannotArrive(bug, fibre.Reason ?? "", report.TaskId));
            master.Personalities.StoreDrifted();
            master.View.Publish();
            var movesToTargets = precisionMoves.Where(bug => bug.Key.TargetId is not null).Select(bug => bug.Value);
            return new FieldResult(Math.Round(room.Clock.NowS - beganS - waitedS, 2), fibres)
            {
                FieldId = field?.Field.Id,
                Time = field?.Time,
                Simulated = room.Simulated,
                Collisions = truth?.Collisions - collisionsBefore,
                PlanningS = Math.Round(planning.TotalSeconds, 2),
                Route = route.Source,
                Replans = replans,
                MeanPrecisionMoves = Math.Round(movesToTargets.DefaultIfEmpty().Average(), 3),
                Warnings = [.. field?.Warnings ?? [], .. route.Warnings],
            };
        }
    }

    /// <summary>Nothing moves on an unproven plan, wherever it came from.</summary>
    private static Route Proven(Route route) =>
        StarbugVerifier.Verify(route.Problem, route.Plan, fromMeasured: true).Faults is [var fault, ..]
            ? throw new TaskFailedException($"The verifier refused the plan, so nothing moved: {fault}")
            : route;
}
