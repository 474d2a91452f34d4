using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Takes each robot through its visit order. An action is stored before it is sent, and its outcome before the robot goes on, so
/// after a restart the robot's own memory of that one action settles where every load is.
/// </summary>
internal sealed class Handling(FleetState fleet, DeliveryBook book) : IPhase, IDuty
{
    private const int MostFailures = 3;
    private const double RetryS = 10;

    /// <summary>A robot sets out for a pickup this long before it need, to be there at the release.</summary>
    private const double HeadStartS = 30;

    private readonly Dictionary<string, (Task Stored, LoadAction? ToSend)> storing = [];
    private readonly Dictionary<string, double> restsUntilS = [];
    private double? turnedS;

    public void Run()
    {
        book.Review();
        var elapsedS = fleet.NowS - (turnedS ?? fleet.NowS);
        turnedS = fleet.NowS;
        foreach (var robot in fleet.Robots)
        {
            var agenda = book.AgendaOf(robot.Id);
            Process(robot, agenda, elapsedS);
            if (storing.TryGetValue(robot.Id, out var write))
                AwaitStore(robot, write.Stored, write.ToSend);
            else if (agenda is [{ Delivery.ActionId: { } actionId } begun, ..])
                AwaitAction(robot, begun, actionId);
            else if (agenda is [{ Node: { } node } next, ..] && robot.IsAt(node) && IsReady(robot, next) && robot is { Report.Charging: false, Errand.Urgency: Urgency.Work })
                Begin(robot, next);
        }

        foreach (var stranded in book.Open.FindAll(one => one.InCustody && fleet.Find(one.Result.RobotId) is null))
            Fail(stranded, $"Robot {stranded.Result.RobotId} was removed with the load aboard.");
    }

    public Errand? ErrandFor(FleetRobot robot)
    {
        var agenda = book.AgendaOf(robot.Id);
        if (robot.Held.Count > 0 && (storing.ContainsKey(robot.Id) || agenda is [{ Delivery.ActionId: not null }, ..]))
        {
            return new Errand(robot.Node, Urgency.Handling, agenda is [{ Delivery.Stage: DeliveryStage.Loading }, ..]
                ? "Picking up"
                : "Putting down");
        }

        if (!robot.Mobile || agenda is not [{ Node: { } node } next, ..])
            return null;

        var tripS = fleet.Map.MetresTo(node)[robot.Node] * robot.SecondsPerM;
        var early = !next.Delivers && next.Delivery.ReleaseS > fleet.NowS + tripS + HeadStartS && robot.Errand?.Node != node;
        return early || double.IsInfinity(tripS)
            ? null
            : new Errand(node, Urgency.Work,
                $"{(next.Delivers ? "Delivering" : "Fetching")} {next.Delivery.Title}")
            { Yields = !IsReady(robot, next) };
    }

    private bool IsReady(FleetRobot robot, Visit visit) => fleet.NowS >= restsUntilS.GetValueOrDefault(robot.Id)
        && (visit.Delivers ? !visit.Delivery.NeedsProcessing : fleet.NowS >= visit.Delivery.ReleaseS);

    /// <summary>The loads that were picked up first have the processors.</summary>
    private void Process(FleetRobot robot, List<Visit> agenda, double elapsedS)
    {
        var aboard = agenda.Where(visit => visit is { Delivers: true, Delivery.Stage: DeliveryStage.Aboard or DeliveryStage.Unloading })
            .Select(visit => visit.Delivery).ToList();
        robot.Load = aboard.Sum(one => one.Request.Load);
        if (robot.Report is not { Trouble: null })
            return;
        foreach (var delivery in aboard.Where(one => one.NeedsProcessing).OrderBy(one => one.Result.PickupS).Take(robot.Spec.Processors))
        {
            delivery.ProcessedS += elapsedS;
            if (delivery.Request.ProcessingUnknown && fleet.Driver.HasProcessed(robot.Id, delivery.Id, delivery.ProcessedS))
            {
                delivery.Processed = true;
                book.Stale = true;
            }
        }
    }

    private void Begin(FleetRobot robot, Visit visit)
    {
        if (fleet.AdvanceRules.Exists(rule => rule.Withholds(robot, robot.Node, robot.Node) is not null))
            return;
        var delivery = visit.Delivery;
        delivery.ActionId = Guid.NewGuid().ToString("N");
        var stored = book.Record(delivery,
            delivery.Result with { Stage = visit.Delivers ? DeliveryStage.Unloading : DeliveryStage.Loading, RobotId = robot.Id });
        storing[robot.Id] = (stored, new LoadAction(delivery.ActionId, !visit.Delivers, delivery.Id, delivery.Request.LoadType));
    }

    /// <summary>An action that is not sent after all is unknown to the robot, and so is begun again.</summary>
    private void AwaitStore(FleetRobot robot, Task stored, LoadAction? action)
    {
        if (!stored.IsCompleted)
            return;
        storing.Remove(robot.Id);
        if (action is not null && stored.IsCompletedSuccessfully && book.AgendaOf(robot.Id) is [{ Node: { } node }, ..] && robot.IsAt(node))
        {
            fleet.Room.Commands.Add(action.PicksUp ? "pick" : "drop", action.LoadId, robot.Id);
            fleet.Driver.Act(robot.Id, fleet.WaypointAt(node), action);
        }
    }

    private void AwaitAction(FleetRobot robot, Visit visit, string actionId)
    {
        if (robot.Report is null || !robot.Located
            || fleet.Driver.StatusOf(robot.Id, actionId) is not (not ActionStatus.Running and var status))
        {
            return;
        }

        var delivery = visit.Delivery;
        var result = visit.Delivery.Result;
        delivery.ActionId = null;
        if (status == ActionStatus.Done)
        {
            book.AgendaOf(robot.Id).RemoveAt(0);
            delivery.Failures = 0;
            result = visit.Delivers
                ? result with { Stage = DeliveryStage.Delivered, DeliveryS = fleet.NowS, DeliveryAt = fleet.Room.Clock.UtcNow, Late = fleet.NowS > result.DeadlineS }
                : result with { Stage = DeliveryStage.Aboard, PickupS = fleet.NowS, PickupAt = fleet.Room.Clock.UtcNow };
        }
        else
        {
            result = result with { Stage = visit.Delivers ? DeliveryStage.Aboard : DeliveryStage.Waiting };
            book.Stale = true;
            if (status == ActionStatus.Failed)
                CountFailure(robot, visit);
        }

        storing[robot.Id] = (book.Record(delivery, result), null);
    }

    /// <summary>A load that cannot be picked up fails its task. One that cannot be put down is tried until a person steps in.</summary>
    private void CountFailure(FleetRobot robot, Visit visit)
    {
        var delivery = visit.Delivery;
        restsUntilS[robot.Id] = fleet.NowS + RetryS;
        if (++delivery.Failures != MostFailures)
            return;
        var message = $"Robot {robot.Id} failed {MostFailures} times to {(visit.Delivers ? "put down" : "pick up")} {delivery.Title}.";
        delivery.Failure = visit.Delivers ? null : message;
        fleet.Room.Raise(new Alarm(Severity.Warning, "handlingFailed", message,
            "Look at the load, the station and the robot's load handler.")
        {
            RobotId = robot.Id,
            TaskId = delivery.Order?.Task.Info.Id,
        });
    }

    private void Fail(Delivery delivery, string reason)
    {
        delivery.Failure = reason;
        _ = book.Record(delivery, delivery.Result with { Reason = reason });
    }
}
