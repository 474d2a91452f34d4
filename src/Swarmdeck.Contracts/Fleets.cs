using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The keys of a <c>delivery</c> task. Each end is a named place or a point.</summary>
public sealed record DeliveryRequest
{
    /// <summary>What people know it by; by default, its two ends.</summary>
    [Length(1, 100)]
    public string? Name { get; init; }

    /// <summary>The place to fetch the load from.</summary>
    public string? Pickup { get; init; }

    /// <summary>The point to fetch the load from, instead of a place.</summary>
    public Vec2? PickupM { get; init; }

    /// <summary>The level of pickupM; by default, the first.</summary>
    public string? PickupLevel { get; init; }

    /// <summary>The place to take the load to.</summary>
    public string? Delivery { get; init; }

    /// <summary>The point to take the load to, instead of a place.</summary>
    public Vec2? DeliveryM { get; init; }

    /// <summary>The level of deliveryM; by default, the first.</summary>
    public string? DeliveryLevel { get; init; }

    /// <summary>No pickup until this many robot seconds after submission.</summary>
    [Range(0, FleetLimits.LongestDeliveryS)]
    public double? ReleaseS { get; init; }

    /// <summary>No pickup until this time of day, instead of releaseS.</summary>
    public DateTime? ReleaseAt { get; init; }

    /// <summary>To be delivered within this many robot seconds of submission. A late delivery is still made.</summary>
    [Range(0, FleetLimits.LongestDeliveryS)]
    public double? DeadlineS { get; init; }

    /// <summary>To be delivered by this time of day, instead of deadlineS.</summary>
    public DateTime? DeadlineAt { get; init; }

    /// <summary>From 0 to 9; higher matters more.</summary>
    [Range(0, 9)]
    public int Priority { get; init; }

    /// <summary>How much there is to carry, in the unit of the robots' capacity.</summary>
    [Range(0, 1e9)]
    public double Load { get; init; } = 1;

    /// <summary>The one robot that may do it; by default, whichever does it best.</summary>
    public string? RobotId { get; init; }

    /// <summary>What the robot must have.</summary>
    [Length(0, FleetLimits.MostCapabilities)]
    public IReadOnlyList<string> Capabilities { get; init; } = [];

    /// <summary>Time on one of the robot's processors, between pickup and delivery.</summary>
    [Range(0, FleetLimits.LongestDeliveryS)]
    public double ProcessingS { get; init; }

    /// <summary>Processing lasts until the robot says that it is done, or an amendment sets this to false.</summary>
    public bool ProcessingUnknown { get; init; }

    /// <summary>Passed to a VDA 5050 vehicle, in place of the installation's default.</summary>
    [Length(1, 100)]
    public string? LoadType { get; init; }
}

public enum DeliveryStage
{
    Waiting,
    Loading,
    Aboard,
    Unloading,
    Delivered,
}

/// <summary>The result, so far, of a <c>delivery</c> task. Seconds are on the site's clock, which goes on across restarts.</summary>
public sealed record DeliveryResult
{
    /// <summary>How far it has got.</summary>
    public DeliveryStage Stage { get; init; }

    /// <summary>The robot that has it, or is to fetch it.</summary>
    public string? RobotId { get; init; }

    /// <summary>Why this robot got it, or why none can.</summary>
    public string Reason { get; init; } = "";

    /// <summary>When it was submitted.</summary>
    public double SubmittedS { get; init; }

    /// <summary>When it is due, if it has a deadline.</summary>
    public double? DeadlineS { get; init; }

    /// <summary>When it was picked up, or is expected to be.</summary>
    public double? PickupS { get; init; }

    /// <summary>When it was delivered, or is expected to be.</summary>
    public double? DeliveryS { get; init; }

    /// <summary>The pickup as a time of day.</summary>
    public DateTime? PickupAt { get; init; }

    /// <summary>The delivery as a time of day.</summary>
    public DateTime? DeliveryAt { get; init; }

    /// <summary>It missed its deadline, or is expected to.</summary>
    public bool Late { get; init; }
}

/// <summary>The result, so far, of a <c>deliveries</c> task, in the order of its rows.</summary>
/// <param name="Deliveries">One for each row.</param>
public sealed record DeliveriesResult(IReadOnlyList<DeliveryResult> Deliveries);

public enum SitePlaceRole
{
    Station,
    Charger,
    Parking,
}

