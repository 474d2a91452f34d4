using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Shares out all that has not been picked up, whenever tasks, robots or the map change, and now and then besides.</summary>
internal sealed class Scheduling(FleetState fleet, DeliveryBook book) : IPhase
{
    /// <summary>A burst of changes is gathered into one schedule in this time.</summary>
    private const double ShortestIntervalS = 2;

    /// <summary>Robots run early and late, so a schedule is made this often even if nothing has changed.</summary>
    private const double LongestIntervalS = 30;

    /// <summary>
    /// Shunting changes who is nearest, and that could turn robots round for ever. One that has been sent elsewhere this often keeps its
    /// visit order until it has made a visit.
    /// </summary>
    private const int MostRedirections = 4;

    /// <summary>How long it is believed that a robot cannot get somewhere.</summary>
    private const double BelievedS = 300;

    private readonly Dictionary<string, Bookings> bookings = [];
    private Attempt? attempt;
    private int seed;
    private Reach? reach;
    private List<FleetRobot> reachRobots = [];
    private double reachS;

    // What the latest schedule was begun from.
    private List<(FleetRobot Robot, FleetRobotSpec Spec, bool TakesWork, bool IsJammed)> scheduledRobots = [];
    private Roadmap? scheduledMap;
    private double scheduledS = double.NegativeInfinity;
    private bool scheduledAfterSettling;
    private bool scheduledEvacuated;
    private bool isInParts;

    public void Run()
    {
        if (attempt is null && IsDue())
            attempt = Start();

        if (attempt is { Job.IsDone: true } finished)
        {
            attempt = null;
            Finish(finished);
        }

        if (book.Stuck.IsInherited && book.Open.Count == 0)
            book.Stuck.AllJudged();
    }

    private bool IsDue()
    {
        var ageS = fleet.NowS - scheduledS;
        if (book.Open.Count == 0 || ageS < ShortestIntervalS || fleet.Room.Interlock.Locked || fleet.IsSplicing)
            return false;
        var mustJudgeStuck = book.Stuck.IsInherited && fleet.HasSettled;
        var fleetChanged = scheduledMap != fleet.Map || scheduledEvacuated != fleet.IsEvacuated || !Robots().SequenceEqual(scheduledRobots);
        return book.NeedsScheduling || fleetChanged || mustJudgeStuck || isInParts || ageS >= LongestIntervalS;
    }

    private IEnumerable<(FleetRobot, FleetRobotSpec, bool, bool)> Robots() =>
        fleet.Robots.Where(robot => robot.Mobile).Select(robot => (robot, robot.Spec, robot.TakesWork, robot.IsJammed));

    private Attempt Start()
    {
        NoteMisses();
        var scope = new ScheduleScope(fleet, fleet.Map, book);
        var part = scope.Next(IsSettled, fleet.Robots.OrderBy(robot => BookingsOf(robot).ScheduledS));
        book.NeedsScheduling = false;
        scheduledRobots = [.. Robots()];
        scheduledMap = fleet.Map;
        scheduledAfterSettling = fleet.HasSettled;
        scheduledEvacuated = fleet.IsEvacuated;
        isInParts = scope.IsInParts;

        // A schedule for no robots, as just after a start, must not hold up the first real one.
        scheduledS = scheduledRobots.Count > 0 && !scope.HasMore ? fleet.NowS : fleet.NowS - ShortestIntervalS;

        seed++;
        var ownSeed = seed;
        var snapshot = new ScheduleSnapshot(fleet, scheduledMap, book, part, CurrentReach());
        var job = fleet.Planners.Start("deliveries", cancellation => snapshot.Solve(ownSeed, cancellation), fleet.Ending);
        return new Attempt(job, part, [.. part.Deliveries.Select(delivery => delivery.Revision)]);
    }

    private void NoteMisses()
    {
        foreach (var robot in fleet.Robots.Where(robot => robot.IsJammed))
        {
            if (book.AgendaOf(robot.Id) is [{ Delivers: false, Delivery: var delivery }, ..])
                delivery.MissedBy = delivery.MissedBy.Add(robot.Id);
        }
    }

