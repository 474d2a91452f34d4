using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Poses a live fleet as a <see cref="ScheduleProblem"/>, with times counted from now. Its places are the loads' nodes, then each robot's
/// own, then one that stands for whichever charger is nearest. Every tour ends there, and a battery is the time by which to be there.
/// </summary>
internal sealed class ScheduleProblemBuilder
{
    private readonly ScheduleSnapshot fleet;
    private readonly List<LoadSnapshot> loads;
    private readonly List<int> stopNodes;
    private readonly Dictionary<Delivery, int> jobNumbers;
    private readonly Job[] jobs;

    /// <param name="loads">Each becomes the job of its index.</param>
    public ScheduleProblemBuilder(ScheduleSnapshot fleet, List<LoadSnapshot> loads)
    {
        this.fleet = fleet;
        this.loads = loads;
        stopNodes = [.. loads.SelectMany(load => new[] { FirstNodeOf(load), load.DeliveryNode!.Value }).Distinct()];
        jobNumbers = loads.Index().ToDictionary(one => one.Item.Delivery, one => one.Index);

        // A job has one service time whoever does it, so it gets the slowest robot's.
        var handlingS = fleet.Robots.Select(robot => robot.Spec.HandlingS).DefaultIfEmpty().Max();
        jobs = [.. loads.Select(load => JobOf(load, handlingS))];
    }

    private int ChargerPlace => stopNodes.Count + fleet.Robots.Count;

    public ScheduleProblem Build()
    {
        var distances = fleet.Robots.Select(robot => robot.Network).Append(fleet.Map.Whole).Distinct().ToDictionary(one => one, Distances);
        var vehicles = fleet.Robots.Select((robot, index) => VehicleOf(robot, index) with { Distances = distances[robot.Network] });
        return new ScheduleProblem(jobs, [.. vehicles], distances[fleet.Map.Whole], [.. fleet.Setup.Settings.Criteria])
        {
            Orders = [.. fleet.Robots.Select(OrderInForce)],
        };
    }

    /// <summary>A load that is aboard is never fetched, so its pickup needs no place of its own.</summary>
    private static int FirstNodeOf(LoadSnapshot load) => (load.CarrierId is null ? load.PickupNode : load.DeliveryNode)!.Value;

    private Job JobOf(LoadSnapshot load, double handlingS)
    {
        var beginByS = load.Result.DeadlineS - fleet.NowS - handlingS ?? double.PositiveInfinity;
        var pickup = new JobEnd(stopNodes.IndexOf(FirstNodeOf(load)), load.ReleaseS - fleet.NowS, double.PositiveInfinity, handlingS);
        var delivery = new JobEnd(stopNodes.IndexOf(load.DeliveryNode!.Value), OpensS: 0, beginByS, handlingS);
        return new Job(pickup, delivery, load.Request.Load)
        {
            Priority = load.Request.Priority,
            ProcessingS = Math.Max(0, load.Request.ProcessingS - load.ProcessedS),
            LengthUnknown = load.Request.ProcessingUnknown && load.NeedsProcessing,
            Carrier = fleet.Robots.FindIndex(robot => robot.Spec.Id == load.CarrierId),
            Able = [.. fleet.Robots.Select(robot => robot.CanTake(load))],
        };
    }

    private Vehicle VehicleOf(RobotSnapshot robot, int index)
    {
        // A load that it cannot deliver now is no job, but still takes up room.
        var undeliverable = fleet.Loads.Where(load => load.CarrierId == robot.Spec.Id && !jobNumbers.ContainsKey(load.Delivery));
        var capacity = robot.Spec.Capacity - undeliverable.Sum(load => load.Request.Load);
        return new Vehicle(Start: stopNodes.Count + index, End: ChargerPlace, robot.ReadyS, BackByS: robot.RangeS, capacity)
        {
            SecondsPerM = robot.SecondsPerM,
            Processors = robot.Spec.Processors,
            Aboard = [.. Enumerable.Range(0, loads.Count).Where(job => jobs[job].Carrier == index)],
        };
    }

    /// <summary>No tour goes to a robot's start or on from the charger, so those distances stay 0.</summary>
    private double[][] Distances(Network network)
    {
        var tables = stopNodes.ConvertAll(network.MetresTo);
        var rows = new List<double[]>();
        foreach (var from in stopNodes.Concat(fleet.Robots.Select(robot => robot.Node)))
        {
            var row = new double[ChargerPlace + 1];
            for (var to = 0; to < tables.Count; to++)
                row[to] = Math.Min(ScheduleSnapshot.NoWayM, tables[to][from]);
            row[ChargerPlace] = fleet.ToChargerM(network, from);
            rows.Add(row);
        }
        return [.. rows, new double[ChargerPlace + 1]];
    }

    /// <summary>The stops of a robot's agenda that it may still make.</summary>
    private int[] OrderInForce(RobotSnapshot robot, int index)
    {
        var stops = new List<int>();
        foreach (var visit in robot.Agenda)
        {
            if (!jobNumbers.TryGetValue(visit.Delivery, out var job))
                continue;
            var stillHolds = jobs[job].IsAboard ? visit.Delivers : jobs[job].Able![index];
            if (stillHolds)
                stops.Add(visit.Delivers ? Stop.Delivery(job) : Stop.Pickup(job));
        }
        return [.. stops];
    }
}
