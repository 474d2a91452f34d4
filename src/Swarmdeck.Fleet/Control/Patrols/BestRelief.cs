using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// The method <c>best</c>. Whenever a patrol is due for review it forecasts that patrol's break, spreads the hand-overs that would fall
/// together, matches spare robots to all of them at once, and sets the time of the next review.
/// </summary>
/// <remarks>
/// This stays within the turn. It decides from where the robots are now, which an answer a turn later would have to check all over again,
/// and its size is capped: a forecast is cut off, a break has some thirty meetings, and patrols and robots are both limited.
/// </remarks>
internal sealed class BestRelief(FleetState fleet, PatrolState state)
{
    // A patrol is reviewed about four times on the way to its next event, within these bounds. They trade CPU against surprises.
    private const double ReviewsPerWait = 4;
    private const double ShortestReviewS = 2;
    private const double LongestReviewS = 60;
    private const double UnservedReviewS = 4;

    /// <summary>A helper on its way keeps going, if a new meeting would have it leave again within this time.</summary>
    private const double KeepGoingS = 20;

    /// <summary>The meetings that each patrol could use. They are costly to find, so they are kept until its next review.</summary>
    private readonly Dictionary<Patrol, List<Opening>> openings = [];

    public void Run()
    {
        if (!state.Patrols.Exists(IsDue))
            return;

        var patrols = state.Patrols.FindAll(patrol => patrol.UsesBest);
        var due = patrols.FindAll(IsDue);
        foreach (var outdated in openings.Keys.Except(patrols).Concat(due).ToList())
            openings.Remove(outdated);

        var onTheirWay = due.Where(patrol => patrol.HelperHasLeft).ToDictionary(patrol => patrol, patrol => patrol.Helper);
        due.ForEach(Review);
        if (due.Exists(patrol => !patrol.HelperHasLeft))
            Match([.. patrols.Where(NeedsMatch).OrderBy(BreakS)], onTheirWay);

        foreach (var patrol in due)
        {
            patrol.ReviewS = fleet.NowS + ReviewIntervalS(patrol);
            ReleaseSpentWorker(patrol);
        }
    }

    private static bool NeedsMatch(Patrol patrol) => !patrol.HelperHasLeft && (patrol.NeedsRobotNow || patrol.Forecast.Breaks);

    /// <summary>Nothing is gained by standing about with a low battery until another robot has charged.</summary>
    private static void ReleaseSpentWorker(Patrol patrol)
    {
        var standsUnrelieved = patrol is { StopNode: { } stop, HelperHasLeft: false, Worker: { } worker } && worker.IsAt(stop);
        if (standsUnrelieved && patrol.GoalsReached == patrol.RoutedLeg)
            patrol.PassTo(null);
    }

    private bool IsDue(Patrol patrol) => patrol.UsesBest && fleet.NowS >= patrol.ReviewS && !patrol.IsWorkerHalted;

    private double BreakS(Patrol patrol) => patrol.NeedsRobotNow ? fleet.NowS : patrol.Forecast.Steps[^1].AtS;

    private double ReviewIntervalS(Patrol patrol)
    {
        if (patrol.HelperHasLeft)
            return ShortestReviewS;
        if (patrol.NeedsRobotNow)
            return UnservedReviewS;

        var nextEventS = patrol.Helper is not null ? patrol.HelperLeavesS : patrol.Meeting?.Step.AtS ?? double.PositiveInfinity;
        return Math.Clamp(Math.Abs(nextEventS - fleet.NowS) / ReviewsPerWait, ShortestReviewS, LongestReviewS);
    }

    /// <summary>Keeps the helper that is on its way if it will still do, and otherwise leaves the patrol to be matched afresh.</summary>
    private void Review(Patrol patrol)
    {
        if (!patrol.NeedsRobotNow)
        {
            ForecastBreak(patrol, patrol.Worker!);
            if (!TryKeepMeeting(patrol))
                patrol.DropMeeting();
        }
        else if (patrol.HelperHasLeft && patrol.RoutedGoal.Suits(patrol.Helper!.Spec))
        {
            SetMeeting(patrol, state.MeetingNow(patrol, patrol.Helper));
        }
        else
        {
            patrol.DropHelper();
        }
    }

