using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;

namespace Swarmdeck.Fleet.Control.Deliveries;

internal sealed record DraftOutcome(Dictionary<string, List<Visit>> Agendas, Dictionary<Delivery, DeliveryForecast> Forecasts);

/// <summary>A copy of what the scheduler needs to know, taken in the control loop and solved on any thread.</summary>
internal sealed class ScheduleSnapshot
{
    /// <summary>Work released further ahead than this is not yet given to a robot.</summary>
    private const double LookaheadS = 1800;

    /// <summary>Stands for no way at all, and is beyond any battery.</summary>
    private const double NoWayM = 1e11;
    private const int RoundsPerJob = 30, MostRounds = 2000;

    private readonly Roadmap map;
    private readonly FleetSetup setup;
    private readonly double nowS;
    private readonly List<Worker> workers;
    private readonly List<Load> loads;
    private readonly List<FleetRobotSpec> roster;
    private readonly Dictionary<Delivery, DeliveryForecast> forecasts = [];

    public ScheduleSnapshot(FleetState fleet, Roadmap map, DeliveryBook book, IEnumerable<Delivery> deliveries)
    {
        this.map = map;
        setup = fleet.Setup;
        nowS = fleet.NowS;
        roster = fleet.Robots.ConvertAll(robot => robot.Spec);
        workers = [.. fleet.Robots.Where(robot => robot.Mobile).Select(robot => new Worker(
            robot.Spec, robot.Node, robot.SecondsPerM,
            (robot.Held.Count - 1) * map.SeparationM * robot.SecondsPerM + (robot.Errand?.Urgency == Urgency.Handling
                ? robot.Spec.HandlingS
                : 0),
            (robot.Report!.Value.BatteryPercent - setup.Settings.ReservePercent) / robot.DrainPercentPerS,
            robot.Engagements.Count == 0, [.. book.AgendaOf(robot.Id)]))];
        loads = [.. deliveries.Where(one => one.Stage != DeliveryStage.Unloading).Select(one => new Load(
            one, one.Request, one.Result, one.PickupNode, one.DeliveryNode, one.ReleaseS, one.ProcessedS, one.NeedsProcessing))];
    }

    public DraftOutcome Solve(int seed, CancellationToken cancellation)
    {
        var chosen = Choose();
        var problem = Pose(chosen);
        var rounds = Math.Min(MostRounds, RoundsPerJob * chosen.Count(load => load.Carrier is null) + chosen.Count);
        var schedule = Scheduler.Solve(problem, setup.Method, new PlanningBudget(seed, Cancellation: cancellation), rounds);
        var explainer = new Explainer(schedule, workers.ConvertAll(worker => worker.Spec.Id));
        foreach (var (job, load) in chosen.Index())
        {
            var tour = schedule.TourOf[job];
            forecasts[load.Delivery] = new DeliveryForecast(explainer.Explain(job), tour is null ? null : workers[tour.Index].Spec.Id,
                TimeOf(2 * job), TimeOf(2 * job + 1));

            double? TimeOf(int stop) => tour is not null && Array.IndexOf(tour.Stops, stop) is >= 0 and var at
                ? Math.Round(nowS + tour.Calls[at + 1].BeginsS + tour.Calls[at + 1].ServiceS, 1)
                : null;
        }

        var agendas = schedule.Tours.ToDictionary(
            tour => workers[tour.Index].Spec.Id, tour =>
                tour.Stops.Select(stop => new Visit(chosen[stop / 2].Delivery, stop % 2 == 1)).ToList());
        return new DraftOutcome(agendas, forecasts);
    }

    private static bool Suits(FleetRobotSpec robot, DeliveryRequest request) => request.Load <= robot.Capacity
        && request.Capabilities.All(robot.Capabilities.Contains);

    /// <summary>The loads aboard, and the most urgent of those that can be fetched. The others are told why not.</summary>
    private List<Load> Choose()
    {
        var chosen = new List<Load>();
        var room = Math.Clamp(10 * workers.Count, 60, 200);
        var aboard = loads.Where(load => load.Carrier is not null).OrderBy(load => load.Result.PickupS);
        var waiting = loads.Where(load => load.Carrier is null)
            .OrderBy(load => (load.ReleaseS > nowS, -load.Request.Priority, load.Result.DeadlineS ?? double.MaxValue));
        foreach (var load in aboard.Concat(waiting))
        {
            var refusal = load.Carrier is not null ? WhyNotDelivered(load)
                : room <= 0 ? new DeliveryForecast("It waits behind more urgent deliveries, and is scheduled as they are done.")
                : WhyNotFetched(load);
            if (refusal is not null)
            {
                forecasts[load.Delivery] = refusal;
                continue;
            }

            chosen.Add(load);
            room -= load.Carrier is null ? 1 : 0;
        }

        return chosen;
    }

    private DeliveryForecast? WhyNotDelivered(Load load) => workers.Find(worker => worker.Spec.Id == load.Carrier) is not { } carrier
        ? new DeliveryForecast($"It is aboard {load.Carrier}, which cannot move.")
        : Leads(carrier.Node, load.To)
            ? null
            : new DeliveryForecast($"It is aboard {load.Carrier}, which has no open way to the delivery.") { NeedsPerson = true };

