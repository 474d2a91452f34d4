using System.Text.Json;
using Swarmdeck.Contracts;

using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Every open delivery and every robot's visit order. Who has which load is stored apart from the tasks, because a cancelled task is
/// over at once while its load is still aboard.
/// </summary>
internal sealed class DeliveryBook(FleetState fleet) : IPhase
{
    private const string Document = "fleet-custody";
    private const int MostShown = 300, MostRecent = 100;

    /// <summary>A deadline is at risk with less to spare than this, or than a fifth of the time to go.</summary>
    private const double LeastSpareS = 20;

    private readonly List<DeliveryTask> orders = [];
    private readonly Queue<FleetDelivery> recent = [];
    private readonly Dictionary<string, List<Visit>> agendas = [];

    public List<Delivery> Open { get; } = [];

    /// <summary>Something has happened that may call for another schedule.</summary>
    public bool Stale { get; set; }

    /// <summary>Rises whenever a schedule begun before would be wrong about who has what.</summary>
    public int Revision { get; private set; }

    public List<Visit> AgendaOf(string robotId) => agendas.GetValueOrDefault(robotId) ?? (agendas[robotId] = []);

    /// <summary>Gives a delivery its points and times, and a roadmap on which both its ends lie if they can.</summary>
    public Roadmap Prepare(Delivery delivery, Roadmap map)
    {
        var request = delivery.Request;
        delivery.PickupM = request.PickupM ?? fleet.Setup.PlaceNamed(request.Pickup!);
        delivery.DeliveryM = request.DeliveryM ?? fleet.Setup.PlaceNamed(request.Delivery!);
        delivery.ReleaseS = fleet.ToSiteS(request.ReleaseAt) ?? delivery.Result.SubmittedS + (request.ReleaseS ?? 0);
        delivery.Result =
            delivery.Result with { DeadlineS = fleet.ToSiteS(request.DeadlineAt) ?? delivery.Result.SubmittedS + request.DeadlineS };
        (delivery.PickupNode, delivery.DeliveryNode) = (Join(delivery.PickupM), Join(delivery.DeliveryM));
        return map;

        int? Join(Vec2 point)
        {
            if (Spurs.ForTask(map, point) is not var (joined, node))
                return null;
            map = joined;
            return node;
        }
    }

