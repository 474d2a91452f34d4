using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>What the parts of patrolling share: the open patrols, and what they need to know about the fleet that they draw on.</summary>
internal sealed class PatrolState(FleetState fleet, DeliveryBook deliveries)
{
    /// <summary>A helper that got stuck is not called on again for this long, so that another gets its turn.</summary>
    private const double PassOverS = 30;

    private readonly Dictionary<string, double> passedOverUntilS = [];
    private PatrolMap? map;

    public List<Patrol> Patrols { get; } = [];

    public TravelRateLearner Rates { get; } = new(fleet);

    public StandstillTimer Standstills { get; } = new(fleet);

    public IReadOnlyList<int> Chargers => [.. fleet.Setup.NodesOf(SitePlaceRole.Charger).Distinct()];

    /// <summary>Over the fleet's present roadmap.</summary>
    public PatrolMap Map
    {
        get
        {
            if (map?.Roads != fleet.Map)
                map = MapOver(fleet.Map);
            return map;
        }
    }

    /// <summary>Any thread may ask for this.</summary>
    public PatrolMap MapOver(Roadmap roads) => new(roads, Chargers, fleet.Setup.Settings.ReservePercent);

    /// <summary>The robots that neither work on a patrol nor are promised to one.</summary>
    public List<FleetRobot> Spares()
    {
        var workers = Patrols.Select(patrol => patrol.Worker);
        var helpers = Patrols.Where(patrol => patrol.IsHelperPromised).Select(patrol => patrol.Helper);
        var taken = workers.Concat(helpers).ToHashSet();
        return fleet.Robots.FindAll(robot => robot is { Mobile: true, Report: not null } && !IsPassedOver(robot) && !taken.Contains(robot));
    }

    public void PassOver(FleetRobot robot) => passedOverUntilS[robot.Id] = fleet.NowS + PassOverS;

    public bool HasDeliveries(FleetRobot robot) => deliveries.AgendaOf(robot.Id).Count > 0;

    /// <summary>The last delivery that a robot must make before it can help; others are given away once it is engaged.</summary>
    public Deliveries.Delivery? LastLoadOf(FleetRobot robot) =>
        deliveries.AgendaOf(robot.Id).Select(visit => visit.Delivery).LastOrDefault(delivery => delivery.InCustody);

    /// <summary>The charge at which a robot on this patrol must stop work at this node.</summary>
    public double ThresholdPercent(Patrol patrol, FleetRobot robot, int node) => patrol.UsesBest
        ? Map.ThresholdPercent(node, Rates.Learned(robot))
        : Map.StaticThresholdPercent(TravelRateLearner.Nominal(robot));

    /// <summary>The worker as it will be at the end of the way that it has been given.</summary>
    public PathStep AtEndOfHeldWay(Patrol patrol, FleetRobot worker, TravelRates rates)
    {
        var metres = 0.0;
        var from = worker.Report!.Value.PositionM;
        foreach (var node in worker.Held.Skip(1))
        {
            metres += fleet.IsRiding(worker) ? 0 : from.DistanceTo(fleet.Map.Points[node]);
            from = fleet.Map.Points[node];
        }

        var seconds = metres * rates.SecondsPerM;
        return new PathStep(patrol.RoutedLeg, worker.Node, fleet.NowS + seconds, worker.BatteryPercent - seconds * rates.DrainPercentPerS);
    }

    /// <summary>A meeting at once, for work that waits. The helper comes up on its own side.</summary>
    public Meeting MeetingNow(Patrol patrol, FleetRobot? helper)
    {
        var node = patrol.StopNode ?? patrol.WorkNode;
        var beside = Map.Beside(node, [.. fleet.BlockedNodes(), .. patrol.Worker?.Held ?? []]).DefaultIfEmpty(node);
        var standby = helper is null ? beside.First() : beside.MinBy(one => fleet.NetworkOf(helper).MetresTo(one)[helper.Node]);
        return new Meeting(new PathStep(patrol.RoutedLeg, node, fleet.NowS, BatteryPercent: 0), standby);
    }

    /// <summary>A copy, from which any thread may judge whether one more patrol can be kept up.</summary>
    public PatrolResources Resources()
    {
        var robots = fleet.Robots
            .Where(robot => robot.Report?.Trouble is null && !fleet.IsDisabled(robot))
            .Select(robot => new RatedRobot(robot.Spec, Rates.Learned(robot)));
        var pattern = fleet.Setup.Settings.Robot;
        var ratedPattern = new RatedRobot(pattern, TravelRateLearner.Nominal(new FleetRobot(pattern)));
        return new PatrolResources([.. robots], ratedPattern, Chargers.Count, Patrols.ConvertAll(patrol => patrol.DemandAt(fleet.NowS)));
    }

    private bool IsPassedOver(FleetRobot robot) => fleet.NowS < passedOverUntilS.GetValueOrDefault(robot.Id);
}
