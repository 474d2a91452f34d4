using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Shares out all that has not been picked up, whenever tasks, robots or the map change, and now and then besides.</summary>
internal sealed class Scheduling(FleetState fleet, DeliveryBook book) : IPhase
{
    private const double SoonestS = 2, LatestS = 30;

    private (Task<DraftOutcome> Outcome, int Revision)? planning;
    private List<(FleetRobot, bool)> roster = [];
    private Roadmap? map;
    private double plannedS = double.NegativeInfinity;
    private int seed;

    public void Run()
    {
        if (planning is null && book.Open.Count > 0 && fleet.NowS - plannedS >= SoonestS && !fleet.Room.Interlock.Locked)
        {
            List<(FleetRobot, bool)> now =
                [.. fleet.Robots.Where(robot => robot.Mobile).Select(robot => (robot, robot.Engagements.Count == 0))];
            if (book.Stale || map != fleet.Map || fleet.NowS - plannedS >= LatestS || !now.SequenceEqual(roster))
            {
                book.Stale = false;
                map = fleet.Map;
                roster = now;
                plannedS = now.Count > 0 ? fleet.NowS : fleet.NowS - SoonestS;
                var draft = new ScheduleSnapshot(fleet, map, book, book.Open);
                var round = ++seed;
                planning = (fleet.Think(() => draft.Solve(round, fleet.Shutdown)), book.Revision);
            }
        }

        if (planning is not ({ IsCompleted: true } outcome, var revision))
            return;
        planning = null;
        if (revision == book.Revision)
        {
            Adopt(outcome.GetAwaiter().GetResult());
        }
        else
        {
            book.Stale = true;
            plannedS = double.NegativeInfinity;
        }
    }

    private void Adopt(DraftOutcome outcome)
    {
        foreach (var robot in fleet.Robots)
        {
            // What a robot is doing comes first, and a load that it cannot deliver now comes last.
            var agenda = book.AgendaOf(robot.Id);
            List<Visit> begun = [.. agenda.Take(1)
                .Where(visit => visit.Delivery.Stage is DeliveryStage.Loading or DeliveryStage.Unloading)];
            List<Visit> visits = [.. begun.Concat(outcome.Agendas.GetValueOrDefault(robot.Id) ?? [])
                .Union(agenda.Where(visit => visit.Delivers && visit.Delivery.InCustody))];
            agenda.Clear();
            agenda.AddRange(visits);
        }

        foreach (var (delivery, forecast) in outcome.Forecasts)
        {
            delivery.Result = forecast.ApplyTo(delivery.Result, fleet);
            fleet.Watch(forecast.NeedsPerson, "deliveryStuck", delivery.Id, code => new Alarm(Severity.Warning, code,
                $"{delivery.Title} cannot be delivered. {forecast.Reason}",
                    "Open a lane, clear an obstacle or add a robot; or cancel the task.")
            {
                TaskId = delivery.Order?.Task.Info.Id,
            });
        }
    }
}
