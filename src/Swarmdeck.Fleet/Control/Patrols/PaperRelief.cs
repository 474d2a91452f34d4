using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>The methods <c>reactive</c> and <c>proactive</c> (Motes 2018, sections 2.3, 3.1 to 3.3 and 4.3).</summary>
/// <remarks>
/// A goal that is reached with less than a buffer above the threshold is a break too. The paper gives no size; ours is what the worker
/// would use while a helper came, but no more than the leg itself uses. A helper leaves at the break's time less its trip, as the paper's
/// text has it and its algorithm 2 does not.
/// </remarks>
internal sealed class PaperRelief(FleetState fleet, PatrolState state, FreeSpacePilot pilot)
{
    /// <summary>How often a patrol without a helper asks for one again.</summary>
    private const double RetryS = 1;

    /// <summary>The helpers' trips that are timed by the roadmap, until their ways across the floor are found.</summary>
    private readonly List<Trip> trips = [];

    public void Run()
    {
        trips.FindAll(trip => trip.Search.IsDone).ForEach(Retime);
        foreach (var patrol in state.Patrols.Where(patrol => !patrol.UsesBest && !patrol.IsWorkerHalted))
        {
            if (patrol.NeedsRobotNow)
                MeetWhereWorkStands(patrol);
            else if (patrol.Meeting is { Step.Leg: var leg } && (leg < patrol.RoutedLeg || leg > patrol.RoutedLeg + 1))
                patrol.DropMeeting();
            else if (patrol is { Request.Method: PatrolMethods.Proactive, Meeting: null, IsResuming: false } && !IsLegPredicted(patrol))
                PredictBreak(patrol, patrol.Worker!);
        }

        // The first break goes to the first helper that is available.
        var unserved = state.Patrols.Where(patrol => patrol is { UsesBest: false, Meeting: not null, Helper: null });
        foreach (var patrol in unserved.Where(patrol => fleet.NowS >= patrol.ReviewS).OrderBy(patrol => patrol.Meeting!.Value.Step.AtS))
            FindHelper(patrol, patrol.Meeting!.Value);
    }

    /// <summary>The paper predicts once for each leg, as the worker plans its path to the next goal.</summary>
    private static bool IsLegPredicted(Patrol patrol)
    {
        var forecastIsOfThisLeg = patrol.Forecast.Steps is [var first, ..] && first.Leg == patrol.RoutedLeg;
        return patrol.RoutedLeg >= patrol.Course.Legs || (patrol.ReviewS > 0 && forecastIsOfThisLeg);
    }

    /// <summary>The worker has stopped short of the break, or with none predicted, so the helper goes to where it is.</summary>
    private void MeetWhereWorkStands(Patrol patrol)
    {
        if (patrol.Helper is { } helper && !patrol.RoutedGoal.Suits(helper.Spec))
            patrol.DropHelper();
        if (patrol.Meeting?.Step.Node == (patrol.StopNode ?? patrol.WorkNode))
            return;

        patrol.Meeting = state.MeetingNow(patrol, patrol.Helper);
        patrol.HelperLeavesS = fleet.NowS;
    }

    private void PredictBreak(Patrol patrol, FleetRobot worker)
    {
        if (pilot.CornersTo(worker, patrol.Destination) is not { } corners)
            return;

        // The prediction has the worker at its top speed, with no allowance for traffic.
        var rates = TravelRateLearner.Nominal(worker) with { SecondsPerM = 1 / worker.Spec.SpeedMPerS };
        var map = state.Map;
        var thresholdPercent = state.ThresholdPercent(patrol, worker, worker.Node);
        var walker = new ForecastWorker(worker.Spec, rates, _ => thresholdPercent);
        var start = state.AtEndOfHeldWay(patrol, worker, rates);
        var forecast = patrol.Forecast;
        forecast.Walk(map, patrol.Course, walker, start, corners, (patrol.RoutedLeg + 1, patrol.EndS));

        // Above 0 even when the clock is at 0, which would ask for the leg to be predicted again.
        patrol.ReviewS = Math.Max(fleet.NowS, double.Epsilon);
        if (!forecast.Breaks && !EndsLegWithinBuffer(patrol, worker, rates, thresholdPercent))
            return;

        var last = forecast.Steps[^1];
        var along = forecast.Steps is [.., var before, _] ? fleet.Map.Points[last.Node] - fleet.Map.Points[before.Node] : new Vec2(1, 0);
        var onLanes = forecast.StandbyFor(map, forecast.Steps.Count - 1, fleet.BlockedNodes()).Node;
        patrol.Meeting = new Meeting(last, pilot.Ways.NodeAside(last.Node, along) ?? onLanes);
    }

