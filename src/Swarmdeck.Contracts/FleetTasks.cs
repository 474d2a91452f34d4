using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>The types of task that a ground fleet takes.</summary>
public static class FleetTasks
{
    public static TaskType<DeliveryRequest, DeliveryResult, DeliveryResult, DeliveryAmendment> Delivery { get; } =
        new("delivery", "Fetches one load and delivers it.");

    public static TaskType<DeliveriesRequest, DeliveriesResult, DeliveriesResult, DeliveryAmendment> Deliveries { get; } =
        new("deliveries", "Fetches and delivers many loads, given as a list or a table.");

    public static TaskType<PatrolRequest, PatrolResult, PatrolOutlook, PatrolAmendment> Sentry { get; } =
        new("sentry", "Keeps a robot going back and forth along some points, and relieves it before its battery runs down.");

    public static TaskType<PatrolRequest, PatrolResult, PatrolOutlook, PatrolAmendment> Inspection { get; } =
        new("inspection", "Visits some points in order, and relieves each robot before its battery runs down.");

    public static TaskType<PatrolRequest, PatrolResult, PatrolOutlook, PatrolAmendment> Coverage { get; } =
        new("coverage", "Sweeps a polygon in rows, and relieves each robot before its battery runs down.");

    public static TaskType<GoToRequest, NoResult> GoTo { get; } =
        new("goTo", "Sends one robot to a place, once it has delivered what it carries.");

    public static TaskType<ChargeRobotRequest, NoResult> Charge { get; } =
        new("charge", "Sends one robot to charge now, with whatever it carries.");

    public static TaskType<ParkAllRequest, NoResult> ParkAll { get; } =
        new("parkAll", "Sends every robot to a parking place at once, as for a fire alarm, and keeps it there until this is cancelled.");

    public static TaskType<SiteLaneRequest, NoResult, SiteChangePreview> CloseLane { get; } =
        new("closeLane", "Closes a lane. A robot that is in it can still leave.");

    public static TaskType<SiteLaneRequest, NoResult, SiteChangePreview> OpenLane { get; } =
        new("openLane", "Opens a lane that was closed.");

    public static TaskType<AddSiteObstacleRequest, NoResult, SiteChangePreview> AddObstacle { get; } =
        new("addObstacle", "Marks an obstacle on the site, for robots to go round.");

    public static TaskType<ClearSiteObstacleRequest, NoResult, SiteChangePreview> ClearObstacle { get; } =
        new("clearObstacle", "Takes a marked or sensed obstacle off the site.");

    public static TaskType<FleetRobotSpec, NoResult, SiteChangePreview> AddRobot { get; } =
        new("addRobot", "Adds a robot to the fleet.");

    public static TaskType<RemoveFleetRobotRequest, NoResult, SiteChangePreview> RemoveRobot { get; } =
        new("removeRobot", "Removes a robot from the fleet. Take it off the floor first: others will no longer keep clear of it.");
}

/// <summary>Many deliveries as one task. Give either a table or a list.</summary>
public sealed record DeliveriesRequest
{
    /// <summary>The task's title; by default, the number of deliveries.</summary>
    [Length(1, 100)]
    public string? Name { get; init; }

    /// <summary>The text of a table with one delivery to a row. It is stored as the list that it was read as.</summary>
    [AskedAs(FormFieldType.TextFile)]
    public string? Csv { get; init; }

    /// <summary>What the table's lines that begin with # are: comments, by default, or data, such as the order #1001.</summary>
    [AllowedValues("comments", "data")]
    public string? HashRows { get; init; }

    /// <summary>The deliveries, instead of a table.</summary>
    [Length(1, FleetLimits.MostDeliveries)]
    public IReadOnlyList<DeliveryRequest>? Deliveries { get; init; }
}

/// <summary>A change to deliveries that are still open. What it leaves out stays as it is.</summary>
public sealed record DeliveryAmendment
{
    /// <summary>Which of a task's deliveries to change, counted from 1; without it, all of them.</summary>
    [Range(1, FleetLimits.MostDeliveries)]
    public int? Row { get; init; }

    /// <summary>The new priority; higher matters more.</summary>
    [Range(0, 9)]
    public int? Priority { get; init; }

