using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>The method <c>best</c>: forecasts every break, spreads those that would fall together, and matches helpers to them.</summary>
internal sealed class BestRelief(FleetState fleet, PatrolState roster)
{
    private const double SoonestReviewS = 2, LatestReviewS = 60;

    /// <summary>A helper on its way keeps going, if a new meeting would have it leave again within this time.</summary>
    private const double KeepGoingS = 20;

    private readonly Dictionary<Patrol, (double DueS, List<Opening> Openings)> needs = [];

    public void Run()
    {
        if (!roster.Patrols.Exists(IsDue))
            return;
        var patrols = roster.Patrols.FindAll(patrol => patrol.IsBest);
        var stale = roster.Patrols.FindAll(IsDue);
        foreach (var gone in needs.Keys.Except(patrols).Concat(stale).ToList())
            needs.Remove(gone);

        var onTheirWay = stale.Where(patrol => patrol.Dispatched).ToDictionary(patrol => patrol, patrol => patrol.Helper);
        stale.ForEach(Review);
        var waiting = patrols.FindAll(patrol => !patrol.Dispatched && (patrol.Waits || patrol.Forecast.Breaks));
        if (stale.Exists(patrol => !patrol.Dispatched))
            Match(waiting, onTheirWay);
        foreach (var patrol in stale)
        {
            var nextS = patrol.Helper is not null ? patrol.DepartS : patrol.Meeting?.Step.AtS ?? double.PositiveInfinity;
            patrol.ReviewS = fleet.NowS
                + Math.Clamp(Math.Abs(nextS - fleet.NowS) / 4, SoonestReviewS, patrol.Dispatched ? SoonestReviewS : LatestReviewS);
            if (patrol is { Waits: true, Dispatched: false })
                patrol.ReviewS = fleet.NowS + 2 * SoonestReviewS;

            // Nothing is gained by standing about with a low battery until another robot has charged.
            if (patrol is { Stop: { } stop, Dispatched: false, Worker: { } worker } && worker.IsAt(stop) && patrol.Reached == patrol.Aimed)
                patrol.PassTo(null);
        }
    }

    private bool IsDue(Patrol patrol) => patrol.IsBest && fleet.NowS >= patrol.ReviewS && patrol.Worker?.Mobile != false;

    private void Review(Patrol patrol)
    {
        if (patrol.Waits)
        {
            if (patrol.Dispatched && patrol.Course[patrol.Aimed].Suits(patrol.Helper!.Spec))
                Keep(patrol, roster.Call(patrol, patrol.Helper));
            else
                patrol.DropHelper();
            return;
        }

        var worker = patrol.Worker!;
        var terrain = roster.PatrolMap;
        var forecast = patrol.Forecast;
        var gait = roster.Gaits.Learned(worker);
        forecast.Walk(terrain, patrol.Course, (worker.Spec, gait), roster.NextStep(patrol, worker, gait), [patrol.Destination],
            node => terrain.ThresholdPercent(node, gait), (Course.Endless, patrol.EndS));
        if (patrol is { Dispatched: true, Meeting: { } meeting } && forecast.Breaks
            && forecast.IndexOf(meeting.Step.Leg, meeting.Step.Node) is >= 0 and var index)
        {
            Keep(patrol, meeting with { Step = forecast.Steps[index] });
            if (patrol.GapS == 0 || index == forecast.Steps.Count - 1)
                return;
        }

        patrol.DropHelper();
        patrol.Meeting = null;
        patrol.GapS = 0;
    }

    private void Keep(Patrol patrol, Meeting meeting)
    {
        var helper = patrol.Helper!;
        var tripS = fleet.Map.MetresTo(meeting.Standby)[helper.Held[0]] * roster.Gaits.Learned(helper).SecondsPerM;
        patrol.Meeting = meeting;
        patrol.GapS = Math.Max(0, fleet.NowS + tripS - meeting.Step.AtS);
    }

