using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Checks, previews and amends deliveries.</summary>
internal sealed class DeliveryDesk(FleetState fleet, DeliveryBook book) : IDesk
{
    public const string One = "delivery", Many = "deliveries";

    private const double LongestS = 366 * 86_400;

    public static IReadOnlyList<string> TaskTypes { get; } = [One, Many];

    public IReadOnlyList<string> Types => TaskTypes;

    public static IReadOnlyList<DeliveryRequest> RequestsOf(TaskInfo task) => RequestsOf(task.Type, task.Parameters);

    public AcceptedTask Accept(TaskRequest request)
    {
        if (request.Type == One)
        {
            var one = request.Read<DeliveryRequest>();
            Check(one);
            return new AcceptedTask(one.Name ?? $"{one.Pickup ?? $"{one.PickupM}"} to {one.Delivery ?? $"{one.DeliveryM}"}",
                WireJson.ToElement(one));
        }

        var batch = request.Read<Batch>();
        if ((batch.Csv is null) == (batch.Deliveries is null))
            throw new InputException("Give either csv, the text of a table, or deliveries, a list.");
        Require.InRange(batch.Deliveries?.Count ?? 1, 1, DeliveryTable.MostRows, "The number of deliveries");
        foreach (var (index, given) in (batch.Deliveries ?? []).Index())
        {
            try
            {
                Check(given);
            }
            catch (InputException error)
            {
                throw new InputException($"In deliveries[{index}]: {error.Message}");
            }
        }

        var all = batch.Deliveries ?? DeliveryTable.Read(batch.Csv!, Check);
        return new AcceptedTask(Require.Text(batch.Name ?? $"{all.Count} deliveries", 100, "name"),
            WireJson.ToElement(new Batch { Deliveries = all }));
    }

    public async Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation)
    {
        var trials = RequestsOf(request.Type, Accept(request).Parameters).Select(one => new Delivery("preview", one)).ToList();
        var draft = await fleet.AskAsync(() =>
        {
            trials.ForEach(trial => trial.Result = new DeliveryResult { SubmittedS = fleet.NowS });
            return new Draft(fleet, trials.Aggregate(fleet.Map, (map, trial) => book.Prepare(trial, map)), book, [.. book.Open, .. trials]);
        }, cancellation);
        var forecasts = draft.Solve(seed: 1, cancellation).Forecasts;
        var results = trials.ConvertAll(trial => forecasts[trial].ApplyTo(trial.Result, fleet));
        return request.Type == One ? WireJson.ToElement(results[0]) : WireJson.ToElement(new DeliveriesResult(results));
    }

    public JsonElement Amend(TaskInfo task, JsonElement amendment)
    {
        var change = StrictJson.Read<Amendment>(amendment);
        var requests = RequestsOf(task).ToList();
        Require.InRange(change.Row ?? 1, 1, requests.Count, "row");
        for (var row = (change.Row ?? 1) - 1; row < (change.Row ?? requests.Count); row++)
        {
            var one = requests[row] with { Priority = change.Priority ?? requests[row].Priority };
            if (change.DeadlineS is not null || change.DeadlineAt is not null)
                one = one with { DeadlineS = change.DeadlineS, DeadlineAt = change.DeadlineAt };
            requests[row] = change.ProcessingUnknown == false ? one with { ProcessingUnknown = false } : one;
            CheckValues(requests[row]);
        }

        return task.Type == One ? WireJson.ToElement(requests[0]) : WireJson.ToElement(new Batch { Deliveries = requests });
    }

    public void Admit(OpenTask task) => book.Add(task);

    private static IReadOnlyList<DeliveryRequest> RequestsOf(string type, JsonElement keys) => type == One
        ? [keys.As<DeliveryRequest>()]
        : keys.As<Batch>().Deliveries!;

    private static void CheckValues(DeliveryRequest request)
    {
        Require.Text(request.Name ?? "none", 100, "name");
        Require.Text(request.LoadType ?? "none", 100, "loadType");
        Require.InRange(request.Priority, 0, 9, "priority");
        Require.InRange(request.Load, 0, 1e9, "load");
        Require.InRange(request.ProcessingS, 0, LongestS, "processingS");
        Require.InRange(request.ReleaseS ?? 0, 0, LongestS, "releaseS");
        Require.InRange(request.DeadlineS ?? LongestS, request.ReleaseS ?? 0, LongestS, "deadlineS");
        Require.InRange(request.Capabilities.Count, 0, 64, "The number of capabilities");
        foreach (var capability in request.Capabilities)
            Require.Text(capability, 64, "A capability");
        var flaw = request switch
        {
            { ReleaseS: not null, ReleaseAt: not null } => "Give releaseS or releaseAt, not both.",
            { DeadlineS: not null, DeadlineAt: not null } => "Give deadlineS or deadlineAt, not both.",
            { ProcessingUnknown: true, ProcessingS: > 0 } => "Give processingS or processingUnknown, not both.",
            _ => request.DeadlineAt < request.ReleaseAt ? "deadlineAt is before releaseAt." : null,
        };
        if (flaw is not null)
            throw new InputException(flaw);
    }

    private void Check(DeliveryRequest request)
    {
        CheckValues(request);
        CheckEnd("pickup", request.Pickup, request.PickupM);
        CheckEnd("delivery", request.Delivery, request.DeliveryM);
    }

    private void CheckEnd(string key, string? place, Vec2? point)
    {
        if ((place is null) == (point is null))
            throw new InputException($"Give either {key}, the name of a place, or {key}M, a point.");
        if ((point ?? fleet.Setup.PlaceNamed(place!)) is var at && Spurs.ForTask(fleet.Map, at) is null)
            throw new InputException($"No robot can reach the {key} at {at}: it is off the site, or in or too near an obstacle.");
    }

    private sealed record Batch
    {
        public string? Name { get; init; }

        public string? Csv { get; init; }

        public IReadOnlyList<DeliveryRequest>? Deliveries { get; init; }
    }

    /// <param name="Row">Which of several deliveries, from 1; all of them, without it.</param>
    private sealed record Amendment(int? Row = null, int? Priority = null, double? DeadlineS = null, DateTime? DeadlineAt = null,
        bool? ProcessingUnknown = null);
}
