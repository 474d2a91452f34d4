using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Takes each worker from goal to goal, stops it when it can do no more, and passes its work to the helper in place.</summary>
internal sealed class Shifts(FleetState fleet, PatrolState state, FreeSpacePilot pilot)
{
    /// <summary>A worker that is halted or out of touch, and a helper that gets no further, are given up on after this long.</summary>
    public const double PatienceS = 15;

    /// <summary>A point that the worker gets no nearer to for this long is skipped.</summary>
    private const double SkipAfterS = 60;

    private StandstillTimer Standstills => state.Standstills;

    public void Run(Patrol patrol)
    {
        if (fleet.Room.Interlock.Locked || fleet.IsEvacuated)
        {
            Pause(patrol);
            return;
        }

        if (patrol.Worker is { } worker)
            FollowWorker(patrol, worker);
        if (patrol.Helper is { } helper && patrol.GoalsReached < patrol.Course.Legs)
            FollowHelper(patrol, helper);
    }

    private static void ReachGoal(Patrol patrol)
    {
        var beginsNewLap = patrol.GoalsReached > 0 && patrol.GoalsReached % patrol.Course.Lap.Count == 0;
        if (beginsNewLap)
            patrol.Log.Cover?.Clear();
        patrol.GoalsReached++;
    }

    private static bool WouldStillPass(FleetRobot worker, int node) => worker.Held.LastIndexOf(node) > 0;

    /// <summary>A stop takes back the ways that robots were given, and is no reason to give up on them.</summary>
    private void Pause(Patrol patrol)
    {
        patrol.RoutedLeg = patrol.GoalsReached;
        if (patrol.Worker is { } worker)
            Standstills.Restart(worker);
        if (patrol.Helper is { } helper)
            Standstills.Restart(helper);
    }

    private void FollowWorker(Patrol patrol, FleetRobot worker)
    {
        if (HasDroppedOut(worker))
        {
            Relieve(patrol, successor: null);
            return;
        }
        if (!worker.Mobile)
        {
            patrol.RoutedLeg = patrol.GoalsReached;
            patrol.StopNode = null;
            return;
        }
        if (patrol.IsResuming && !TryResume(patrol, worker))
            return;

        NoteWork(patrol, worker);
        Advance(patrol, worker);
        if (patrol.StopNode is null && CanDoNoMore(patrol, worker))
        {
            patrol.StopNode = worker.Node;
            patrol.ReviewAtOnce();
        }
    }

    private bool HasDroppedOut(FleetRobot worker) =>
        !fleet.Robots.Contains(worker)
        || worker.Report?.Trouble is not null
        || worker.Errand?.Urgency is Urgency.Ordered or Urgency.Survival
        || (!worker.Mobile && Standstills.SecondsOf(worker) > PatienceS);

    private bool CanDoNoMore(Patrol patrol, FleetRobot worker) =>
        !patrol.RoutedGoal.Suits(worker.Spec) || worker.BatteryPercent <= state.ThresholdPercent(patrol, worker, worker.Node);

    /// <summary>A new worker goes on once it has the way to where the work stands, or can get no nearer.</summary>
    private bool TryResume(Patrol patrol, FleetRobot worker)
    {
        var isAsNearAsItGets = worker.Node == patrol.WorkNode
            || fleet.Map.Graph.IsNearAny(patrol.WorkNode, fleet.BlockedNodes())
            || Standstills.SecondsOf(worker) > PatienceS;
        if (!isAsNearAsItGets)
            return false;

        patrol.IsResuming = false;
        patrol.ReviewAtOnce();
        return true;
    }

    private void NoteWork(Patrol patrol, FleetRobot worker)
    {
        // Until the new worker has truly come to where the last one stopped, that is still where the work stands.
        if (patrol.Log.Activity != PatrolActivity.Productive && WouldStillPass(worker, patrol.WorkNode))
            return;

        patrol.WorkNode = worker.Held[0];
        patrol.Log.StartedS ??= fleet.NowS;
        patrol.Log.Cover?.Mark(worker.Report!.Value.PositionM);
    }

