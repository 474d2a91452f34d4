using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Shares out all that has not been picked up, whenever tasks, robots or the map change, and now and then besides.</summary>
internal sealed class Scheduling(FleetState fleet, DeliveryBook book) : IPhase
{
    /// <summary>A burst of changes is gathered into one schedule in this time.</summary>
    private const double ShortestIntervalS = 2;

    /// <summary>Robots run early and late, so a schedule is made this often even if nothing has changed.</summary>
    private const double LongestIntervalS = 30;

    private PlannerJob<ScheduleOutcome>? job;
    private int seed;

    // What the latest schedule was begun from.
    private List<(FleetRobot Robot, bool TakesWork)> scheduledRobots = [];
    private Roadmap? scheduledMap;
    private int scheduledRevision;
    private double scheduledS = double.NegativeInfinity;
    private bool scheduledAfterSettling;

    public void Run()
    {
        if (job is null && IsDue())
            Start();

        if (job is { IsDone: true } finished)
        {
            job = null;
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
        var fleetChanged = scheduledMap != fleet.Map || !Robots().SequenceEqual(scheduledRobots);
        return book.NeedsScheduling || fleetChanged || mustJudgeStuck || ageS >= LongestIntervalS;
    }

    private IEnumerable<(FleetRobot, bool)> Robots() => fleet.Robots.Where(robot => robot.Mobile).Select(robot => (robot, robot.TakesWork));

    private void Start()
    {
        book.NeedsScheduling = false;
        scheduledRobots = [.. Robots()];
        scheduledMap = fleet.Map;
        scheduledRevision = book.Revision;
        scheduledAfterSettling = fleet.HasSettled;

        // A schedule for no robots, as just after a start, must not hold up the first real one.
        scheduledS = scheduledRobots.Count > 0 ? fleet.NowS : fleet.NowS - ShortestIntervalS;

        seed++;
        var ownSeed = seed;
        var snapshot = new ScheduleSnapshot(fleet, scheduledMap, book, book.Open);
        job = fleet.Planners.Start("deliveries", cancellation => snapshot.Solve(ownSeed, cancellation), fleet.Ending);
    }

    private void Finish(PlannerJob<ScheduleOutcome> finished)
    {
        if (finished.TakeAnswer() is not { } outcome)
        {
            book.NeedsScheduling = true;
            return;
        }
        if (scheduledRevision != book.Revision)
        {
            fleet.Room.Log.PlanDropped("deliveries", "a load was handled or cancelled");
            book.NeedsScheduling = true;
            scheduledS = double.NegativeInfinity;
            return;
        }

        foreach (var robot in fleet.Robots)
            Reorder(book.AgendaOf(robot.Id), outcome.Agendas.GetValueOrDefault(robot.Id) ?? []);
        foreach (var (delivery, forecast) in outcome.Forecasts)
            Apply(forecast, delivery);
        if (scheduledAfterSettling)
            book.Stuck.AllJudged();
        fleet.Room.Log.DeliveriesScheduled(outcome.Forecasts.Count, fleet.Setup.Method, finished.TookMs);
    }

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
}
