using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Every open delivery and every robot's visit order. Who has which load is stored apart from the tasks, because a cancelled task is
/// over at once while its load is still aboard.
/// </summary>
internal sealed class DeliveryBook(FleetState fleet) : IPhase
{
    private const string Document = "fleet-custody";

    // Every viewer fetches every scene, so it holds only so many open and finished deliveries.
    private const int MostShown = 300;
    private const int MostRecent = 100;

    // A deadline is shown as at risk with less to spare than these seconds, or than this share of the time to go. Both are assumptions.
    private const double LeastSpareS = 20;
    private const double LeastSpareShare = 0.2;

    /// <summary>A new load has no expected time until its first schedule comes, which for this long is no reason to worry.</summary>
    private const double FirstScheduleS = 5;

    private readonly List<DeliveryTask> tasks = [];
    private readonly Queue<FleetDelivery> recent = [];
    private readonly Dictionary<string, List<Visit>> agendas = [];

    public List<Delivery> Open { get; } = [];

    /// <summary>The deliveries that nothing but a person can get done.</summary>
    public SharedCause Stuck { get; } = new(fleet, AlarmCodes.DeliveryStuck);

    /// <summary>Something has happened that may call for another schedule.</summary>
    public bool NeedsScheduling { get; set; }

    public List<Visit> AgendaOf(string robotId) => agendas.ListFor(robotId);

    /// <summary>Gives a delivery its points and times, and a roadmap on which both its ends lie if they can.</summary>
    public Roadmap Prepare(Delivery delivery, Roadmap map)
    {
        var request = delivery.Request;
        var submittedS = delivery.Result.SubmittedS;
        delivery.ReleaseS = fleet.ToSiteS(request.ReleaseAt) ?? submittedS + (request.ReleaseS ?? 0);
        delivery.Result = delivery.Result with { DeadlineS = fleet.ToSiteS(request.DeadlineAt) ?? submittedS + request.DeadlineS };
        return Locate(delivery, map);
    }

