using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>The methods <c>reactive</c> and <c>proactive</c> (Motes 2018, sections 2.3, 3.1 to 3.3 and 4.3).</summary>
internal sealed class PaperRelief(FleetState fleet, PatrolState roster, FreeSpacePilot pilot)
{
    private const double RetryS = 1;

    public void Run()
    {
        foreach (var patrol in roster.Patrols.Where(patrol => !patrol.IsBest && patrol.Worker?.Mobile != false))
        {
            if (patrol.Waits)
                Correct(patrol);
            else if (patrol is { Meeting.Step.Leg: var leg } && (leg < patrol.Aimed || leg > patrol.Aimed + 1))
                Forget(patrol);
            else if (patrol is { Request.Method: PatrolMethods.Proactive, Meeting: null, Resuming: false })
                Predict(patrol, patrol.Worker!);
        }

        // The first break goes to the first helper that is available.
        var unserved = roster.Patrols.Where(patrol => patrol is { IsBest: false, Meeting: not null, Helper: null });
        foreach (var patrol in unserved.Where(patrol => fleet.NowS >= patrol.ReviewS).OrderBy(patrol => patrol.Meeting!.Value.Step.AtS))
            Assign(patrol, patrol.Meeting!.Value);
    }

    private static void Forget(Patrol patrol)
    {
        patrol.DropHelper();
        patrol.Meeting = null;
        patrol.GapS = 0;
    }

    /// <summary>The worker has stopped short of the break, or with none predicted, so the helper goes to where it is.</summary>
    private void Correct(Patrol patrol)
    {
        if (patrol.Helper is { } helper && !patrol.Course[patrol.Aimed].Suits(helper.Spec))
            patrol.DropHelper();
        if (patrol.Meeting?.Step.Node != (patrol.Stop ?? patrol.Place))
        {
            patrol.Meeting = roster.Call(patrol, patrol.Helper);
            patrol.DepartS = fleet.NowS;
        }
    }

    /// <summary>Once for each leg, as the worker plans its path to the next goal.</summary>
    private void Predict(Patrol patrol, FleetRobot worker)
    {
        var forecast = patrol.Forecast;
        var course = patrol.Course;
        var gait = GaitLog.Nominal(worker) with { SecondsPerM = 1 / worker.Spec.SpeedMPerS };
        if (patrol.Aimed >= course.Legs || (patrol.ReviewS > 0 && forecast.Steps is [var first, ..] && first.Leg == patrol.Aimed))
            return;

        var corners = pilot.CornersTo(worker, patrol.Destination);
        var terrain = roster.PatrolMap;
        var threshold = roster.ThresholdPercent(patrol, worker, worker.Node);
        forecast.Walk(terrain, course, (worker.Spec, gait), roster.NextStep(patrol, worker, gait), corners, _ => threshold,
            (patrol.Aimed + 1, patrol.EndS));
        var last = forecast.Steps[^1];
        var buffer = patrol.Request.BufferPercent
            ?? Math.Max(terrain.HomeM(last.Node), course.Lap.Average(goal => terrain.HomeM(goal.Node))) * gait.HomePercentPerM;
        patrol.ReviewS = Math.Max(fleet.NowS, double.Epsilon);

        // The buffer is there to give warning, so it has no use after a leg that gives less than what is left of the battery would.
        var withinBuffer = last.BatteryPercent - threshold < Math.Min(buffer, PatrolState.Battery(worker) - last.BatteryPercent);
        if (!forecast.Breaks && (last.Leg == patrol.Aimed || last.Leg >= course.Legs || !withinBuffer))
            return;

        var along = forecast.Steps is [.., var before, _] ? fleet.Map.Points[last.Node] - fleet.Map.Points[before.Node] : new Vec2(1, 0);
        var standby = forecast.StandbyFor(terrain, forecast.Steps.Count - 1, roster.Blocked).Node;
        patrol.Meeting = new Meeting(last, pilot.Aside(last.Node, along) ?? standby);
    }

    private void Assign(Patrol patrol, Meeting meeting)
    {
        var suited = roster.Spares.FindAll(robot => patrol.Course[meeting.Step.Leg].Suits(robot.Spec));
        var charged = roster.Chargers.Count > 0 ? fleet.Setup.Settings.ResumeAtPercent : 0;
        var metres = fleet.Map.MetresTo(meeting.Standby);
        var helper = suited.OrderBy(roster.HasDeliveries).FirstOrDefault(robot => PatrolState.Battery(robot) >= Math.Max(charged,
            roster.ThresholdPercent(patrol, robot, robot.Node) + HandOverPlanner.LeastShiftPercent
                + metres[robot.Node] * GaitLog.Nominal(robot).HomePercentPerM));
        patrol.ReviewS = fleet.NowS + RetryS;
        patrol.GapS = double.PositiveInfinity;
        if (helper is null)
        {
            // With no other robot at all, the worker must be its own helper.
            if (suited.Count == 0 && patrol is { Rendezvous: { } stop, Worker: { } worker } && worker.IsAt(stop))
                patrol.PassTo(null);
            return;
        }

        // Algorithm 2 as the text has it: leave at the time of the break less the time of the trip.
        meeting = patrol.Waits ? roster.Call(patrol, helper) : meeting;
        var departS = meeting.Step.AtS - pilot.MetresTo(helper, meeting.Standby) * helper.SecondsPerM;
        patrol.Helper = helper;
        patrol.Meeting = meeting;
        patrol.DepartS = Math.Max(departS, fleet.NowS);
        patrol.GapS = Math.Max(0, fleet.NowS - departS);

        // A patrol by the other method may have pencilled the same robot in.
        foreach (var other in roster.Patrols.Where(other => other != patrol && other.Helper == helper))
            other.DropHelper();
    }
}
