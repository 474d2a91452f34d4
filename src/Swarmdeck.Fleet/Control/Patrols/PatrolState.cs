using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>The open patrols, and what they need to know about the fleet that they draw on.</summary>
internal sealed class PatrolState(FleetState fleet, DeliveryBook deliveries)
{
    /// <summary>A helper that got stuck is not called on again for this long.</summary>
    private const double BenchS = 30;

    private readonly Dictionary<string, (Vec2 PositionM, double SinceS)> still = [];
    private readonly Dictionary<string, double> benchedUntilS = [];
    private PatrolMap? terrain;

    public List<Patrol> Patrols { get; } = [];

    public GaitLog Gaits { get; } = new(fleet);

    public IReadOnlyList<int> Chargers { get; } = [.. fleet.Setup.NodesOf(SitePlaceRole.Charger).Distinct()];

    public PatrolMap PatrolMap =>
        terrain?.Roads == fleet.Map ? terrain : terrain = new PatrolMap(fleet.Map, Chargers, fleet.Setup.Settings.ReservePercent);

    /// <summary>The nodes of robots that cannot move.</summary>
    public List<int> Blocked => [.. fleet.Robots.Where(robot => !robot.Mobile).SelectMany(robot => robot.Footprint)];

    /// <summary>The robots that neither work on a patrol nor are promised to one.</summary>
    public List<FleetRobot> Spares => [.. fleet.Robots
        .Where(robot => robot is { Mobile: true, Report: not null } && fleet.NowS >= benchedUntilS.GetValueOrDefault(robot.Id))
        .Except(Patrols.SelectMany(patrol => new[] { patrol.Worker, patrol.Dispatched || !patrol.IsBest ? patrol.Helper : null })
            .OfType<FleetRobot>())];

    public static double Battery(FleetRobot robot) => robot.Report?.BatteryPercent ?? 0;

    public void Observe()
    {
        foreach (var robot in fleet.Robots)
        {
            // To wait for anything but another robot, such as an operator, is not to be stuck.
            var excused = robot is { Mobile: true, WaitingFor: { } cause } && fleet.Find(cause) is null;
            var movedM = still.TryGetValue(robot.Id, out var last) ? robot.Report?.PositionM.DistanceTo(last.PositionM) : double.MaxValue;
            if (excused || movedM > fleet.Map.RadiusM)
                Stir(robot);
        }
    }

    /// <summary>Starts the count of how long a robot has stood still.</summary>
    public void Stir(FleetRobot robot) => still[robot.Id] = (robot.Report?.PositionM ?? default, fleet.NowS);

    public double StillForS(FleetRobot robot) => still.TryGetValue(robot.Id, out var last) ? fleet.NowS - last.SinceS : 0;

    public void Bench(FleetRobot robot) => benchedUntilS[robot.Id] = fleet.NowS + BenchS;

    public bool HasDeliveries(FleetRobot robot) => deliveries.AgendaOf(robot.Id).Count > 0;

    /// <summary>The last delivery that a robot must make before it can help; others are given away once it is engaged.</summary>
    public Visit? LastLoadOf(FleetRobot robot) =>
        deliveries.AgendaOf(robot.Id).Where(visit => visit.Delivery.InCustody).Cast<Visit?>().LastOrDefault();

    public Gait GaitOf(Patrol patrol, FleetRobot robot) => patrol.IsBest ? Gaits.Learned(robot) : GaitLog.Nominal(robot);

    public double ThresholdPercent(Patrol patrol, FleetRobot robot, int node) =>
        patrol.IsBest ? PatrolMap.ThresholdPercent(node, GaitOf(patrol, robot)) : PatrolMap.StaticThresholdPercent(GaitOf(patrol, robot));

    /// <summary>The worker at the end of the way that it has been given.</summary>
    public PathStep NextStep(Patrol patrol, FleetRobot worker, Gait gait)
    {
        var metres = 0.0;
        var at = worker.Report!.Value.PositionM;
        foreach (var node in worker.Held.Skip(1))
        {
            metres = metres + at.DistanceTo(fleet.Map.Points[node]);
            at = fleet.Map.Points[node];
        }
        var seconds = metres * gait.SecondsPerM;
        return new PathStep(patrol.Aimed, worker.Node, fleet.NowS + seconds, Battery(worker) - seconds * gait.DrainPercentPerS);
    }

    /// <summary>A meeting at once, for work that waits. The helper comes up on its own side.</summary>
    public Meeting Call(Patrol patrol, FleetRobot? helper)
    {
        var node = patrol.Stop ?? patrol.Place;
        var beside = PatrolMap.Beside(node, [.. Blocked, .. patrol.Worker?.Held ?? []]).DefaultIfEmpty(node);
        return new Meeting(new PathStep(patrol.Aimed, node, fleet.NowS, 0),
            helper is null ? beside.First() : beside.MinBy(standby => fleet.Map.MetresTo(standby)[helper.Node]));
    }

    public PatrolMap MapOver(Model.Roadmap roads) => new(roads, Chargers, fleet.Setup.Settings.ReservePercent);

    public PatrolResources Resources()
    {
        var robots = fleet.Robots.Where(robot => robot.Report?.Trouble is null
            && !fleet.Room.Interlock.Switches.Disabled.ContainsKey(robot.Id))
            .Select(robot => new RatedRobot(robot.Spec, Gaits.Learned(robot))).ToList();
        var pattern = new FleetRobot(fleet.Setup.Settings.Robot);
        return new(robots, new RatedRobot(pattern.Spec, GaitLog.Nominal(pattern)), Chargers.Count, Patrols.ConvertAll(DemandOf));
    }

    public Demand DemandOf(Patrol patrol) => new(patrol.Course, patrol.Request.Method!, patrol.Reached,
        Math.Min(patrol.EndS - fleet.NowS, patrol.Request.DurationS ?? double.PositiveInfinity));
}