    public void Add(DeliveryTask order)
    {
        if (order.LastRead.Finished)
            return;
        var earlier = order.StoredResults;
        foreach (var (row, request) in order.Requests.Index())
        {
            var result = earlier?[row] is { Stage: DeliveryStage.Delivered } done
                ? done
                : new DeliveryResult { SubmittedS = earlier?[row].SubmittedS ?? fleet.NowS, Reason = "Waiting to be scheduled." };
            order.Deliveries.Add(new Delivery(order.LoadIdOf(row),
                request)
            { Order = order, Result = result });
        }

        orders.Add(order);
        Open.AddRange(order.Deliveries.Where(delivery => delivery.Stage != DeliveryStage.Delivered));
        Reread(order);
        order.Report();
    }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        foreach (var kept in await fleet.Room.Store.RecallAsync<Custody[]>(Document, cancellation) ?? [])
        {
            var delivery = orders.SelectMany(order => order.Deliveries).FirstOrDefault(known => known.Id == kept.Id);
            if (delivery?.Stage == DeliveryStage.Delivered)
                continue;
            if (delivery is null)
            {
                Open.Add(delivery = new Delivery(kept.Id,
                    new DeliveryRequest { Name = kept.Title, Load = kept.Load })
                { PickupM = kept.PickupM });
                SendBack(delivery);
            }

            delivery.Result = delivery.Result with { Stage = kept.Stage, RobotId = kept.RobotId, PickupS = kept.PickupS };
            delivery.ActionId = kept.ActionId;
            delivery.ProcessedS = kept.ProcessedS;
            delivery.Processed = kept.Processed;
            var agenda = AgendaOf(kept.RobotId);
            agenda.Insert(kept.Stage == DeliveryStage.Unloading ? 0 : agenda.Count, new Visit(delivery, Delivers: true));
            if (kept.Stage == DeliveryStage.Loading)
                agenda.Insert(0, new Visit(delivery, Delivers: false));
        }
    }

    /// <summary>Takes in cancellations, amendments and the removal of robots.</summary>
    public void Review()
    {
        foreach (var order in orders.Where(order => !ReferenceEquals(order.LastRead, order.Task.Info)))
        {
            var before = order.LastRead;
            order.LastRead = order.Task.Info;
            if (order.LastRead.State == TaskState.Cancelled)
                order.Deliveries.Where(Open.Contains).ToList().ForEach(Cancel);
            else if (!before.Parameters.Equals(order.LastRead.Parameters))
                Reread(order);
        }

        orders.RemoveAll(order => order.LastRead.Finished);
        foreach (var robotId in agendas.Keys.Where(id => fleet.Find(id) is null).ToList())
            agendas.Remove(robotId);
    }

    public void Run() => orders.ForEach(order => order.Report());

    /// <summary>Moves a delivery to another stage. The returned task completes once that is stored.</summary>
    public Task Record(Delivery delivery, DeliveryResult result)
    {
        delivery.Result = result;
        Revision++;
        if (result.Stage == DeliveryStage.Delivered || delivery.Failure is not null
            || (result.Stage == DeliveryStage.Waiting && delivery.Order is null))
        {
            Close(delivery);
        }

        delivery.Order?.Report();
        var custody = Open.Where(one => one.InCustody).Select(one => new Custody(
            one.Id, one.Title, one.Result.RobotId!, one.Stage, one.ActionId, one.PickupM, one.Request.Load, one.Result.PickupS,
                one.ProcessedS, one.Processed));
        return fleet.Room.Store.WriteAsync(new DocumentWritten(Document, JsonSerializer.SerializeToUtf8Bytes(custody, WireJson.Options)));
    }

    public IReadOnlyList<FleetDelivery> Describe() =>
        [.. recent, .. Open.OrderBy(one => (one.Result.DeliveryS ?? double.MaxValue, one.Result.DeadlineS ?? double.MaxValue))
            .Take(MostShown).Select(Describe)];

    private FleetDelivery Describe(Delivery one)
    {
        var expectedS = Math.Max(one.Result.DeliveryS ?? double.PositiveInfinity, fleet.NowS);
        var atRisk = one.Stage != DeliveryStage.Delivered && one.Result.DeadlineS is { } deadlineS
            && (one.Result.DeliveryS is null
            ? one.ReleaseS <= fleet.NowS
            : deadlineS - expectedS < Math.Max(LeastSpareS, (expectedS - fleet.NowS) / 5));
        return new FleetDelivery(one.Order?.Task.Info.Id ?? one.Id.Split('.')[0], one.Order is null ? $"Return of {one.Title}" : one.Title,
            one.Request.Priority, one.PickupM, one.DeliveryM, one.Result, atRisk);
    }

    private void Reread(DeliveryTask order)
    {
        foreach (var (delivery, request) in order.Deliveries.Zip(order.Requests)
            .Where(pair => pair.First.Stage != DeliveryStage.Delivered))
        {
            delivery.Request = request;
            fleet.Redraw(Prepare(delivery, fleet.Map));
        }

        Stale = true;
    }

    private void Cancel(Delivery delivery)
    {
        Stale = true;
        Revision++;
        if (delivery.InCustody)
            SendBack(delivery);
        else
            Close(delivery);
    }

    private void SendBack(Delivery delivery)
    {
        var home = delivery.PickupM;
        delivery.Order = null;
        delivery.Request = new DeliveryRequest { Name = delivery.Title, PickupM = home, DeliveryM = home, Load = delivery.Request.Load, LoadType = delivery.Request.LoadType };
        fleet.Redraw(Prepare(delivery, fleet.Map));
    }

    private void Close(Delivery delivery)
    {
        Open.Remove(delivery);
        fleet.Forget(delivery.Id);
        foreach (var agenda in agendas.Values)
            agenda.RemoveAll(visit => visit.Delivery == delivery);
        if (delivery.Stage == DeliveryStage.Delivered)
            recent.Enqueue(Describe(delivery));
        if (recent.Count > MostRecent)
            recent.Dequeue();
    }

    private sealed record Custody(
        string Id, string Title, string RobotId, DeliveryStage Stage, string? ActionId, Vec2 PickupM, double Load, double? PickupS,
            double ProcessedS, bool Processed);
}
