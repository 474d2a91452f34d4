using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Takes each worker from goal to goal, stops it when it can do no more, and passes its work to the helper in place.</summary>
internal sealed class Shifts(FleetState fleet, PatrolState roster, FreeSpacePilot pilot)
{
    /// <summary>A worker that is halted or out of touch, and a helper that gets no further, are given up on after this long.</summary>
    private const double PatienceS = 15;

    /// <summary>A point that the worker gets no nearer to for this long is skipped.</summary>
    private const double SkipAfterS = 60;

    public void Run(Patrol patrol)
    {
        if (fleet.Room.Interlock.Locked)
        {
            patrol.Aimed = patrol.Reached;
            foreach (var robot in new[] { patrol.Worker, patrol.Helper }.OfType<FleetRobot>())
                roster.Stir(robot);
            return;
        }

        if (patrol.Worker is { } worker)
            Work(patrol, worker);
        if (patrol.Helper is { } helper && patrol.Reached < patrol.Course.Legs)
            Help(patrol, helper);
    }

    private void Work(Patrol patrol, FleetRobot worker)
    {
        if (!fleet.Robots.Contains(worker) || worker.Report?.Trouble is not null || worker.Errand?.Urgency == Urgency.Survival
            || (!worker.Mobile && roster.StillForS(worker) > PatienceS))
        {
            Relieve(patrol, null);
            return;
        }

        if (!worker.Mobile)
        {
            patrol.Aimed = patrol.Reached;
            patrol.Stop = null;
            return;
        }

        if (patrol.Resuming && (worker.Node == patrol.Place || IsBlocked(patrol.Place) || roster.StillForS(worker) > PatienceS))
        {
            patrol.Resuming = false;
            patrol.ReviewS = 0;
        }
        if (patrol.Resuming)
            return;

        // Until the new worker has truly come to where the last one stopped, that is still where the work stands.
        if (!worker.Held.Skip(1).Contains(patrol.Place) || patrol.Log.Activity == PatrolActivity.Productive)
        {
            patrol.Place = worker.Held[0];
            patrol.Log.StartedS ??= fleet.NowS;
            patrol.Log.Cover?.Mark(worker.Report!.Value.PositionM);
        }

        Advance(patrol, worker);
        if (patrol.Stop is null && (!patrol.Course[patrol.Aimed].Suits(worker.Spec)
            || PatrolState.Battery(worker) <= roster.ThresholdPercent(patrol, worker, worker.Node)))
        {
            patrol.Stop = worker.Node;
            patrol.ReviewS = 0;
        }
    }

    private void Advance(Patrol patrol, FleetRobot worker)
    {
        var course = patrol.Course;
        while (patrol.Reached < patrol.Aimed && worker.Held.LastIndexOf(course[patrol.Reached].Node) <= 0)
            Reach(patrol);
        if (patrol.Rendezvous is not null || patrol.Aimed >= course.Legs)
            return;

        var goal = course[patrol.Aimed].Node;
        if (worker.IsAt(goal))
        {
            roster.Stir(worker);
            if (fleet.NowS < (patrol.DwellsUntilS ??= fleet.NowS + course.DwellS))
                return;
            patrol.DwellsUntilS = null;
            patrol.Aimed++;
            Reach(patrol);
        }
        else if (worker.Node == goal && course.DwellS == 0 && patrol.Aimed + 1 < course.Legs
            && patrol.Aimed < patrol.Reached + course.Lap.Count)
        {
            patrol.Aimed++;
        }
        else if (worker.Held.Count == 1 && roster.StillForS(worker) > SkipAfterS)
        {
            Skip(patrol, worker);
        }
    }

    private static void Reach(Patrol patrol)
    {
        if (patrol.Reached++ % patrol.Course.Lap.Count == 0 && patrol.Reached > 1)
            patrol.Log.Cover?.Clear();
    }

    private void Skip(Patrol patrol, FleetRobot worker)
    {
        var point = fleet.Map.Points[patrol.Course[patrol.Aimed].Node];
        fleet.Room.Raise(new Alarm(Severity.Warning, "patrolPointSkipped",
            $"{patrol.Task.Info.Title} skipped its point at {point}, which {worker.Id} could not get to.",
            "Look for a closed lane, an obstacle or a failed robot there.")
        {
            TaskId = patrol.Task.Info.Id,
        });
        roster.Stir(worker);
        Reach(patrol);
        patrol.Aimed = patrol.Reached;
        patrol.ReviewS = 0;
        patrol.Log.Skipped++;
    }

    private void Help(Patrol patrol, FleetRobot helper)
    {
        if (!fleet.Robots.Contains(helper) || !helper.Mobile || (patrol.Dispatched && helper.Errand?.Urgency == Urgency.Survival))
        {
            patrol.DropHelper();
            return;
        }

        if (patrol.Meeting is not { } meeting || (!patrol.Dispatched && fleet.NowS < patrol.DepartS))
            return;
        if (!patrol.Dispatched || helper.IsAt(meeting.Standby) || roster.HasDeliveries(helper))
            roster.Stir(helper);
        patrol.Dispatched = true;

        var workStands = patrol.Worker is not { } worker || (worker.IsAt(patrol.Place) && patrol.Rendezvous is not null);
        if (workStands && HasArrived(helper, patrol.Place) && !roster.HasDeliveries(helper)
            && patrol.Course[patrol.Reached].Suits(helper.Spec))
        {
            patrol.Log.Handoffs += patrol.Log.StartedS is null ? 0 : 1;
            Relieve(patrol, helper);
        }
        else if (roster.StillForS(helper) > PatienceS + fleet.Map.SeparationM * helper.SecondsPerM)
        {
            roster.Bench(helper);
            patrol.DropHelper();
        }
        else if (patrol.IsBest && workStands && !patrol.Waits)
        {
            // The worker has charge to go on with, and need not wait here.
            patrol.ReviewS = 0;
        }
    }

    /// <summary>Near by road as well, and so not behind a wall.</summary>
    private bool HasArrived(FleetRobot helper, int node) =>
        helper.Report!.Value.PositionM.DistanceTo(fleet.Map.Points[node]) <= PatrolMap.RangeM(fleet.Map)
        && helper.Held.Min(held => fleet.Map.MetresTo(node)[held]) <= 2 * PatrolMap.RangeM(fleet.Map);

    private bool IsBlocked(int node) => roster.Blocked.Exists(held => fleet.Map.Graph.AreNear(node, held));

    private void Relieve(Patrol patrol, FleetRobot? successor)
    {
        if (!patrol.IsBest && patrol.Worker is { } tired)
            pilot.Retire(tired);
        if (successor is not null)
            roster.Stir(successor);
        patrol.PassTo(successor);
    }
}