    public void Add(DeliveryTask task)
    {
        if (task.LastRead.Finished)
            return;

        var stored = task.StoredResults;
        foreach (var (row, request) in task.Requests.Index())
            task.Deliveries.Add(new Delivery(task.LoadIdOf(row), request) { Owner = task, Result = ResultToBeginWith(stored?[row]) });

        // An edit of the site may have come between the task's check and its storing.
        var open = task.Deliveries.FindAll(delivery => delivery.Stage != DeliveryStage.Delivered);
        var places = open.SelectMany(delivery => new[] { delivery.Request.Pickup, delivery.Request.Delivery }).OfType<string>();
        if (places.FirstOrDefault(place => !fleet.Setup.HasPlace(place)) is { } removed)
        {
            task.Task.Fail($"The place {Notes.Quote(removed)} is no longer on the site.");
            return;
        }

        tasks.Add(task);
        Open.AddRange(open);
        Reread(task);
        task.Report();
    }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        Stuck.Recall();
        var byId = tasks.SelectMany(task => task.Deliveries).ToDictionary(delivery => delivery.Id);
        foreach (var custody in await fleet.Room.Store.RecallAsync<Custody[]>(Document, cancellation) ?? [])
        {
            var known = byId.GetValueOrDefault(custody.Id);
            if (known?.Stage != DeliveryStage.Delivered)
                Restore(known ?? ReopenCancelled(custody), custody);
        }
    }

    /// <summary>Takes in cancellations, amendments and the removal of robots.</summary>
    public void Review()
    {
        foreach (var task in tasks.Where(task => !ReferenceEquals(task.LastRead, task.Task.Info)))
        {
            var before = task.LastRead;
            task.LastRead = task.Task.Info;
            if (task.LastRead.State == TaskState.Cancelled)
                task.Deliveries.FindAll(Open.Contains).ForEach(Cancel);
            else if (!before.Parameters.Equals(task.LastRead.Parameters))
                Reread(task);
        }
        tasks.RemoveAll(task => task.LastRead.Finished);

        foreach (var robotId in agendas.Keys.Where(id => fleet.Find(id) is null).ToList())
            agendas.Remove(robotId);
    }

    /// <summary>A delivery follows its places to wherever they are now.</summary>
    public void TakeNewSite()
    {
        foreach (var delivery in Open)
        {
            fleet.Redraw(Locate(delivery, fleet.Map));
            delivery.Revision++;
        }
        NeedsScheduling = true;
    }

    public void Run() => tasks.ForEach(task => task.Report());

    /// <summary>Moves a delivery to another stage. Nothing may be done on the strength of that before <see cref="StoreAsync"/>.</summary>
    public void Record(Delivery delivery, DeliveryResult result)
    {
        delivery.Result = result;
        delivery.Revision++;

        var cancelledBeforePickup = result.Stage == DeliveryStage.Waiting && delivery.Owner is null;
        if (result.Stage == DeliveryStage.Delivered || delivery.Failure is not null || cancelledBeforePickup)
            Close(delivery);
        delivery.Owner?.Report();
    }

    public Task StoreAsync()
    {
        var custodies = Open.Where(one => one.InCustody).Select(Custody.Of);
        return fleet.Room.Store.WriteAsync(new DocumentWritten(Document, JsonSerializer.SerializeToUtf8Bytes(custodies, WireJson.Options)));
    }

    /// <summary>Those lately finished, then the open ones that are due soonest.</summary>
    public IReadOnlyList<FleetDelivery> Describe()
    {
        var soonest = Open.OrderBy(one => one.Result.DeliveryS ?? double.MaxValue).ThenBy(one => one.Result.DeadlineS ?? double.MaxValue);
        return [.. recent, .. soonest.Take(MostShown).Select(Describe)];
    }

    private Roadmap Locate(Delivery delivery, Roadmap map)
    {
        var request = delivery.Request;
        try
        {
            delivery.PickupM = fleet.Setup.PointOf(request.Pickup, request.PickupM, request.PickupLevel);
            delivery.DeliveryM = fleet.Setup.PointOf(request.Delivery, request.DeliveryM, request.DeliveryLevel);
        }
        catch (InputException)
        {
            // It was accepted on a layout that has been replaced since. It is kept, and a person is told that no way leads there.
            delivery.PickupNode = null;
            delivery.DeliveryNode = null;
            return map;
        }

        var pickup = Spurs.ForTask(map, delivery.PickupM);
        delivery.PickupNode = pickup?.Node;
        map = pickup?.Map ?? map;

        var dropOff = Spurs.ForTask(map, delivery.DeliveryM);
        delivery.DeliveryNode = dropOff?.Node;
        return dropOff?.Map ?? map;
    }

    private FleetDelivery Describe(Delivery delivery)
    {
        var taskId = delivery.TaskId ?? delivery.Id.Split('.')[0];
        var title = delivery.Owner is null ? $"Return of {delivery.Title}" : delivery.Title;
        var pickupM = fleet.Levels.ToOwn(delivery.PickupM);
        var deliveryM = fleet.Levels.ToOwn(delivery.DeliveryM);
        return new FleetDelivery(taskId, title, delivery.Request.Priority, pickupM, deliveryM, delivery.Result, IsAtRisk(delivery))
        {
            PickupLevel = fleet.Levels.IdAt(delivery.PickupM),
            DeliveryLevel = fleet.Levels.IdAt(delivery.DeliveryM),
        };
    }

    private bool IsAtRisk(Delivery delivery)
    {
        if (delivery.Stage == DeliveryStage.Delivered || delivery.Result.DeadlineS is not { } deadlineS)
            return false;
        if (delivery.Result.DeliveryS is not { } scheduledS)
            return fleet.NowS > Math.Max(delivery.ReleaseS, delivery.Result.SubmittedS + FirstScheduleS);

        var expectedS = Math.Max(scheduledS, fleet.NowS);
        return deadlineS - expectedS < Math.Max(LeastSpareS, LeastSpareShare * (expectedS - fleet.NowS));
    }

    /// <summary>Of a stored result only the end is trusted: any stage before it comes from the stored custody.</summary>
    private DeliveryResult ResultToBeginWith(DeliveryResult? stored) => stored is { Stage: DeliveryStage.Delivered }
        ? stored
        : new DeliveryResult { SubmittedS = stored?.SubmittedS ?? fleet.NowS, Reason = "Waiting to be scheduled." };

    private Delivery ReopenCancelled(Custody custody)
    {
        var request = new DeliveryRequest { Name = custody.Title, Load = custody.Load };
        var delivery = new Delivery(custody.Id, request) { PickupM = custody.PickupM };
        Open.Add(delivery);
        SendBack(delivery);
        return delivery;
    }

    private void Restore(Delivery delivery, Custody custody)
    {
        delivery.Result = delivery.Result with { Stage = custody.Stage, RobotId = custody.RobotId, PickupS = custody.PickupS };
        delivery.ActionId = custody.ActionId;
        delivery.ProcessedS = custody.ProcessedS;
        delivery.Processed = custody.Processed;

        // An action that was under way comes first.
        var agenda = AgendaOf(custody.RobotId);
        agenda.Insert(custody.Stage == DeliveryStage.Unloading ? 0 : agenda.Count, new Visit(delivery, Delivers: true));
        if (custody.Stage == DeliveryStage.Loading)
            agenda.Insert(0, new Visit(delivery, Delivers: false));
    }

    private void Reread(DeliveryTask task)
    {
        foreach (var (delivery, request) in task.Deliveries.Zip(task.Requests))
        {
            if (delivery.Stage == DeliveryStage.Delivered)
                continue;
            delivery.Request = request;
            fleet.Redraw(Prepare(delivery, fleet.Map));
        }
        NeedsScheduling = true;
    }

    private void Cancel(Delivery delivery)
    {
        NeedsScheduling = true;
        delivery.Revision++;
        if (delivery.InCustody)
            SendBack(delivery);
        else
            Close(delivery);
    }

    /// <summary>Makes a cancelled load a delivery to where it came from.</summary>
    private void SendBack(Delivery delivery)
    {
        delivery.Owner = null;
        delivery.Request = fleet.Levels.ToOwn(new DeliveryRequest
        {
            Name = delivery.Title,
            PickupM = delivery.PickupM,
            DeliveryM = delivery.PickupM,
            Load = delivery.Request.Load,
            LoadType = delivery.Request.LoadType,
        });
        fleet.Redraw(Prepare(delivery, fleet.Map));
    }

    private void Close(Delivery delivery)
    {
        Open.Remove(delivery);
        Stuck.Gone(delivery.Id);
        foreach (var agenda in agendas.Values)
            agenda.RemoveAll(visit => visit.Delivery == delivery);

        if (delivery.Stage == DeliveryStage.Delivered)
            recent.Enqueue(Describe(delivery));
        if (recent.Count > MostRecent)
            recent.Dequeue();
    }

    /// <summary>A load that a robot has, or may have, as it is stored.</summary>
    private sealed record Custody(
        string Id,
        string Title,
        string RobotId,
        DeliveryStage Stage,
        string? ActionId,
        Vec2 PickupM,
        double Load,
        double? PickupS,
        double ProcessedS,
        bool Processed)
    {
        public static Custody Of(Delivery delivery) => new(
            delivery.Id,
            delivery.Title,
            delivery.Result.RobotId!,
            delivery.Stage,
            delivery.ActionId,
            delivery.PickupM,
            delivery.Request.Load,
            delivery.Result.PickupS,
            delivery.ProcessedS,
            delivery.Processed);
    }
}
