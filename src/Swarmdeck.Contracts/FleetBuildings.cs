using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>One storey of a site that has several. Whatever is on it is given in its own coordinates.</summary>
/// <param name="FloorM">As <see cref="FleetMap.FloorM"/>.</param>
/// <param name="ObstaclesM">As <see cref="FleetMap.ObstaclesM"/>.</param>
public sealed record FleetLevel(string Id, double ElevationM, IReadOnlyList<Vec2[]> FloorM, IReadOnlyList<Vec2[]> ObstaclesM);

/// <summary>A door, from one post to the other.</summary>
public sealed record FleetDoor(string Id, Vec2 FromM, Vec2 ToM)
{
    /// <summary>Null on a site of one level.</summary>
    public string? Level { get; init; }
}

/// <param name="WidthM">Of its cabin, if that is known.</param>
public sealed record FleetLift(string Id, IReadOnlyList<FleetLiftStop> Stops, double? WidthM, double? DepthM);

/// <param name="CabinM">Where a robot stands in the cabin.</param>
/// <param name="Doors">The lift's own, on this level.</param>
public sealed record FleetLiftStop(string Level, Vec2 CabinM, IReadOnlyList<FleetDoor> Doors);

public enum FixtureKind
{
    Door,
    Lift,
}

public enum DoorState
{
    /// <summary>It has not answered lately.</summary>
    Unknown,
    Closed,

    /// <summary>It is neither shut nor wide open.</summary>
    Moving,
    Open,
}

/// <summary>What is known of a door or a lift now. One that no lane uses is never asked, and has none.</summary>
/// <param name="Door">For a lift, its doors.</param>
public sealed record FixtureStatus(FixtureKind Kind, string Id, DoorState Door)
{
    /// <summary>The level at which a lift stands; null between levels, or if that is not known.</summary>
    public string? Level { get; init; }

    /// <summary>The level to which a lift has been called.</summary>
    public string? CalledTo { get; init; }

    /// <summary>The robot that it is held for.</summary>
    public string? RobotId { get; init; }

    /// <summary>Why it is out of order, and the ways through it are closed; null if it is in use.</summary>
    public string? Trouble { get; init; }
}

/// <summary>How a fleet reaches the doors and lifts of its site, and how long they take. The times are assumptions.</summary>
public sealed record BuildingSettings
{
    /// <summary>With real vehicles: where to post requests for doors and lifts. Without it, they go to the vehicles' broker.</summary>
    [Length(1, 2000)]
    public string? Url { get; init; }

    /// <summary>The environment variable that holds a bearer token for that address; its name begins with SWARMDECK_BUILDING_.</summary>
    public string? TokenVariable { get; init; }

    /// <summary>On the broker, requests go to this topic with /request after it, and answers come with /answer.</summary>
    [Length(1, 200)]
    public string Topic { get; init; } = "swarmdeck/building";

    /// <summary>How long a door takes to open.</summary>
    [Range(0.0, 600)]
    public double DoorS { get; init; } = 4;

    /// <summary>How long a lift usually takes to come and open.</summary>
    [Range(0.0, 600)]
    public double LiftCallS { get; init; } = 10;

    /// <summary>How long a ride usually takes, from the closing of the doors until they are open again.</summary>
    [Range(0.0, 600)]
    public double LiftRideS { get; init; } = 20;

    /// <summary>A door that is not open this long after it was asked is out of order.</summary>
    [Range(1.0, 3600)]
    public double DoorPatienceS { get; init; } = 30;

    /// <summary>A lift that has not come and opened this long after it was called is out of order.</summary>
    [Range(1.0, 3600)]
    public double LiftPatienceS { get; init; } = 120;
}
