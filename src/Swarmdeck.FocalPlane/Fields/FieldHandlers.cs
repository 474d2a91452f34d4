using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Export;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The tasks about single fields that every fibre kind has, done with that kind's positioner.</summary>
internal sealed class FieldHandlers(ControlRoom room, IPositioner positioner, LoopWaiter waiter)
{
    private const string TableName = "fibres";
    private const string Preparing = "Planning three routes for each field";

    private readonly FieldLoader fields = new(room, positioner.Spec);

    /// <summary>"1 field", "2 fields".</summary>
    public static string CountOfFields(int count) => count == 1 ? "1 field" : $"{count} fields";

    public void AddTo(TaskHandlers handlers)
    {
        handlers.Add(FibreTasks.ConfigureField, new() { AcceptAsync = AcceptAsync, Preview = PreviewAsync, Work = ConfigureAsync });
        handlers.Add(FibreTasks.Tweak, new() { Accept = request => new("Re-centre the fibres", request), Work = TweakAsync });
        handlers.Add(FibreTasks.Park, new() { Accept = Accept, Work = ParkAsync });
        handlers.Add(FibreTasks.PrepareRoutes, new() { AcceptAsync = AcceptAsync, Work = PrepareAsync });
    }

    private async Task<TitledRequest<ConfigureFieldRequest>> AcceptAsync(ConfigureFieldRequest request, CancellationToken cancellation)
    {
        positioner.Spec.CheckMethod(request.Method);
        var field = await fields.FindAsync(request.FieldId, cancellation);
        return new($"Configure {field.Name}", request);
    }

    private async Task<FieldPreview> PreviewAsync(ConfigureFieldRequest request, CancellationToken cancellation)
    {
        positioner.Spec.CheckMethod(request.Method);
        var field = await fields.PlaceAsync(request.FieldId, new Placing(request.Time, request.ExposureS, request.Weather), cancellation);
        return await positioner.PreviewAsync(field, request.Method, cancellation);
    }

    private async Task<TaskOutcome<FieldResult>> ConfigureAsync(
        OpenTask task, ConfigureFieldRequest request, CancellationToken cancellation)
    {
        using var motion = await waiter.BeginMotionAsync(task, cancellation);
        var report = BeginReport(task);
        var field = await waiter.DuringAsync(LeaveAndPlaceAsync, cancellation);
        var result = await positioner.ConfigureAsync(field, request.Method, report, cancellation);
        if (field.Series is { } series)
            await waiter.UntilStoredAsync(fields.Series.ArriveAsync(field.Field.Id, series), cancellation);
        return Conclude(task, result, field);

        async Task<PlacedField> LeaveAndPlaceAsync(CancellationToken token)
        {
            await fields.Series.LeaveAsync(token);
            return await fields.PlaceAsync(request.FieldId, new Placing(request.Time, request.ExposureS, request.Weather), token);
        }
    }

    private async Task<TaskOutcome<FieldResult>> TweakAsync(OpenTask task, TweakFibresRequest request, CancellationToken cancellation)
    {
        using var motion = await waiter.BeginMotionAsync(task, cancellation);
        var report = BeginReport(task);
        if (positioner.FieldId is not { } fieldId)
            throw new TaskFailedException("No field is configured, so there is nothing to re-centre.");

        var placing = new Placing(request.Time, request.ExposureS, request.Weather);
        var field = await waiter.DuringAsync(token => fields.PlaceAsync(fieldId, placing, token), cancellation);
        var result = await positioner.TweakAsync(field, report, cancellation);
        return Conclude(task, result, field);
    }

    private TitledRequest<ParkFibresRequest> Accept(ParkFibresRequest request)
    {
        positioner.Spec.CheckMethod(request.Method);
        return new("Park at home", request);
    }

    private async Task<TaskOutcome<FieldResult>> ParkAsync(OpenTask task, ParkFibresRequest request, CancellationToken cancellation)
    {
        using var motion = await waiter.BeginMotionAsync(task, cancellation);
        var report = BeginReport(task);
        await waiter.DuringAsync(fields.Series.LeaveAsync, cancellation);
        var result = await positioner.ParkAsync(request.Method, report, cancellation);
        return Conclude(task, result, field: null);
    }

    private async Task<TitledRequest<PrepareRoutesRequest>> AcceptAsync(PrepareRoutesRequest request, CancellationToken cancellation)
    {
        positioner.Spec.CheckMethod(request.Method);
        foreach (var id in request.FieldIds.Distinct())
            await fields.FindAsync(id, cancellation);
        return new($"Prepare routes for {CountOfFields(request.FieldIds.Count)}", request);
    }

    private async Task<TaskOutcome<PreparedRoutes>> PrepareAsync(
        OpenTask task, PrepareRoutesRequest request, CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, Preparing);
        var estimates = await waiter.DuringAsync(token => StoreRoutesAsync(task, request, token), cancellation);
        return new(new PreparedRoutes(estimates), $"Routes stored for {CountOfFields(estimates.Count)}");
    }

    private async Task<List<FieldEstimate>> StoreRoutesAsync(OpenTask task, PrepareRoutesRequest request, CancellationToken cancellation)
    {
        var placed = new List<PlacedField>();
        foreach (var id in request.FieldIds)
            placed.Add(await fields.PlaceAsync(id, new Placing(request.Time), cancellation));

        var estimates = new List<FieldEstimate>();
        await foreach (var estimate in positioner.PrepareAsync(placed.ToAsyncEnumerable(), request.Method, keep: true, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            estimates.Add(estimate);
            task.Report(TaskState.Planning, Preparing, (double)estimates.Count / placed.Count);
        }

        return estimates;
    }

    private static MoveReport BeginReport(OpenTask task)
    {
        var report = new MoveReport(task);
        report.Planning();
        return report;
    }

    /// <param name="field">Null after parking.</param>
    private TaskOutcome<FieldResult> Conclude(OpenTask task, FieldResult result, PlacedField? field)
    {
        new FibreTable(room.Spec.Id, positioner.Spec, field, result).Attach(task, TableName);
        var outcome = field is null ? "Parked" : $"{result.OnTarget} of {result.Assigned} on target";
        return new(result, $"{outcome} in {result.DurationS:0} s");
    }
}