    private Reach CurrentReach()
    {
        var robots = fleet.Robots.FindAll(robot => robot.Held.Count > 0);
        if (reach is null || reach.Map != fleet.Map || !robots.SequenceEqual(reachRobots))
        {
            reach = new Reach(fleet.Map);
            reachRobots = robots;
            reachS = fleet.NowS;
        }
        else if (fleet.NowS > reachS + BelievedS)
        {
            reach.ForgetFailures();
            reachS = fleet.NowS;
        }
        return reach;
    }

    private Bookings BookingsOf(FleetRobot robot)
    {
        if (!bookings.TryGetValue(robot.Id, out var own))
            bookings[robot.Id] = own = new Bookings();
        return own;
    }

    private bool IsSettled(FleetRobot robot) =>
        BookingsOf(robot) is { Redirections: >= MostRedirections } own
        && book.AgendaOf(robot.Id) is [var first, ..]
        && first == own.First
        && robot.Errand is { Urgency: Urgency.Work, Yields: false };

    private void Finish(Attempt finished)
    {
        var part = finished.Part;
        if (finished.Job.TakeAnswer() is not { } outcome)
        {
            // The planner that was abandoned may still be using it.
            reach = null;
            book.NeedsScheduling = true;
            return;
        }
        if (!part.Deliveries.Select(delivery => delivery.Revision).SequenceEqual(finished.Revisions))
        {
            fleet.Room.Log.PlanDropped("deliveries", "a load was handled or cancelled");
            book.NeedsScheduling = true;
            scheduledS = double.NegativeInfinity;
            return;
        }

        foreach (var robot in part.Robots)
            Redirect(robot, outcome.Agendas.GetValueOrDefault(robot.Id) ?? []);
        foreach (var (delivery, forecast) in outcome.Forecasts)
            Apply(forecast, delivery);
        if (scheduledAfterSettling && (part.IsWhole || book.Open.TrueForAll(delivery => double.IsFinite(delivery.ScheduledS))))
            book.Stuck.AllJudged();
        fleet.Room.Log.DeliveriesScheduled(outcome.Forecasts.Count, fleet.Setup.Method, finished.Job.TookMs);
    }

    private void Redirect(FleetRobot robot, List<Visit> scheduled)
    {
        var agenda = book.AgendaOf(robot.Id);
        var own = BookingsOf(robot);
        var before = FirstOf(agenda);
        if (before != own.First)
            own.Redirections = 0;

        Reorder(agenda, scheduled);
        own.First = FirstOf(agenda);
        own.ScheduledS = fleet.NowS;
        if (before is { } given && given.Node != own.First?.Node)
            own.Redirections++;
    }

    private static Visit? FirstOf(List<Visit> agenda) => agenda is [var first, ..] ? first : null;

    /// <summary>What a robot is doing comes first, and a load that it cannot deliver now comes last.</summary>
    private static void Reorder(List<Visit> agenda, List<Visit> scheduled)
    {
        var begun = agenda.Take(1).Where(visit => visit.Delivery.Stage is DeliveryStage.Loading or DeliveryStage.Unloading);
        var aboard = agenda.Where(visit => visit.Delivers && visit.Delivery.InCustody);
        var visits = begun.Concat(scheduled).Union(aboard).ToList();
        agenda.Clear();
        agenda.AddRange(visits);
    }

    private void Apply(DeliveryForecast forecast, Delivery delivery)
    {
        delivery.ScheduledS = fleet.NowS;
        delivery.Result = forecast.ApplyTo(delivery.Result, fleet);
        if (!forecast.NeedsPerson)
        {
            book.Stuck.Gone(delivery.Id);
            return;
        }

        var alarm = new Alarm(
            Severity.Warning,
            AlarmCodes.DeliveryStuck,
            $"{delivery.Title} cannot be delivered. {forecast.Reason}",
            "Open a lane, clear an obstacle or add a robot; or cancel the task.");
        book.Stuck.Present(delivery.Id, alarm with { TaskId = delivery.TaskId });
    }

    /// <param name="Revisions">Those of the part's deliveries, when scheduling began.</param>
    private sealed record Attempt(PlannerJob<ScheduleOutcome> Job, SchedulePart Part, int[] Revisions);

    /// <summary>What schedules have done with one robot.</summary>
    private sealed class Bookings
    {
        /// <summary>The first visit that the last one gave it.</summary>
        public Visit? First { get; set; }

        /// <summary>How often its first visit has been changed since it last made one.</summary>
        public int Redirections { get; set; }

        public double ScheduledS { get; set; } = double.NegativeInfinity;
    }
}