    private void Advance(Patrol patrol, FleetRobot worker)
    {
        var course = patrol.Course;
        while (patrol.GoalsReached < patrol.RoutedLeg && !WouldStillPass(worker, course[patrol.GoalsReached].Node))
            ReachGoal(patrol);
        if (patrol.HandOverNode is not null || patrol.RoutedLeg >= course.Legs)
            return;

        var goal = patrol.RoutedGoal.Node;
        var mayDriveThrough = course.DwellS == 0
            && patrol.RoutedLeg + 1 < course.Legs
            && patrol.RoutedLeg < patrol.GoalsReached + course.Lap.Count;
        if (worker.IsAt(goal))
            Dwell(patrol, worker);
        else if (worker.Node == goal && mayDriveThrough)
            patrol.RoutedLeg++;
        else if (worker.Held.Count == 1 && Standstills.SecondsOf(worker) > SkipAfterS)
            SkipGoal(patrol, worker);
    }

    private void Dwell(Patrol patrol, FleetRobot worker)
    {
        Standstills.Restart(worker);
        patrol.DwellsUntilS ??= fleet.NowS + patrol.Course.DwellS;
        if (fleet.NowS < patrol.DwellsUntilS)
            return;

        patrol.DwellsUntilS = null;
        patrol.RoutedLeg++;
        ReachGoal(patrol);
    }

    private void SkipGoal(Patrol patrol, FleetRobot worker)
    {
        var task = patrol.Task.Info;
        var alarm = new Alarm(
            Severity.Warning,
            AlarmCodes.PatrolPointSkipped,
            $"{task.Title} skipped its point at {fleet.InWords(fleet.Map.Points[patrol.RoutedGoal.Node])}, "
                + $"which {worker.Id} could not get to.",
            "Look for a closed lane, an obstacle or a failed robot there.");
        fleet.Room.Raise(alarm with { TaskId = task.Id });

        Standstills.Restart(worker);
        ReachGoal(patrol);
        patrol.RoutedLeg = patrol.GoalsReached;
        patrol.Log.Skipped++;
        patrol.ReviewAtOnce();
    }

    private void FollowHelper(Patrol patrol, FleetRobot helper)
    {
        var mustTurnBack = patrol.HelperHasLeft && helper.Errand?.Urgency is Urgency.Ordered or Urgency.Survival;
        if (!fleet.Robots.Contains(helper) || !helper.Mobile || mustTurnBack)
        {
            patrol.DropHelper();
            return;
        }
        if (patrol.Meeting is not { } meeting || (!patrol.HelperHasLeft && fleet.NowS < patrol.HelperLeavesS))
            return;

        // Only a standstill on its way to the meeting counts against it.
        if (!patrol.HelperHasLeft || helper.IsAt(meeting.Standby) || state.HasDeliveries(helper))
            Standstills.Restart(helper);
        patrol.HelperHasLeft = true;

        var workStands = patrol.Worker is not { } worker || (worker.IsAt(patrol.WorkNode) && patrol.HandOverNode is not null);
        var oneStepS = fleet.Map.SeparationM * helper.SecondsPerM;
        if (workStands && CanTakeOver(patrol, helper))
        {
            patrol.Log.Handoffs += patrol.Log.StartedS is null ? 0 : 1;
            Relieve(patrol, helper);
        }
        else if (Standstills.SecondsOf(helper) > PatienceS + oneStepS)
        {
            state.PassOver(helper);
            patrol.DropHelper();
        }
        else if (patrol.UsesBest && workStands && !patrol.NeedsRobotNow)
        {
            // The worker has charge to go on with, and need not wait here.
            patrol.ReviewAtOnce();
        }
    }

    private bool CanTakeOver(Patrol patrol, FleetRobot helper) =>
        HasArrived(helper, patrol.WorkNode) && !state.HasDeliveries(helper) && patrol.Course[patrol.GoalsReached].Suits(helper.Spec);

    /// <summary>Near by road as well, and so not behind a wall.</summary>
    private bool HasArrived(FleetRobot helper, int node)
    {
        var rangeM = PatrolMap.RangeM(fleet.Map);
        if (helper.Report!.Value.PositionM.DistanceTo(fleet.Map.Points[node]) > rangeM)
            return false;

        var metres = fleet.Map.MetresTo(node);
        return helper.Held.Exists(held => metres[held] <= 2 * rangeM);
    }

    private void Relieve(Patrol patrol, FleetRobot? successor)
    {
        fleet.Room.Log.PatrolPassed(patrol.Task.Info.Id, patrol.Worker?.Id, successor?.Id);
        if (!patrol.UsesBest && patrol.Worker is { } relieved)
            pilot.Retire(relieved);
        if (successor is not null)
            Standstills.Restart(successor);
        patrol.PassTo(successor);
    }
}