    private bool EndsLegWithinBuffer(Patrol patrol, FleetRobot worker, TravelRates rates, double thresholdPercent)
    {
        var last = patrol.Forecast.Steps[^1];
        var anotherLegFollows = last.Leg != patrol.RoutedLeg && last.Leg < patrol.Course.Legs;
        if (!anotherLegFollows)
            return false;

        var map = state.Map;
        var helpersTripM = Math.Max(map.HomeM(last.Node), patrol.Course.Lap.Average(goal => map.HomeM(goal.Node)));
        var bufferPercent = patrol.Request.BufferPercent ?? helpersTripM * rates.HomePercentPerM;

        // The buffer is there to give warning, so it has no use after a leg that gives less than what is left of the battery would.
        var legPercent = worker.BatteryPercent - last.BatteryPercent;
        return last.BatteryPercent - thresholdPercent < Math.Min(bufferPercent, legPercent);
    }

    private void FindHelper(Patrol patrol, Meeting meeting)
    {
        patrol.ReviewS = fleet.NowS + RetryS;
        patrol.GapS = double.PositiveInfinity;

        var suited = state.Spares().FindAll(robot => patrol.Course[meeting.Step.Leg].Suits(robot.Spec));
        var idleFirst = suited.OrderBy(state.HasDeliveries);
        if (idleFirst.FirstOrDefault(robot => HasChargeToHelp(patrol, robot, meeting)) is { } helper)
        {
            Assign(patrol, helper, patrol.NeedsRobotNow ? state.MeetingNow(patrol, helper) : meeting);
        }
        else if (suited.Count == 0 && patrol is { HandOverNode: { } stop, Worker: { } worker } && worker.IsAt(stop))
        {
            // With no other robot at all, the worker must be its own helper.
            patrol.PassTo(null);
        }
    }

    private bool HasChargeToHelp(Patrol patrol, FleetRobot robot, Meeting meeting)
    {
        var chargedPercent = state.Chargers.Count > 0 ? fleet.Setup.Settings.ResumeAtPercent : 0;
        var tripM = fleet.NetworkOf(robot).MetresTo(meeting.Standby)[robot.Node];
        var tripPercent = tripM * TravelRateLearner.Nominal(robot).HomePercentPerM;
        var neededPercent = state.ThresholdPercent(patrol, robot, robot.Node) + HandOverPlanner.LeastShiftPercent + tripPercent;
        return robot.BatteryPercent >= Math.Max(chargedPercent, neededPercent);
    }

    private void Assign(Patrol patrol, FleetRobot helper, Meeting meeting)
    {
        patrol.Helper = helper;
        patrol.Meeting = meeting;
        TimeDeparture(patrol, meeting, fleet.NetworkOf(helper).MetresTo(meeting.Standby)[helper.Node] * helper.SecondsPerM);
        trips.Add(new Trip(patrol, helper, meeting, pilot.Ways.Ask(helper, meeting.Standby)));

        // A patrol by the other method may have pencilled the same robot in.
        foreach (var other in state.Patrols.Where(other => other != patrol && other.Helper == helper))
            other.DropHelper();
    }

    private void Retime(Trip trip)
    {
        trips.Remove(trip);
        var (patrol, helper, meeting, search) = trip;
        var stillStands = state.Patrols.Contains(patrol) && patrol.Helper == helper && patrol.Meeting == meeting;
        if (!stillStands || pilot.Ways.Adopt(search) is not { } corners)
            return;

        var tripM = corners.Prepend(search.From).Zip(corners, fleet.Map.DistanceM).Sum();
        TimeDeparture(patrol, meeting, tripM * helper.SecondsPerM);
    }

    /// <summary>Algorithm 2 as the text has it: leave at the time of the break less the time of the trip.</summary>
    private void TimeDeparture(Patrol patrol, Meeting meeting, double tripS)
    {
        var leaveByS = meeting.Step.AtS - tripS;
        if (!patrol.HelperHasLeft)
            patrol.HelperLeavesS = Math.Max(leaveByS, fleet.NowS);
        patrol.GapS = Math.Max(0, patrol.HelperLeavesS - leaveByS);
    }

    private sealed record Trip(Patrol Patrol, FleetRobot Helper, Meeting Meeting, WaySearch Search);
}
