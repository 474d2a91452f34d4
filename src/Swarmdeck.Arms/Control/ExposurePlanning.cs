using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>
/// The <c>planExposures</c> task, which stores an <see cref="ExposureSeries"/> in place of any earlier one for its field.
/// </summary>
internal sealed class ExposurePlanning(ControlRoom room, ArmArray array, LoopWaiter waiter)
{
    private readonly FieldLoader fields = new(room, array.Instrument.Spec);

    public void AddTo(TaskHandlers handlers) => handlers.Add(ArmTasks.PlanExposures, new() { AcceptAsync = AcceptAsync, Work = WorkAsync });

    private async Task<TitledRequest<PlanExposuresRequest>> AcceptAsync(PlanExposuresRequest request, CancellationToken cancellation)
    {
        var field = await fields.FindAsync(request.FieldId, cancellation);
        return new($"Plan {request.Exposures} exposures of {field.Name}", request);
    }

    private async Task<TaskOutcome<ExposurePlan>> WorkAsync(OpenTask task, PlanExposuresRequest request, CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, "Sharing the targets among the exposures");
        var plan = await waiter.DuringAsync(token => ShareAsync(request, token), cancellation);
        return new(plan, $"{plan.NewTargets.Sum()} of {plan.Targets} targets are covered");
    }

    private async Task<ExposurePlan> ShareAsync(PlanExposuresRequest request, CancellationToken cancellation)
    {
        var stored = await fields.FindAsync(request.FieldId, cancellation);
        var field = PlacedField.Of(stored, array.Instrument.Spec, request.Time);
        var assignment = array.Instrument.Request(array.Snapshot(), field) with { IsLive = true, Fibres = array.Fibres };
        var shares = await room.Jobs.RunHereAsync(
            token => ArmAssigner.Share(assignment, request.Exposures, new PlanningBudget(room.Spec.Driver.Seed, Cancellation: token)),
            cancellation);

        // One exposure is no series.
        var series = new ExposureSeries(request.Exposures > 1 ? shares : [], Next: 0);
        await fields.Series.ReplaceAsync(stored.Id, series, cancellation);

        var scienceIds = field.Targets
            .Where(placed => placed.Target.Role == TargetRole.Science)
            .Select(placed => placed.Target.Id)
            .ToHashSet();
        var newTargets = shares.Select(seats => seats.Keys.Count(scienceIds.Contains));
        return new ExposurePlan(stored.Id, scienceIds.Count, [.. newTargets]);
    }
}