    /// <summary>The new deadline, in robot seconds from submission.</summary>
    [Range(0, FleetLimits.LongestDeliveryS)]
    public double? DeadlineS { get; init; }

    /// <summary>The new deadline, as a time of day.</summary>
    public DateTime? DeadlineAt { get; init; }

    /// <summary>False ends processing whose length was unknown.</summary>
    public bool? ProcessingUnknown { get; init; }
}

/// <summary>Replaces how a patrol ends. Give at least one key.</summary>
public sealed record PatrolAmendment
{
    /// <summary>How long it lasts, in robot seconds from the first robot's arrival.</summary>
    [Range(1, 1e9)]
    public double? DurationS { get; init; }

    /// <summary>How many laps it makes in all.</summary>
    [Range(1, FleetLimits.MostLaps)]
    public int? Laps { get; init; }

    /// <summary>It goes round until it is cancelled.</summary>
    public bool Forever { get; init; }
}

/// <summary>Where one robot is to go. Give either a place or a point.</summary>
public sealed record GoToRequest
{
    /// <summary>The robot's id.</summary>
    public required string RobotId { get; init; }

    /// <summary>The place to go to.</summary>
    public string? Place { get; init; }

    /// <summary>The point to go to, instead of a place.</summary>
    public Vec2? AtM { get; init; }

    /// <summary>The level of atM; by default, the first.</summary>
    public string? Level { get; init; }

    /// <summary>How long it waits there before it is free for other work. It makes way for robots that must pass.</summary>
    [Range(0, FleetLimits.LongestDeliveryS)]
    public double StayS { get; init; }
}

/// <summary>A robot to charge now.</summary>
public sealed record ChargeRobotRequest
{
    /// <summary>The robot's id.</summary>
    public required string RobotId { get; init; }

    /// <summary>The charge at which it goes back to work.</summary>
    [Range(1.0, 99)]
    public double ToPercent { get; init; } = 99;
}

/// <summary>An order for every robot to park.</summary>
public sealed record ParkAllRequest
{
    /// <summary>Why, for the task's title, such as "Fire alarm".</summary>
    [Length(1, 100)]
    public string? Reason { get; init; }
}

/// <summary>A lane to close or to open. Give either its id or a point on it.</summary>
public sealed record SiteLaneRequest
{
    /// <summary>The lane's id.</summary>
    public string? Lane { get; init; }

    /// <summary>A point on the lane or close beside it.</summary>
    public Vec2? AtM { get; init; }

    /// <summary>The level of atM; by default, the first.</summary>
    public string? Level { get; init; }
}

/// <summary>An obstacle to mark on a site.</summary>
public sealed record AddSiteObstacleRequest
{
    /// <summary>The corners of its outline, in order.</summary>
    [Length(3, 200)]
    public required IReadOnlyList<Vec2> CornersM { get; init; }

    /// <summary>The level of the corners; by default, the first.</summary>
    public string? Level { get; init; }
}

/// <summary>An obstacle to take off a site.</summary>
public sealed record ClearSiteObstacleRequest
{
    /// <summary>A point in the obstacle, or within a robot's radius of it.</summary>
    public required Vec2 AtM { get; init; }

    /// <summary>The level of atM; by default, the first.</summary>
    public string? Level { get; init; }
}

/// <summary>A robot to remove from a fleet.</summary>
public sealed record RemoveFleetRobotRequest
{
    /// <summary>The robot's id.</summary>
    public required string RobotId { get; init; }
}

/// <summary>A change to a site or its robots, as it would be queued.</summary>
/// <param name="Title">What the task would be called.</param>
/// <param name="Parameters">Its request as it would be stored, with defaults filled in and a lane named by its id.</param>
public sealed record SiteChangePreview(string Title, JsonElement Parameters);

/// <summary>The limits that several of a fleet's records share.</summary>
public static class FleetLimits
{
    public const int MostRobots = 1000;

    /// <summary>In one task.</summary>
    public const int MostDeliveries = 1000;

    /// <summary>A leap year: the furthest that a release or a deadline may lie from submission.</summary>
    public const double LongestDeliveryS = 366 * 86_400;

    public const int MostCapabilities = 64;
    public const int MostPatrolPoints = 500;
    public const int MostLaps = 100_000;
}
