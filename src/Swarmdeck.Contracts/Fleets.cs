namespace Swarmdeck.Contracts;

/// <summary>The keys of a <c>delivery</c> task. Each end is a named place or a point.</summary>
public sealed record DeliveryRequest
{
    public string? Name { get; init; }

    public string? Pickup { get; init; }

    public Vec2? PickupM { get; init; }

    public string? Delivery { get; init; }

    public Vec2? DeliveryM { get; init; }

    /// <summary>No pickup until this many robot seconds after submission.</summary>
    public double? ReleaseS { get; init; }

    public DateTime? ReleaseAt { get; init; }

    /// <summary>To be delivered within this many robot seconds of submission. A late delivery is still made.</summary>
    public double? DeadlineS { get; init; }

    public DateTime? DeadlineAt { get; init; }

    /// <summary>From 0 to 9; higher matters more.</summary>
    public int Priority { get; init; }

    /// <summary>In the unit of the robots' capacity.</summary>
    public double Load { get; init; } = 1;

    public IReadOnlyList<string> Capabilities { get; init; } = [];

    /// <summary>Time on one of the robot's processors, between pickup and delivery.</summary>
    public double ProcessingS { get; init; }

    /// <summary>Processing lasts until the robot says that it is done, or an amendment sets this to false.</summary>
    public bool ProcessingUnknown { get; init; }

    /// <summary>Passed to a VDA 5050 vehicle, in place of the installation's default.</summary>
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
    public DeliveryStage Stage { get; init; }

    public string? RobotId { get; init; }

    /// <summary>Why this robot got it, or why none can.</summary>
    public string Reason { get; init; } = "";

    public double SubmittedS { get; init; }

    public double? DeadlineS { get; init; }

    /// <summary>Expected until it has happened.</summary>
    public double? PickupS { get; init; }

    /// <summary>Expected until it has happened.</summary>
    public double? DeliveryS { get; init; }

    public DateTime? PickupAt { get; init; }

    public DateTime? DeliveryAt { get; init; }

    /// <summary>It missed its deadline, or is expected to.</summary>
    public bool Late { get; init; }
}

/// <summary>The result, so far, of a <c>deliveries</c> task, in the order of its rows.</summary>
public sealed record DeliveriesResult(IReadOnlyList<DeliveryResult> Deliveries);

public enum SitePlaceRole
{
    Station,
    Charger,
    Parking,
}

public sealed record SitePlace(string Id, Vec2 PositionM, SitePlaceRole Role = SitePlaceRole.Station);

/// <summary>The details of a fleet's scene.</summary>
/// <param name="NowS">The site's clock.</param>
public sealed record FleetScene(double NowS, FleetMap Map, IReadOnlyList<FleetRoute> Routes, IReadOnlyList<FleetDelivery> Deliveries)
{
    public IReadOnlyList<FleetPatrol> Patrols { get; init; } = [];
}

/// <param name="FloorM">The rings that bound the free floor, by the even-odd rule; none where only lanes are known.</param>
/// <param name="ObstaclesM">Those found since the site was drawn.</param>
public sealed record FleetMap(
    double RobotRadiusM, IReadOnlyList<Vec2[]> FloorM, IReadOnlyList<FleetLane> Lanes, IReadOnlyList<SitePlace> Places,
        IReadOnlyList<Vec2[]> ObstaclesM)
{
    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];
}

/// <param name="Id">Null for a spur or a detour that was added to the site's own lanes.</param>
public sealed record FleetLane(string? Id, Vec2 FromM, Vec2 ToM, bool OneWay, bool Closed);

/// <param name="Doing">Its errand, or what it waits for, in words.</param>
/// <param name="Points">Where it will go, as [seconds from now, xM, yM].</param>
public sealed record FleetRoute(string RobotId, string Doing, IReadOnlyList<double[]> Points);

/// <summary>An open or lately finished delivery.</summary>
public sealed record FleetDelivery(string TaskId, string Title, int Priority, Vec2 PickupM, Vec2 DeliveryM, DeliveryResult Result,
    bool AtRisk);