    private DeliveryForecast? WhyNotFetched(Load load)
    {
        if (load.ReleaseS > nowS + LookaheadS)
            return new DeliveryForecast($"It is scheduled {LookaheadS / 60:0} minutes before its release.");
        if (!Leads(load.From, load.To))
            return new DeliveryForecast("No open way leads from the pickup to the delivery.") { NeedsPerson = true };
        if (roster.Count > 0 && !roster.Exists(robot => Suits(robot, load.Request)))
        {
            var needs = load.Request.Capabilities.Count > 0
                ? $" and has the capabilities {string.Join(", ", load.Request.Capabilities)}"
                : "";
            return new DeliveryForecast($"No robot in the fleet can carry a load of {load.Request.Load}{needs}.") { NeedsPerson = true };
        }

        var suited = workers.FindAll(worker => worker.TakesWork && Suits(worker.Spec, load.Request));
        if (suited.Count == 0)
            return new DeliveryForecast("Every robot that could do it is charging, otherwise engaged or out of service.");
        if (!suited.Exists(worker => Leads(worker.Node, load.From)))
            return new DeliveryForecast("No open way leads a robot to the pickup.") { NeedsPerson = true };

        var leastM = map.MetresTo(load.To!.Value)[load.From!.Value] + ToChargerM(load.To.Value);
        return roster.Exists(robot => Suits(robot, load.Request)
            && leastM / robot.SpeedMPerS + load.Request.ProcessingS < robot.EnduranceS * (1 - setup.Settings.ReservePercent / 100))
            ? null
            : new DeliveryForecast("Even on a full battery, no robot could do it and then reach a charger.") { NeedsPerson = true };
    }

    private bool Leads(int? from, int? to) => from is { } start && to is { } goal && double.IsFinite(map.MetresTo(goal)[start]);

    private double ToChargerM(int node) =>
        Math.Min(NoWayM, setup.NodesOf(SitePlaceRole.Charger).Select(charger => map.MetresTo(charger)[node]).DefaultIfEmpty().Min());

    /// <summary>
    /// Times are from now. The last place stands for whichever charger is nearest, and a battery is the time by which to be there.
    /// </summary>
    private ScheduleProblem Pose(List<Load> chosen)
    {
        List<int> stops = [.. chosen.SelectMany(load => new[] { load.Carrier is null ? load.From!.Value : load.To!.Value, load.To!.Value })
            .Distinct()];
        List<int> places = [.. stops, .. workers.Select(worker => worker.Node)];
        var tables = stops.ConvertAll(map.MetresTo);
        double[][] distances =
        [
            .. places.Select(from =>
                (double[])[.. tables.Select(table => Math.Min(NoWayM, table[from])), .. new double[workers.Count], ToChargerM(from)]),
            new double[places.Count + 1],
        ];

        var handlingS = workers.Select(worker => worker.Spec.HandlingS).DefaultIfEmpty().Max();
        var jobs = chosen.Select(load => new Job(
            new JobEnd(stops.IndexOf((load.Carrier is null ? load.From : load.To)!.Value), load.ReleaseS - nowS,
                double.PositiveInfinity, handlingS),
            new JobEnd(stops.IndexOf(load.To!.Value), 0, load.Result.DeadlineS - nowS - handlingS ?? double.PositiveInfinity, handlingS),
            load.Request.Load)
        {
            Priority = load.Request.Priority,
            ProcessingS = Math.Max(0, load.Request.ProcessingS - load.ProcessedS),
            LengthUnknown = load.Request.ProcessingUnknown && load.Unprocessed,
            Carrier = workers.FindIndex(worker => worker.Spec.Id == load.Carrier),
            Able = [.. workers.Select(worker => worker.TakesWork && Suits(worker.Spec, load.Request))],
        }).ToArray();

        var numbers = chosen.Index().ToDictionary(one => one.Item.Delivery, one => one.Index);
        var vehicles = workers.Select((worker, index) => new Vehicle(stops.Count + index, places.Count, worker.ReadyS, worker.RangeS,
            worker.Spec.Capacity - loads.Where(load => load.Carrier == worker.Spec.Id && !numbers.ContainsKey(load.Delivery))
                .Sum(load => load.Request.Load))
        {
            SecondsPerM = worker.SecondsPerM,
            Processors = worker.Spec.Processors,
            Aboard = [.. Enumerable.Range(0, jobs.Length).Where(job => jobs[job].Carrier == index)],
        });
        return new ScheduleProblem(jobs, [.. vehicles], distances, [.. setup.Settings.Criteria]) { Orders = [.. workers.Select(OrderOf)] };

        int[] OrderOf(Worker worker, int index) =>
        [
            .. worker.Agenda.Where(visit => numbers.TryGetValue(visit.Delivery, out var job)
                    && (jobs[job].Carrier == Job.NoCarrier ? jobs[job].Able![index] : visit.Delivers))
                .Select(visit => 2 * numbers[visit.Delivery] + (visit.Delivers ? 1 : 0)),
        ];
    }

    /// <param name="RangeS">How long it can work before it is down to its reserve.</param>
    private sealed record Worker(FleetRobotSpec Spec, int Node, double SecondsPerM, double ReadyS, double RangeS, bool TakesWork,
        Visit[] Agenda);

    private sealed record Load(
        Delivery Delivery, DeliveryRequest Request, DeliveryResult Result, int? From, int? To, double ReleaseS, double ProcessedS,
            bool Unprocessed)
    {
        public string? Carrier => Result.Stage == DeliveryStage.Waiting ? null : Result.RobotId;
    }
}
