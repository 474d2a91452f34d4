using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Each robot's new visit order, by its id, and what is expected for each delivery.</summary>
internal sealed record ScheduleOutcome(Dictionary<string, List<Visit>> Agendas, Dictionary<Delivery, DeliveryForecast> Forecasts);

/// <summary>A robot that can move, as the scheduler needs to know it.</summary>
/// <param name="ReadyS">How long until it is at <paramref name="Node"/> and free to go on.</param>
/// <param name="RangeS">How long it can work before it is down to its reserve.</param>
internal sealed record RobotSnapshot(
    FleetRobotSpec Spec, int Node, double SecondsPerM, double ReadyS, double RangeS, bool TakesWork, Visit[] Agenda)
{
    public bool CanTake(LoadSnapshot load) => TakesWork && load.Suits(Spec);
}

/// <summary>A delivery as it stands. <see cref="Delivery"/> is only its key, since the control loop goes on changing that.</summary>
internal sealed class LoadSnapshot(Delivery delivery)
{
    public Delivery Delivery => delivery;

    public DeliveryRequest Request { get; } = delivery.Request;

    public DeliveryResult Result { get; } = delivery.Result;

    public int? PickupNode { get; } = delivery.PickupNode;

    public int? DeliveryNode { get; } = delivery.DeliveryNode;

    public double ReleaseS { get; } = delivery.ReleaseS;

    public double ProcessedS { get; } = delivery.ProcessedS;

    public bool NeedsProcessing { get; } = delivery.NeedsProcessing;

    /// <summary>The robot that has it, or is picking it up.</summary>
    public string? CarrierId => Result.Stage == DeliveryStage.Waiting ? null : Result.RobotId;

    public bool Suits(FleetRobotSpec robot) => Request.Load <= robot.Capacity && Request.Capabilities.All(robot.Capabilities.Contains);
}

/// <summary>
/// A copy of what the scheduler needs to know, taken in the control loop and solved on any thread. Solving has four steps:
/// <see cref="LoadScreening"/> chooses the loads, <see cref="ScheduleProblemBuilder"/> poses them, the <see cref="Scheduler"/> orders
/// them, and its tours are read back as visits and forecasts.
/// </summary>
internal sealed class ScheduleSnapshot
{
    /// <summary>Stands for no way at all, and is beyond any battery.</summary>
    public const double NoWayM = 1e11;

    // Rounds of search trade a better schedule against one that is out of date when it comes.
    private const int RoundsPerWaitingLoad = 30;
    private const int MostRounds = 2000;

    public ScheduleSnapshot(FleetState fleet, Roadmap map, DeliveryBook book, IEnumerable<Delivery> deliveries)
    {
        Map = map;
        Setup = fleet.Setup;
        NowS = fleet.NowS;
        WholeFleet = fleet.Robots.ConvertAll(robot => robot.Spec);
        Robots = [.. fleet.Robots.Where(robot => robot.Mobile).Select(robot => SnapshotOf(robot, book))];
        Loads = [.. deliveries.Where(one => one.Stage != DeliveryStage.Unloading).Select(one => new LoadSnapshot(one))];
    }

    public Roadmap Map { get; }

    public FleetSetup Setup { get; }

    public double NowS { get; }

    /// <summary>With the robots that cannot move now.</summary>
    public List<FleetRobotSpec> WholeFleet { get; }

    public List<RobotSnapshot> Robots { get; }

    public List<LoadSnapshot> Loads { get; }

    /// <summary>From a node to the nearest charger; 0 on a site that has none.</summary>
    public double ToChargerM(int node)
    {
        var distancesM = Setup.NodesOf(SitePlaceRole.Charger).Select(charger => Map.MetresTo(charger)[node]);
        return Math.Min(NoWayM, distancesM.DefaultIfEmpty().Min());
    }

    public ScheduleOutcome Solve(int seed, CancellationToken cancellation)
    {
        var (loads, forecasts) = new LoadScreening(this).Choose();
        var problem = new ScheduleProblemBuilder(this, loads).Build();
        var rounds = Math.Min(MostRounds, RoundsPerWaitingLoad * loads.Count(load => load.CarrierId is null) + loads.Count);
        var schedule = Scheduler.Solve(problem, Setup.Method, new PlanningBudget(seed, Cancellation: cancellation), rounds);

        var explainer = new Explainer(schedule, Robots.ConvertAll(robot => robot.Spec.Id));
        foreach (var (job, load) in loads.Index())
            forecasts[load.Delivery] = ForecastOf(job, schedule.TourOf[job], explainer.Explain(job));

        var agendas = schedule.Tours.ToDictionary(IdOf, tour => tour.Stops.Select(VisitAt).ToList());
        return new ScheduleOutcome(agendas, forecasts);

        Visit VisitAt(int stop) => new(loads[Stop.JobOf(stop)].Delivery, Stop.IsDelivery(stop));
    }

    private RobotSnapshot SnapshotOf(FleetRobot robot, DeliveryBook book)
    {
        var drivingS = (robot.Held.Count - 1) * Map.SeparationM * robot.SecondsPerM;
        var handlingS = robot.Errand?.Urgency == Urgency.Handling ? robot.Spec.HandlingS : 0;
        var rangeS = (robot.BatteryPercent - Setup.Settings.ReservePercent) / robot.DrainPercentPerS;
        return new RobotSnapshot(
            robot.Spec, robot.Node, robot.SecondsPerM, drivingS + handlingS, rangeS, robot.TakesWork, [.. book.AgendaOf(robot.Id)]);
    }

    private DeliveryForecast ForecastOf(int job, Tour? tour, string reason) => tour is null
        ? new DeliveryForecast(reason)
        : new DeliveryForecast(reason, IdOf(tour), DoneAtS(tour, Stop.Pickup(job)), DoneAtS(tour, Stop.Delivery(job)));

    /// <summary>On the site's clock; null for the pickup of a load that is aboard.</summary>
    private double? DoneAtS(Tour tour, int stop)
    {
        var position = Array.IndexOf(tour.Stops, stop);
        if (position < 0)
            return null;

        var call = tour.Calls[position + 1];
        return Math.Round(NowS + call.BeginsS + call.ServiceS, 1);
    }

    private string IdOf(Tour tour) => Robots[tour.Index].Spec.Id;
}
