using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>Chooses the loads to schedule: those aboard, and the most urgent that can be fetched. The others are told why not.</summary>
/// <param name="checksReach">Whether to find out, for each robot and load, if the one can get past the others to the other.</param>
internal sealed class LoadScreening(ScheduleSnapshot fleet, bool checksReach, CancellationToken cancellation)
{
    /// <summary>Work released further ahead than this is not yet given to a robot.</summary>
    private const double LookaheadS = 1800;

    // How many waiting loads one schedule takes. More would see further ahead, and take longer.
    private const int LoadsPerRobot = 10;
    private const int FewestLoads = 60;
    private const int MostLoads = 200;

    public (List<LoadSnapshot> Chosen, Dictionary<Delivery, DeliveryForecast> Refused) Choose()
    {
        var chosen = new List<LoadSnapshot>();
        var refused = new Dictionary<Delivery, DeliveryForecast>();

        var aboard = fleet.Loads.Where(load => load.CarrierId is not null).OrderBy(load => load.Result.PickupS);
        foreach (var load in aboard)
            Sort(load, WhyNotDelivered(load));

        var mostChosen = chosen.Count + Math.Clamp(LoadsPerRobot * fleet.Robots.Count, FewestLoads, MostLoads);
        var behindOthers = new DeliveryForecast("It waits behind more urgent deliveries, and is scheduled as they are done.");
        foreach (var load in WaitingByUrgency())
            Sort(load, chosen.Count < mostChosen ? WhyNotFetched(load) : behindOthers);
        return (chosen, refused);

        void Sort(LoadSnapshot load, DeliveryForecast? refusal)
        {
            if (refusal is null)
                chosen.Add(load);
            else
                refused[load.Delivery] = refusal;
        }
    }

    private static DeliveryForecast NeedsPerson(string reason) => new(reason) { NeedsPerson = true };

    private static string NeedsOf(DeliveryRequest request)
    {
        var type = request.LoadType is null ? "" : $" of the type {request.LoadType}";
        var capabilities = request.Capabilities.Count == 0 ? "" : $" and has the capabilities {string.Join(", ", request.Capabilities)}";
        var name = request.RobotId is null ? "" : $"is called {request.RobotId} and ";
        return $"{name}can carry a load of {request.Load}{type}{capabilities}";
    }

    private IEnumerable<LoadSnapshot> WaitingByUrgency() => fleet.Loads
        .Where(load => load.CarrierId is null)
        .OrderBy(load => load.ReleaseS > fleet.NowS)
        .ThenByDescending(load => load.Request.Priority)
        .ThenBy(load => load.Result.DeadlineS ?? double.MaxValue);

    private DeliveryForecast? WhyNotDelivered(LoadSnapshot load)
    {
        if (fleet.Robots.Find(robot => robot.Spec.Id == load.CarrierId) is not { } carrier)
            return new DeliveryForecast($"It is aboard {load.CarrierId}, which cannot move.");
        if (!carrier.Network.Leads(carrier.Node, load.DeliveryNode))
            return NeedsPerson($"It is aboard {load.CarrierId}, which has no open way to the delivery.");
        return null;
    }

    private DeliveryForecast? WhyNotFetched(LoadSnapshot load)
    {
        if (load.ReleaseS > fleet.NowS + LookaheadS)
            return new DeliveryForecast($"It is scheduled {LookaheadS / 60:0} minutes before its release.");
        if (!load.CanBeCarriedOn(fleet.Map.Whole))
            return NeedsPerson("No open way leads from the pickup to the delivery.");
        if (fleet.WholeFleet.Count > 0 && !fleet.WholeFleet.Exists(robot => load.Suits(robot.Spec, robot.Abilities)))
            return NeedsPerson($"No robot in the fleet {NeedsOf(load.Request)}.");
        if (fleet.WholeFleet.Count > 0 && !Candidates(load).Any())
            return NeedsPerson("No robot that could carry it has an open way between its ends that it fits, and that its type may use.");

        var able = fleet.Robots.FindAll(robot => robot.CanTake(load));
        if (!able.Exists(robot => robot.Network.Leads(robot.Node, load.PickupNode)))
        {
            return able.Count == 0 || Candidates(load).Any(robot => robot.MayGetTo(load.PickupNode, fleet.Map))
                ? new DeliveryForecast("Every robot that could do it is charging, otherwise engaged or out of service.")
                : NeedsPerson("No open way leads a robot to the pickup.");
        }
        if (!Candidates(load).Any(robot => FullBatteryLasts(robot.Spec, load)))
            return NeedsPerson("Even on a full battery, no robot could do it and then reach a charger.");
        return BarThoseThatCannotGetThere(load, able);
    }

    private DeliveryForecast? BarThoseThatCannotGetThere(LoadSnapshot load, List<RobotSnapshot> able)
    {
        var through = checksReach ? able.FindAll(robot => fleet.GetsThrough(robot, load, cancellation)) : able;
        if (through.Count == 0)
        {
            var othersMay = Candidates(load).Count() > able.Count;
            return othersMay
                ? new DeliveryForecast("No robot that is free can get past the others to both its ends.")
                : NeedsPerson("No robot can get past the others to both its ends: the site has too many robots to let them by.");
        }

        var untried = through.FindAll(robot => !load.MissedBy.Contains(robot.Spec.Id));
        load.Barred.UnionWith(able.Except(untried.Count > 0 ? untried : through).Select(robot => robot.Spec.Id));
        return null;
    }

    private bool FullBatteryLasts(FleetRobotSpec robot, LoadSnapshot load)
    {
        var deliveryNode = load.DeliveryNode!.Value;
        var network = fleet.Map.NetworkOf(robot);
        var leastM = network.MetresTo(deliveryNode)[load.PickupNode!.Value] + fleet.ToChargerM(network, deliveryNode);
        var usableS = robot.EnduranceS * (1 - fleet.Setup.Settings.ReservePercent / 100);
        return leastM / robot.SpeedMPerS + load.Request.ProcessingS < usableS;
    }

    /// <summary>The robots of the whole fleet that suit a load, and have a way between its ends.</summary>
    private IEnumerable<FleetMember> Candidates(LoadSnapshot load) =>
        fleet.WholeFleet.Where(robot => load.Suits(robot.Spec, robot.Abilities) && load.CanBeCarriedOn(fleet.Map.NetworkOf(robot.Spec)));
}
