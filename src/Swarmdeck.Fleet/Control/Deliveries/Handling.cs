using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Takes each robot through its visit order. An action is stored before it is sent, and its outcome before the robot goes on, so
/// after a restart the robot's own memory of that one action settles where every load is.
/// </summary>
internal sealed class Handling(FleetState fleet, DeliveryBook book) : IPhase, IDuty
{
    // An action is tried this often, and this far apart, before a person is called. Both are assumptions.
    private const int MostFailures = 3;
    private const double RetryS = 10;

    /// <summary>A robot sets out for a pickup this long before it need, to be there at the release.</summary>
    private const double HeadStartS = 30;

    /// <summary>By robot: the write that it waits for, and the action to send once that is stored.</summary>
    private readonly Dictionary<string, (Task Stored, LoadAction? ToSend)> storing = [];

    /// <summary>What has been recorded in this turn. It is all stored in one write, since a write holds every load in custody.</summary>
    private readonly List<(string? RobotId, LoadAction? ToSend)> recorded = [];

    private readonly Dictionary<string, double> retryAtS = [];
    private double? turnedS;

    public void Run()
    {
        book.Review();
        var elapsedS = fleet.NowS - (turnedS ?? fleet.NowS);
        turnedS = fleet.NowS;

        foreach (var robot in fleet.Robots)
        {
            var agenda = book.AgendaOf(robot.Id);
            TendLoads(robot, agenda, elapsedS);
            if (storing.TryGetValue(robot.Id, out var write))
                SendOnceStored(robot, write.Stored, write.ToSend);
            else if (agenda is [{ Delivery.ActionId: { } actionId } begun, ..])
                FollowAction(robot, begun, actionId);
            else if (HasLostItsLoads(robot, agenda))
                LoseLoads(robot, agenda);
            else if (agenda is [var next, ..] && CanBegin(robot, next))
                Begin(robot, next);
        }

        foreach (var stranded in book.Open.FindAll(one => one.InCustody && fleet.Find(one.Result.RobotId) is null))
            Fail(stranded, $"Robot {stranded.Result.RobotId} was removed with the load aboard.");
        StoreWhatIsRecorded();
    }

    public Errand? ErrandFor(FleetRobot robot)
    {
        var agenda = book.AgendaOf(robot.Id);
        var isHandling = storing.ContainsKey(robot.Id) || agenda is [{ Delivery.ActionId: not null }, ..];
        if (isHandling && robot.Held.Count > 0)
        {
            var isLoading = agenda is [{ Delivery.Stage: DeliveryStage.Loading }, ..];
            return new Errand(robot.Node, Urgency.Handling, isLoading ? "Picking up" : "Putting down");
        }
        if (!robot.Mobile || agenda is not [{ Node: { } node } next, ..])
            return null;

        var tripS = fleet.NetworkOf(robot).MetresTo(node)[robot.Node] * robot.SecondsPerM;
        var hasSetOut = robot.Errand?.Node == node;
        var isTooEarly = !next.Delivers && !hasSetOut && next.Delivery.ReleaseS > fleet.NowS + tripS + HeadStartS;
        if (isTooEarly || double.IsInfinity(tripS))
            return null;

        var verb = next.Delivers ? "Delivering" : "Fetching";
        return new Errand(node, Urgency.Work, $"{verb} {next.Delivery.Title}") { IsBrief = true, Yields = !IsReady(robot, next) };
    }

    private static Alarm FailureAlarm(FleetRobot robot, Delivery delivery, string action) => new(
        Severity.Warning,
        AlarmCodes.HandlingFailed,
        $"Robot {robot.Id} failed {MostFailures} times to {action} {delivery.Title}.",
        "Look at the load, the station and the robot's load handler.")
    {
        RobotId = robot.Id,
        TaskId = delivery.TaskId,
    };

    /// <summary>
    /// Some vehicles always report no load, so one is believed only if it has reported one, or has failed to put it down.
    /// </summary>
    private static bool HasLostItsLoads(FleetRobot robot, List<Visit> agenda) =>
        robot is { Located: true, Report: { Loads: { Count: 0 } loads } }
        && agenda.Exists(visit => visit.Delivery.Stage == DeliveryStage.Aboard && (loads.IsProven || visit.Delivery.Failures > 0));