/// <summary>A named point of a site.</summary>
/// <param name="Id">The name that tasks call it by.</param>
/// <param name="PositionM">Where a robot stands when it is there.</param>
/// <param name="Role">What robots do there.</param>
public sealed record SitePlace(string Id, Vec2 PositionM, SitePlaceRole Role = SitePlaceRole.Station)
{
    /// <summary>The level that it is on; by default, the first.</summary>
    public string? Level { get; init; }
}

/// <summary>The details of a fleet's scene.</summary>
/// <param name="NowS">The site's clock.</param>
public sealed record FleetScene(double NowS, FleetMap Map, IReadOnlyList<FleetRoute> Routes, IReadOnlyList<FleetDelivery> Deliveries)
{
    public IReadOnlyList<FleetPatrol> Patrols { get; init; } = [];

    /// <summary>Every vehicle that has been heard on the broker, and every listed one that has not. A simulator has none.</summary>
    public IReadOnlyList<FleetVehicle> Vehicles { get; init; } = [];

    /// <summary>The <c>parkAll</c> task that keeps every robot parked, if there is one.</summary>
    public string? ParkedByTaskId { get; init; }

    /// <summary>The doors and lifts that lanes use.</summary>
    public IReadOnlyList<FixtureStatus> Fixtures { get; init; } = [];
}

/// <summary>A VDA 5050 vehicle, whether or not it is in the fleet.</summary>
/// <param name="Manufacturer">Null for a listed robot that names none, and has not been heard.</param>
public sealed record FleetVehicle(string? Manufacturer, string SerialNumber)
{
    /// <summary>The robot that it is; null if it is not in the fleet.</summary>
    public string? RobotId { get; init; }

    /// <summary>Why it is given no work; null if it is in use.</summary>
    public string? WhyUnused { get; init; }

    /// <summary>The version of the standard that it speaks.</summary>
    public string? Version { get; init; }

    /// <summary>What its topics begin with.</summary>
    public string? Topic { get; init; }

    /// <summary>How long ago its last message came; null if none has.</summary>
    public double? SilentS { get; init; }

    /// <summary>The map that it says it is on.</summary>
    public string? MapId { get; init; }

    /// <summary>Its series, if it has sent a factsheet.</summary>
    public string? Series { get; init; }

    /// <summary>The speed that it is allowed, after its factsheet and the safety budget.</summary>
    public double? SpeedMPerS { get; init; }

    /// <summary>How much it is given to carry at once.</summary>
    public double? Capacity { get; init; }
}

/// <param name="RobotRadiusM">The largest robot's.</param>
/// <param name="FloorM">The rings that bound the first level's free floor, by the even-odd rule; none where only lanes are known.</param>
/// <param name="ObstaclesM">Those found on the first level since the site was drawn.</param>
public sealed record FleetMap(
    double RobotRadiusM, IReadOnlyList<Vec2[]> FloorM, IReadOnlyList<FleetLane> Lanes, IReadOnlyList<SitePlace> Places,
        IReadOnlyList<Vec2[]> ObstaclesM)
{
    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    /// <summary>None on a site of one level. Otherwise frames have the channel <c>level</c>, which is an index into these.</summary>
    public IReadOnlyList<FleetLevel> Levels { get; init; } = [];

    public IReadOnlyList<FleetDoor> Doors { get; init; } = [];

    public IReadOnlyList<FleetLift> Lifts { get; init; } = [];
}

/// <param name="Id">Null for a spur or a detour that was added to the site's own lanes.</param>
public sealed record FleetLane(string? Id, Vec2 FromM, Vec2 ToM, bool OneWay, bool Closed)
{
    /// <summary>Null on a site of one level.</summary>
    public string? Level { get; init; }

    /// <summary>The lower of those in its two directions.</summary>
    public double? SpeedLimitMPerS { get; init; }
}

/// <param name="Doing">Its errand, or what it waits for, in words.</param>
/// <param name="Points">Where it will go, as [seconds from now, xM, yM], and then the index of the level if there are several.</param>
public sealed record FleetRoute(string RobotId, string Doing, IReadOnlyList<double[]> Points)
{
    /// <summary>The robot's, where that is less than <see cref="FleetMap.RobotRadiusM"/>.</summary>
    public double? RadiusM { get; init; }

    /// <summary>The robot's, if it has one.</summary>
    public string? RobotType { get; init; }
}

/// <summary>An open or lately finished delivery.</summary>
public sealed record FleetDelivery(string TaskId, string Title, int Priority, Vec2 PickupM, Vec2 DeliveryM, DeliveryResult Result,
    bool AtRisk)
{
    /// <summary>Null on a site of one level.</summary>
    public string? PickupLevel { get; init; }

    public string? DeliveryLevel { get; init; }
}