    private void ForecastBreak(Patrol patrol, FleetRobot worker)
    {
        var map = state.Map;
        var rates = state.Rates.Learned(worker);
        var start = state.AtEndOfHeldWay(patrol, worker, rates);
        var walker = new ForecastWorker(worker.Spec, rates, node => map.ThresholdPercent(node, rates));
        patrol.Forecast.Walk(map, patrol.Course, walker, start, [patrol.Destination], (Course.Endless, patrol.EndS));
    }

    /// <summary>A meeting stands while it is on the worker's path, and the helper is on time or the worker can go no further.</summary>
    private bool TryKeepMeeting(Patrol patrol)
    {
        var forecast = patrol.Forecast;
        if (patrol is not { HelperHasLeft: true, Meeting: { } meeting } || !forecast.Breaks)
            return false;
        var index = forecast.IndexOf(meeting.Step.Leg, meeting.Step.Node);
        if (index < 0)
            return false;

        SetMeeting(patrol, meeting with { Step = forecast.Steps[index] });
        return patrol.GapS == 0 || index == forecast.Steps.Count - 1;
    }

    private void SetMeeting(Patrol patrol, Meeting meeting)
    {
        var helper = patrol.Helper!;
        var tripS = fleet.NetworkOf(helper).MetresTo(meeting.Standby)[helper.Held[0]] * state.Rates.Learned(helper).SecondsPerM;
        patrol.Meeting = meeting;
        patrol.GapS = Math.Max(0, fleet.NowS + tripS - meeting.Step.AtS);
    }

    private void Match(List<Patrol> byBreak, Dictionary<Patrol, FleetRobot?> onTheirWay)
    {
        var blocked = fleet.BlockedNodes();
        var dueS = SpreadHandOvers(byBreak);
        foreach (var (rank, patrol) in byBreak.Index().Where(one => !openings.ContainsKey(one.Item)))
            openings[patrol] = OpeningsOf(patrol, dueS[rank], blocked);

        var spares = state.Spares();
        var needs = byBreak.ConvertAll(patrol => (BreakS(patrol), openings[patrol]));
        var reliefs = HandOverPlanner.Match(fleet.Map, needs, spares.ConvertAll(SpareOf), fleet.Setup.Settings.ResumeAtPercent);

        // The workers that hand-overs will free, by when each could be out again.
        var freed = new PriorityQueue<FleetRobot, double>();
        foreach (var patrol in state.Patrols)
        {
            if (patrol is { HelperHasLeft: true, Worker: { } worker, Meeting: { } meeting })
                freed.Enqueue(worker, BackAtS(worker, meeting.Step));
        }

        foreach (var (patrol, relief) in byBreak.Zip(reliefs))
        {
            if (relief is { } found)
                Assign(patrol, found, spares[found.Spare], onTheirWay.GetValueOrDefault(patrol));
            else
                CountOnFreedRobot(patrol, freed);

            if (patrol.Worker is { } worker && double.IsFinite(patrol.GapS))
                freed.Enqueue(worker, BackAtS(worker, patrol.Meeting!.Value.Step));
        }
    }

    private void Assign(Patrol patrol, Relief relief, FleetRobot helper, FleetRobot? onItsWay)
    {
        var keepsGoing = helper == onItsWay && relief.DepartS < fleet.NowS + KeepGoingS;
        patrol.Helper = helper;
        patrol.HelperHasLeft = keepsGoing;
        patrol.HelperLeavesS = keepsGoing ? fleet.NowS : relief.DepartS;
        patrol.Meeting = relief.Meeting;
        patrol.GapS = relief.LateS;
    }

    /// <summary>With no spare to match, a patrol works on to its break, and counts on a robot that an earlier hand-over frees.</summary>
    private void CountOnFreedRobot(Patrol patrol, PriorityQueue<FleetRobot, double> freed)
    {
        var meeting = openings[patrol][^1].Meeting;
        patrol.Helper = null;
        patrol.HelperLeavesS = 0;
        patrol.Meeting = meeting;
        patrol.GapS = double.PositiveInfinity;
        if (freed.TryPeek(out var next, out var backS) && double.IsFinite(backS) && patrol.Course[meeting.Step.Leg].Suits(next.Spec))
        {
            patrol.GapS = Math.Max(0, backS - meeting.Step.AtS);
            freed.Dequeue();
        }
    }