    /// <summary>After a reboot a vehicle remembers no action, but what it carries may still show that the action was done.</summary>
    private static bool LoadsShowItDone(FleetRobot robot, Visit visit, List<Visit> agenda)
    {
        var others = agenda.Count(other => other.Delivery.Stage == DeliveryStage.Aboard);
        return robot.Report?.Loads is { } loads && (visit.Delivers ? loads.IsProven && loads.Count <= others : loads.Count > others);
    }

    private void StoreWhatIsRecorded()
    {
        if (recorded.Count == 0)
            return;

        var stored = book.StoreAsync();
        foreach (var (robotId, action) in recorded)
        {
            if (robotId is not null)
                storing[robotId] = (stored, action);
        }
        recorded.Clear();
    }

    private void LoseLoads(FleetRobot robot, List<Visit> agenda)
    {
        foreach (var (delivery, _) in agenda.FindAll(visit => visit.Delivery.Stage == DeliveryStage.Aboard))
        {
            var reason = $"Robot {robot.Id} picked up {delivery.Title}, but now says that it carries nothing.";
            var alarm = new Alarm(Severity.Warning, AlarmCodes.LoadLost, reason, "Find the load, and submit its delivery again.");
            fleet.Room.Raise(alarm with { RobotId = robot.Id, TaskId = delivery.TaskId });
            Fail(delivery, reason);
        }
        book.NeedsScheduling = true;
    }

    private bool IsReady(FleetRobot robot, Visit visit)
    {
        if (fleet.NowS < retryAtS.GetValueOrDefault(robot.Id))
            return false;
        return visit.Delivers ? !visit.Delivery.NeedsProcessing : fleet.NowS >= visit.Delivery.ReleaseS;
    }

    private bool CanBegin(FleetRobot robot, Visit visit) =>
        visit.Node is { } node
        && robot.IsAt(node)
        && robot is { Report.Charging: false, Errand.Urgency: Urgency.Work }
        && !fleet.IsEvacuated
        && IsReady(robot, visit)
        && fleet.WhyWithheld(robot, node, node) is null;

    /// <summary>Weighs what is aboard, and gives the processors to the loads that were picked up first.</summary>
    private void TendLoads(FleetRobot robot, List<Visit> agenda, double elapsedS)
    {
        robot.Load = 0;
        var aboard = 0;
        List<Delivery>? unprocessed = null;
        foreach (var (delivery, delivers) in agenda)
        {
            if (!delivers || delivery.Stage is not (DeliveryStage.Aboard or DeliveryStage.Unloading))
                continue;
            aboard++;
            robot.Load += delivery.Request.Load;
            if (delivery.NeedsProcessing)
                (unprocessed ??= []).Add(delivery);
        }
        if (aboard == 0)
            fleet.Conditions.Gone(AlarmCodes.HandlingFailed, robot.Id);
        if (unprocessed is null || robot.Report is not { Trouble: null })
            return;

        var queue = unprocessed.OrderBy(one => one.Result.PickupS);
        foreach (var delivery in queue.Take(robot.Spec.Processors))
        {
            delivery.ProcessedS += elapsedS;
            if (delivery.Request.ProcessingUnknown && fleet.Driver.HasProcessed(robot.Id, delivery.Id, delivery.ProcessedS))
            {
                delivery.Processed = true;
                book.NeedsScheduling = true;
            }
        }
    }

    private void Begin(FleetRobot robot, Visit visit)
    {
        var delivery = visit.Delivery;
        var at = fleet.WaypointAt(robot.Node);
        var station = fleet.Setup.StationAt(at.PositionM, visit.Delivers ? delivery.Request.Delivery : delivery.Request.Pickup);
        if (station?.NodeId is { } nodeId)
            at = at with { Id = nodeId, Terms = fleet.Map.Site.NodeTerms.GetValueOrDefault(nodeId) };

        delivery.ActionId = Guid.NewGuid().ToString("N");
        LoadAction action = visit.Delivers
            ? new DropLoad(robot.Id, at, delivery.ActionId, delivery.Id, delivery.Request.LoadType)
            : new PickLoad(robot.Id, at, delivery.ActionId, delivery.Id, delivery.Request.LoadType);

        var stage = visit.Delivers ? DeliveryStage.Unloading : DeliveryStage.Loading;
        book.Record(delivery, delivery.Result with { Stage = stage, RobotId = robot.Id });
        recorded.Add((robot.Id, action with { DeviationM = fleet.DeviationM(robot), RobotType = robot.Spec.RobotType, Station = station }));
    }