    private void Match(List<Patrol> patrols, Dictionary<Patrol, FleetRobot?> onTheirWay)
    {
        var robots = roster.Spares;
        var blocked = roster.Blocked;
        patrols = [.. patrols.OrderBy(BreakS)];
        var dueS = Spread(patrols, fleet.Robots.Count(robot => robot.Mobile) - roster.Patrols.Count);
        foreach (var (rank, patrol) in patrols.Index().Where(one => !needs.ContainsKey(one.Item)))
            needs[patrol] = (dueS[rank], OpeningsOf(patrol, dueS[rank], blocked));

        var reliefs = HandOverPlanner.Match(fleet.Map, patrols.ConvertAll(patrol => (BreakS(patrol), needs[patrol].Openings)),
            robots.ConvertAll(SpareOf), fleet.Setup.Settings.ResumeAtPercent);
        var freed = new PriorityQueue<FleetRobot, double>();
        foreach (var patrol in roster.Patrols.Where(patrol => patrol is { Dispatched: true, Worker: not null, Meeting: not null }))
            freed.Enqueue(patrol.Worker!, BackAtS(patrol.Worker!, patrol.Meeting!.Value.Step));
        foreach (var (patrol, relief) in patrols.Zip(reliefs))
        {
            patrol.Helper = relief is { } some ? robots[some.Spare] : null;
            patrol.Meeting = relief?.Meeting ?? needs[patrol].Openings[^1].Meeting;
            patrol.DepartS = relief?.DepartS ?? 0;
            if (patrol.Helper is not null && patrol.Helper == onTheirWay.GetValueOrDefault(patrol) && patrol.DepartS < fleet.NowS + KeepGoingS)
            {
                patrol.Dispatched = true;
                patrol.DepartS = fleet.NowS;
            }

            // With no spare to match, it must count on a robot that an earlier hand-over frees.
            var step = patrol.Meeting.Value.Step;
            patrol.GapS = relief?.LateS ?? (freed.TryPeek(out var next, out var backS) && patrol.Course[step.Leg].Suits(next.Spec)
                ? Math.Max(0, backS - step.AtS)
                : double.PositiveInfinity);
            if (relief is null && double.IsFinite(patrol.GapS))
                freed.Dequeue();
            if (patrol.Worker is { } worker && double.IsFinite(patrol.GapS))
                freed.Enqueue(worker, BackAtS(worker, step));
        }
    }

    private double BreakS(Patrol patrol) => patrol.Waits ? fleet.NowS : patrol.Forecast.Steps[^1].AtS;

    /// <summary>The soonest that a robot relieved at this step could be out again, with a charge that is worth the trip.</summary>
    private double BackAtS(FleetRobot robot, PathStep step) => step.AtS + 2 * roster.PatrolMap.HomeM(step.Node) * robot.SecondsPerM
        + (roster.Chargers.Count > 0 ? 2 * HandOverPlanner.LeastShiftPercent / 100 * robot.Spec.ChargingS : double.PositiveInfinity);

    /// <summary>
    /// When each hand-over is due. With h helpers, the robot relieved at one break must be charged for the break h places later, so
    /// the times are brought forward from the last to the first.
    /// </summary>
    private double[] Spread(List<Patrol> byBreak, int helpers)
    {
        var dueS = new double[byBreak.Count];
        for (var rank = byBreak.Count - 1; rank >= 0; rank--)
        {
            dueS[rank] = fleet.NowS;
            if (byBreak[rank] is not { Waits: false, Worker: { } worker, Forecast.Steps: [.., var last] })
                continue;
            var gait = roster.Gaits.Learned(worker);
            var workS = Math.Min(last.AtS, byBreak[rank].Forecast.LowS) - fleet.NowS;
            if (helpers > 0 && rank + helpers < byBreak.Count)
            {
                var tripS = roster.PatrolMap.HomeM(last.Node) * gait.SecondsPerM;
                var chargeSPerPercent = worker.Spec.ChargingS / 100;
                var spareS = dueS[rank + helpers] - fleet.NowS - 2 * tripS - (100 - PatrolState.Battery(worker)) * chargeSPerPercent;
                workS = Math.Min(workS, spareS / (1 + gait.DrainPercentPerS * chargeSPerPercent));
            }

            dueS[rank] += Math.Max(0, workS);
        }

        return dueS;
    }

    private List<Opening> OpeningsOf(Patrol patrol, double dueS, List<int> blocked)
    {
        if (!patrol.Waits)
            return HandOverPlanner.Openings(roster.PatrolMap, patrol.Course, patrol.Forecast, roster.Gaits.Learned(patrol.Worker!), dueS, blocked);
        var meeting = roster.Call(patrol, null);
        var threshold = fleet.Robots.Select(robot => roster.ThresholdPercent(patrol, robot, meeting.Step.Node)).DefaultIfEmpty().Max();
        return [new Opening(meeting, patrol.Course[patrol.Aimed], threshold + HandOverPlanner.LeastShiftPercent, 0, Last: true)];
    }

    private Spare SpareOf(FleetRobot robot)
    {
        var gait = roster.Gaits.Learned(robot);
        var battery = PatrolState.Battery(robot);
        if (roster.LastLoadOf(robot) is { } load)
        {
            var busyS = Math.Max(robot.Spec.HandlingS, load.Delivery.Result.DeliveryS - fleet.NowS ?? double.PositiveInfinity);
            return new Spare(robot.Spec, gait, load.Delivery.DeliveryNode ?? robot.Node, fleet.NowS + busyS,
                battery - busyS * gait.DrainPercentPerS, 0);
        }

        var charged = battery >= fleet.Setup.Settings.ResumeAtPercent;
        if (robot.Errand is not { Charges: true, Node: var charger } || (charged && robot.Node != charger))
            return new Spare(robot.Spec, gait, robot.Held[0], fleet.NowS, battery, 0);
        var tripS = fleet.Map.MetresTo(charger)[robot.Held[0]] * gait.SecondsPerM;
        return new Spare(robot.Spec, gait, charger, fleet.NowS + tripS, battery - tripS * gait.DrainPercentPerS,
            100 / robot.Spec.ChargingS);
    }
}