    /// <summary>The soonest that a robot relieved at this step could be out again, with a charge that is worth the trip.</summary>
    private double BackAtS(FleetRobot robot, PathStep step)
    {
        if (state.Chargers.Count == 0)
            return double.PositiveInfinity;

        var roundTripS = 2 * state.Map.HomeM(step.Node) * robot.SecondsPerM;
        var chargeS = 2 * HandOverPlanner.LeastShiftPercent / 100 * robot.Spec.ChargingS;
        return step.AtS + roundTripS + chargeS;
    }

    /// <summary>
    /// When each hand-over is due. With h helpers, the robot relieved at one break must be charged for the break h places later, so
    /// the times are brought forward from the last to the first.
    /// </summary>
    private double[] SpreadHandOvers(List<Patrol> byBreak)
    {
        var helpers = fleet.Robots.Count(robot => robot.Mobile) - state.Patrols.Count;
        var dueS = new double[byBreak.Count];
        for (var rank = byBreak.Count - 1; rank >= 0; rank--)
        {
            dueS[rank] = fleet.NowS;
            if (byBreak[rank] is not { NeedsRobotNow: false, Worker: { } worker, Forecast: { Steps: [.., var last] } forecast })
                continue;

            var workS = Math.Min(last.AtS, forecast.LowS) - fleet.NowS;
            if (helpers > 0 && rank + helpers < byBreak.Count)
                workS = Math.Min(workS, LongestWorkS(worker, last.Node, neededAgainS: dueS[rank + helpers]));
            dueS[rank] += Math.Max(0, workS);
        }
        return dueS;
    }

    /// <summary>
    /// How long a worker may go on and still be back, fully charged, when it is next needed. Each second of work takes itself, and the
    /// time to put back the charge that it used.
    /// </summary>
    private double LongestWorkS(FleetRobot worker, int node, double neededAgainS)
    {
        var rates = state.Rates.Learned(worker);
        var tripS = state.Map.HomeM(node) * rates.SecondsPerM;
        var chargeSPerPercent = worker.Spec.ChargingS / 100;
        var spareS = neededAgainS - fleet.NowS - 2 * tripS - (100 - worker.BatteryPercent) * chargeSPerPercent;
        return spareS / (1 + rates.DrainPercentPerS * chargeSPerPercent);
    }

    private List<Opening> OpeningsOf(Patrol patrol, double dueS, List<int> blocked)
    {
        if (!patrol.NeedsRobotNow)
            return HandOverPlanner.Openings(state.Map, patrol.Course, patrol.Forecast, state.Rates.Learned(patrol.Worker!), dueS, blocked);

        var meeting = state.MeetingNow(patrol, helper: null);
        var thresholds = fleet.Robots.Select(robot => state.ThresholdPercent(patrol, robot, meeting.Step.Node));
        var leastPercent = thresholds.DefaultIfEmpty().Max() + HandOverPlanner.LeastShiftPercent;
        return [new Opening(meeting, patrol.RoutedGoal, leastPercent, CostS: 0, Last: true)];
    }

    /// <summary>Where and when a robot will be free: after its last load, at the charger that it is bound for, or here and now.</summary>
    private Spare SpareOf(FleetRobot robot)
    {
        var rates = state.Rates.Learned(robot);
        if (state.LastLoadOf(robot) is { } load)
        {
            var busyS = Math.Max(robot.Spec.HandlingS, (load.Result.DeliveryS - fleet.NowS) ?? double.PositiveInfinity);
            return After(busyS, load.DeliveryNode ?? robot.Node, chargePercentPerS: 0);
        }

        var needsCharge = robot.BatteryPercent < fleet.Setup.Settings.ResumeAtPercent;
        if (robot.Errand is { Charges: true, Node: var charger } && (needsCharge || robot.Node == charger))
        {
            var tripS = fleet.NetworkOf(robot).MetresTo(charger)[robot.Held[0]] * rates.SecondsPerM;
            return After(tripS, charger, chargePercentPerS: 100 / robot.Spec.ChargingS);
        }
        return After(0, robot.Held[0], chargePercentPerS: 0);

        Spare After(double seconds, int node, double chargePercentPerS) =>
            new(robot.Spec, rates, node, fleet.NowS + seconds, robot.BatteryPercent - seconds * rates.DrainPercentPerS, chargePercentPerS);
    }
}