    /// <summary>An action that is not sent after all, or that the gate refuses, is unknown to the robot, and so is begun again.</summary>
    private void SendOnceStored(FleetRobot robot, Task stored, LoadAction? action)
    {
        if (!stored.IsCompleted)
            return;

        storing.Remove(robot.Id);
        var isStillThere = book.AgendaOf(robot.Id) is [{ Node: { } node }, ..] && robot.IsAt(node);
        if (action is not null && stored.IsCompletedSuccessfully && isStillThere)
            fleet.Gate.Post(action);
    }

    private void FollowAction(FleetRobot robot, Visit visit, string actionId)
    {
        if (robot.Report is null || !robot.Located)
            return;
        var status = fleet.Driver.StatusOf(robot.Id, actionId);
        if (status == ActionStatus.Running)
            return;

        visit.Delivery.ActionId = null;
        if (status == ActionStatus.Unknown && LoadsShowItDone(robot, visit, book.AgendaOf(robot.Id)))
            status = ActionStatus.Done;
        if (status == ActionStatus.Refused && !visit.Delivers)
            NoteRefusal(robot, visit.Delivery);
        else if (status is ActionStatus.Failed or ActionStatus.Refused)
            CountFailure(robot, visit);

        book.Record(visit.Delivery, status == ActionStatus.Done ? Complete(robot, visit) : TakeBack(visit));
        recorded.Add((robot.Id, ToSend: null));
    }

    /// <summary>The load goes to another robot. When every one that could take it has refused, its task fails.</summary>
    private void NoteRefusal(FleetRobot robot, Delivery delivery)
    {
        delivery.RefusedBy = delivery.RefusedBy.Add(robot.Id);
        book.AgendaOf(robot.Id).RemoveAll(visit => visit.Delivery == delivery);
        var load = new LoadSnapshot(delivery);
        if (fleet.Robots.Exists(other => load.Suits(other.Spec, other.Abilities)))
            return;

        delivery.Failure = $"Robot {robot.Id} refused to pick up {delivery.Title} ({fleet.Driver.WhyRefused(robot.Id)}), and no other can.";
        var alarm = new Alarm(Severity.Warning, AlarmCodes.HandlingFailed, delivery.Failure, "Check the loadType and the stationType.");
        fleet.Room.Raise(alarm with { RobotId = robot.Id, TaskId = delivery.TaskId });
    }

    private DeliveryResult Complete(FleetRobot robot, Visit visit)
    {
        book.AgendaOf(robot.Id).RemoveAt(0);
        visit.Delivery.Failures = 0;

        var result = visit.Delivery.Result;
        var now = fleet.Room.Clock.UtcNow;
        if (!visit.Delivers)
        {
            robot.FailedToPickUp = false;
            return result with { Stage = DeliveryStage.Aboard, PickupS = fleet.NowS, PickupAt = now };
        }

        if (!book.AgendaOf(robot.Id).Exists(other => other.Delivers && other.Delivery.Failures >= MostFailures))
            fleet.Conditions.Gone(AlarmCodes.HandlingFailed, robot.Id);
        fleet.Room.Readings.Note(FleetGauges.Deliveries);
        var late = fleet.NowS > result.DeadlineS;
        return result with { Stage = DeliveryStage.Delivered, DeliveryS = fleet.NowS, DeliveryAt = now, Late = late };
    }

    private DeliveryResult TakeBack(Visit visit)
    {
        book.NeedsScheduling = true;
        return visit.Delivery.Result with { Stage = visit.Delivers ? DeliveryStage.Aboard : DeliveryStage.Waiting };
    }

    /// <summary>A load that cannot be picked up fails its task. One that cannot be put down is tried until a person steps in.</summary>
    private void CountFailure(FleetRobot robot, Visit visit)
    {
        var delivery = visit.Delivery;
        retryAtS[robot.Id] = fleet.NowS + RetryS;
        delivery.Failures++;
        if (delivery.Failures < MostFailures)
            return;

        if (visit.Delivers)
        {
            fleet.Conditions.Present(FailureAlarm(robot, delivery, "put down"));
            return;
        }

        var alarm = FailureAlarm(robot, delivery, "pick up");
        delivery.Failure = alarm.Message;
        robot.FailedToPickUp = true;
        fleet.Room.Raise(alarm);
    }

    private void Fail(Delivery delivery, string reason)
    {
        delivery.Failure = reason;
        book.Record(delivery, delivery.Result with { Reason = reason });
        recorded.Add((RobotId: null, ToSend: null));
    }
}
