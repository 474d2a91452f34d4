using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Checks, previews and amends deliveries, and hands them to the <see cref="DeliveryBook"/>.</summary>
internal sealed class DeliveryHandlers(FleetState fleet, DeliveryBook book)
{
    private const int LongestCapability = 64;

    public void AddTo(TaskHandlers handlers)
    {
        handlers.Add(FleetTasks.Delivery, new TaskHandler<DeliveryRequest, DeliveryResult, DeliveryResult, DeliveryAmendment>
        {
            Accept = AcceptOne,
            Preview = async (request, cancellation) => (await PreviewAsync([AcceptOne(request).Request], cancellation))[0],
            Amend = (task, change, _) => Task.FromResult(Amend([FleetTasks.Delivery.RequestOf(task)], change)[0]),
            Admit = (task, _) => book.Add(DeliveryTask.OfOne(task)),
        });
        handlers.Add(FleetTasks.Deliveries, new TaskHandler<DeliveriesRequest, DeliveriesResult, DeliveriesResult, DeliveryAmendment>
        {
            Accept = AcceptMany,
            Preview = async (request, cancellation) => new(await PreviewAsync(AcceptMany(request).Request.Deliveries!, cancellation)),
            Amend = (task, change, _) => Task.FromResult(new DeliveriesRequest
            {
                Deliveries = Amend(FleetTasks.Deliveries.RequestOf(task).Deliveries!, change),
            }),
            Admit = (task, _) => book.Add(DeliveryTask.OfMany(task)),
        });
    }

    private static List<DeliveryRequest> Amend(IReadOnlyList<DeliveryRequest> requests, DeliveryAmendment change)
    {
        Require.InRange(change.Row ?? 1, 1, requests.Count, "row");
        return [.. requests.Select((request, index) => change.Row is null || change.Row == index + 1 ? Amend(request, change) : request)];
    }

    private static DeliveryRequest Amend(DeliveryRequest request, DeliveryAmendment change)
    {
        if (change.Priority is { } priority)
            request = request with { Priority = priority };
        if (change.DeadlineS is not null || change.DeadlineAt is not null)
            request = request with { DeadlineS = change.DeadlineS, DeadlineAt = change.DeadlineAt };
        if (change.ProcessingUnknown == false)
            request = request with { ProcessingUnknown = false };
        CheckTimes(request);
        return request;
    }

    private static void CheckTimes(DeliveryRequest request)
    {
        if (request.DeadlineS is { } deadlineS)
            Require.InRange(deadlineS, request.ReleaseS ?? 0, FleetLimits.LongestDeliveryS, "deadlineS");

        var flaw = request switch
        {
            { ReleaseS: not null, ReleaseAt: not null } => "Give releaseS or releaseAt, not both.",
            { DeadlineS: not null, DeadlineAt: not null } => "Give deadlineS or deadlineAt, not both.",
            { ProcessingUnknown: true, ProcessingS: > 0 } => "Give processingS or processingUnknown, not both.",
            _ when request.DeadlineAt < request.ReleaseAt => "deadlineAt is before releaseAt.",
            _ => null,
        };
        if (flaw is not null)
            throw new InputException(flaw);
    }

    private TitledRequest<DeliveryRequest> AcceptOne(DeliveryRequest request)
    {
        Check(request);
        return new(Delivery.TitleOf(request), request);
    }

    private TitledRequest<DeliveriesRequest> AcceptMany(DeliveriesRequest request)
    {
        var hashRows = request.HashRows == "data" ? HashRows.Data : HashRows.Comments;
        var (deliveries, warnings) = request switch
        {
            { Csv: { } csv, Deliveries: null } => DeliveryTable.Read(csv, CheckRow, hashRows),
            { Csv: null, Deliveries: { } list } => (CheckEach(list), []),
            _ => throw new InputException("Give either csv, the text of a table, or deliveries, a list."),
        };
        var title = request.Name ?? $"{deliveries.Count} deliveries";
        return new(title, new DeliveriesRequest { Deliveries = deliveries }) { Warnings = warnings };
    }

    /// <summary>Schedules the requests among the open deliveries, on a roadmap of its own, and keeps nothing.</summary>
    private async Task<List<DeliveryResult>> PreviewAsync(IReadOnlyList<DeliveryRequest> requests, CancellationToken cancellation)
    {
        var trials = requests.Select(request => new Delivery("preview", request)).ToList();
        var snapshot = await fleet.AskAsync(() => SnapshotWith(trials), cancellation);
        var outcome = await fleet.Room.Jobs.RunHereAsync(token => snapshot.Solve(seed: 1, token), cancellation);
        return trials.ConvertAll(trial => outcome.Forecasts[trial].ApplyTo(trial.Result, fleet));
    }

    private ScheduleSnapshot SnapshotWith(List<Delivery> trials)
    {
        var map = fleet.Map;
        foreach (var trial in trials)
        {
            trial.Result = new DeliveryResult { SubmittedS = fleet.NowS };
            map = book.Prepare(trial, map);
        }
        var scope = new ScheduleScope(fleet, map, book).ForTrials(trials);
        return new ScheduleSnapshot(fleet, map, book, scope, new Reach(map));
    }

    private IReadOnlyList<DeliveryRequest> CheckEach(IReadOnlyList<DeliveryRequest> requests)
    {
        foreach (var (index, request) in requests.Index())
        {
            try
            {
                Check(request);
            }
            catch (InputException error)
            {
                throw new InputException($"In deliveries[{index}]: {error.Message}");
            }
        }
        return requests;
    }

    /// <summary>A table may name a robot in any letter case, as it may a place.</summary>
    private DeliveryRequest CheckRow(DeliveryRequest request)
    {
        if (request.RobotId is { } robotId)
            request = request with { RobotId = Spelling.InAnyCase("robot", robotId, fleet.Room.View.Newest.Scene.RobotIds) };
        Check(request);
        return request;
    }

    private void Check(DeliveryRequest request)
    {
        foreach (var capability in request.Capabilities)
            Require.Text(capability, LongestCapability, "A capability");
        if (request.RobotId is { } robotId)
            fleet.RobotNamed(robotId);
        CheckTimes(request);
        CheckEnd("pickup", request.Pickup, request.PickupM, request.PickupLevel);
        CheckEnd("delivery", request.Delivery, request.DeliveryM, request.DeliveryLevel);
    }

    private void CheckEnd(string key, string? place, Vec2? point, string? level)
    {
        if ((place is null) == (point is null))
            throw new InputException($"Give either {key}, the name of a place, or {key}M, a point.");

        var at = fleet.Setup.PointOf(place, point, level);
        if (Spurs.ForTask(fleet.Map, at) is null)
            throw new InputException($"No robot can reach the {key} at {fleet.InWords(at)}: {fleet.Setup.WhyUnreachable(at)}");
    }
}
