using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Each robot's new visit order, by its id, and what is expected for each delivery.</summary>
internal sealed record ScheduleOutcome(Dictionary<string, List<Visit>> Agendas, Dictionary<Delivery, DeliveryForecast> Forecasts);

/// <summary>A robot that can move, as the scheduler needs to know it.</summary>
/// <param name="ReadyS">How long until it is at <paramref name="Node"/> and free to go on.</param>
/// <param name="RangeS">How long it can work before it is down to its reserve.</param>
internal sealed record RobotSnapshot(
    FleetRobotSpec Spec, int Node, double SecondsPerM, double ReadyS, double RangeS, bool TakesWork, Visit[] Agenda)
{
    public RobotAbilities Abilities { get; init; } = RobotAbilities.All;

    public required Network Network { get; init; }

    public bool IsJammed { get; init; }

    public bool CanTake(LoadSnapshot load) =>
        TakesWork && load.Suits(Spec, Abilities) && !load.Barred.Contains(Spec.Id) && load.CanBeCarriedOn(Network);
}

/// <summary>Any robot of the fleet, whether or not it can move now.</summary>
/// <param name="Node">Null until it has been found.</param>
internal readonly record struct FleetMember(FleetRobotSpec Spec, RobotAbilities Abilities, bool IsInService, int? Node)
{
    public static FleetMember Of(FleetRobot robot) =>
        new(robot.Spec, robot.Abilities, robot is { HaltedFor: null, IsOffMap: false }, robot.Held.Count > 0 ? robot.Node : null);

    public bool MayGetTo(int? goal, Roadmap map) => IsInService && (Node is null || map.NetworkOf(Spec).Leads(Node, goal));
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

    public int Revision { get; } = delivery.Revision;

    public IReadOnlySet<string> RefusedBy { get; } = delivery.RefusedBy;

    public IReadOnlySet<string> MissedBy { get; } = delivery.MissedBy;

    /// <summary>The robots that suit it, but are not to have it in this schedule.</summary>
    public HashSet<string> Barred { get; } = [];

    /// <summary>The robot that has it, or is picking it up.</summary>
    public string? CarrierId => Result.Stage == DeliveryStage.Waiting ? null : Result.RobotId;

    public bool Suits(FleetRobotSpec robot, RobotAbilities abilities) =>
        (Request.RobotId ?? robot.Id) == robot.Id
        && Request.Load <= robot.Capacity
        && Request.Capabilities.All(robot.Capabilities.Contains)
        && abilities.Handles(Request.LoadType)
        && !RefusedBy.Contains(robot.Id);

    public bool CanBeCarriedOn(Network network) => network.Leads(PickupNode, DeliveryNode);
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
    private const int MostRoundsForPart = 150;

    private readonly Reach reach;
    private readonly List<(string Id, int Node, TrafficGraph Graph)> crowd;
    private readonly bool isPart;
    private readonly int[] chargers;
    private readonly Dictionary<(Network Network, int Node), double> toChargerM = [];

    public ScheduleSnapshot(FleetState fleet, Roadmap map, DeliveryBook book, SchedulePart part, Reach reach)
    {
        this.reach = reach;
        crowd = [.. fleet.Robots.Where(robot => robot.Held.Count > 0).Select(one => (one.Id, one.Node, map.NetworkOf(one.Spec).Graph))];
        isPart = part.Robots.Count < fleet.Robots.Count / 2;
        chargers = [.. fleet.Setup.NodesOf(SitePlaceRole.Charger)];
        Map = map;
        Setup = fleet.Setup;
        NowS = fleet.NowS;
        IsEvacuated = fleet.IsEvacuated;
        WholeFleet = fleet.Robots.ConvertAll(FleetMember.Of);
        Robots = [.. part.Robots.Where(robot => robot.Mobile).Select(robot => SnapshotOf(robot, book))];
        Loads = [.. part.Deliveries.Where(one => one.Stage != DeliveryStage.Unloading).Select(one => new LoadSnapshot(one))];
    }

    public bool IsEvacuated { get; }

    public Roadmap Map { get; }

    public FleetSetup Setup { get; }

    public double NowS { get; }

    public List<FleetMember> WholeFleet { get; }

    public List<RobotSnapshot> Robots { get; }

    public List<LoadSnapshot> Loads { get; }

    /// <summary>From a node to the nearest charger; 0 on a site that has none for such a robot.</summary>
    public double ToChargerM(Network network, int node)
    {
        if (!toChargerM.TryGetValue((network, node), out var metres))
        {
            var toEachM = chargers.Where(network.Has).Select(charger => network.MetresTo(charger)[node]);
            metres = Math.Min(NoWayM, toEachM.DefaultIfEmpty().Min());
            toChargerM.Add((network, node), metres);
        }
        return metres;
    }

    /// <summary>Whether a robot can get past the others to both ends of a load. Where a way is simply missing, it says yes.</summary>
    public bool GetsThrough(RobotSnapshot robot, LoadSnapshot load, CancellationToken cancellation) =>
        new[] { load.PickupNode, load.DeliveryNode }.OfType<int>().All(node =>
            !robot.Network.Leads(robot.Node, node) || reach.Has(robot.Spec.Id, node, crowd, cancellation));

    public static int RoundsFor(int loads, int waitingLoads, bool isPart) =>
        Math.Min(isPart ? MostRoundsForPart : MostRounds, RoundsPerWaitingLoad * waitingLoads + loads);

    /// <summary>On most sites every robot gets everywhere, so at first only the chosen ones are checked.</summary>
    public ScheduleOutcome Solve(int seed, CancellationToken cancellation)
    {
        var checksAll = reach.IsTight;
        var outcome = Solve(seed, checksAll, cancellation);
        if (checksAll)
            return outcome;

        var robots = Robots.ToDictionary(robot => robot.Spec.Id);
        var allGetThrough = Loads.TrueForAll(load =>
            load.CarrierId is not null
            || outcome.Forecasts[load.Delivery].RobotId is not { } robotId
            || GetsThrough(robots[robotId], load, cancellation));
        return allGetThrough ? outcome : Solve(seed, checksAll: true, cancellation);
    }

    private ScheduleOutcome Solve(int seed, bool checksAll, CancellationToken cancellation)
    {
        var (loads, forecasts) = new LoadScreening(this, checksAll, cancellation).Choose();
        var problem = new ScheduleProblemBuilder(this, loads).Build();
        var rounds = RoundsFor(loads.Count, loads.Count(load => load.CarrierId is null), isPart);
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
        var network = Map.NetworkOf(robot.Spec);
        var drivingS = robot.HeldSteps.Skip(1).Sum(step => network.Graph.StepsOf(step.From, step.To)) * Map.SeparationM * robot.SecondsPerM;
        var handlingS = robot.Errand?.Urgency == Urgency.Handling ? robot.Spec.HandlingS : 0;
        var rangeS = (robot.BatteryPercent - Setup.Settings.ReservePercent) / robot.DrainPercentPerS;
        return new RobotSnapshot(
            robot.Spec, robot.Node, robot.SecondsPerM, drivingS + handlingS, rangeS, robot.TakesWork, [.. book.AgendaOf(robot.Id)])
        {
            Abilities = robot.Abilities,
            Network = network,
            IsJammed = robot.IsJammed,
        };
    }

    private DeliveryForecast ForecastOf(int job, Tour? tour, string reason) => tour switch
    {
        null => new(reason),
        _ when IsEvacuated => new("Every robot has been ordered to park. It goes on when that order is cancelled.", IdOf(tour)),
        _ when Robots[tour.Index].IsJammed => new($"{IdOf(tour)} is making no progress, so no time can be promised.", IdOf(tour)),
        _ => new(reason, IdOf(tour), DoneAtS(tour, Stop.Pickup(job)), DoneAtS(tour, Stop.Delivery(job))),
    };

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
