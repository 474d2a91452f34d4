using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The keys of a <c>sentry</c>, <c>inspection</c> or <c>coverage</c> task.</summary>
public sealed record PatrolRequest
{
    /// <summary>What people know it by; by default, its type and where it goes.</summary>
    [Length(1, 100)]
    public string? Name { get; init; }

    /// <summary>How robots are relieved: reactive or proactive, which are the paper's methods, or, by default, best.</summary>
    [AllowedValues("reactive", "proactive", "best")]
    public string? Method { get; init; }

    /// <summary>The points to visit, or the corners of the polygon to sweep.</summary>
    [Length(1, FleetLimits.MostPatrolPoints)]
    public IReadOnlyList<Vec2>? PointsM { get; init; }

    /// <summary>The level of its points; by default, that of its places, or the first. A patrol keeps to one level.</summary>
    public string? Level { get; init; }

    /// <summary>Named places, instead of points.</summary>
    [Length(1, FleetLimits.MostPatrolPoints)]
    public IReadOnlyList<string>? Places { get; init; }

    /// <summary>Instead of either: parts that follow one another, and may need different robots.</summary>
    [Length(1, 20)]
    public IReadOnlyList<PatrolStage>? Stages { get; init; }

    /// <summary>What every robot on this patrol must have.</summary>
    public IReadOnlyList<string> Capabilities { get; init; } = [];

    /// <summary>How long it lasts, in robot seconds from the first robot's arrival.</summary>
    [Range(1, 1e9)]
    public double? DurationS { get; init; }

    /// <summary>How many laps it makes. With neither this nor a duration, a sentry goes on for ever and the others make one.</summary>
    [Range(1, FleetLimits.MostLaps)]
    public int? Laps { get; init; }

    /// <summary>Goes round until it is cancelled.</summary>
    public bool Forever { get; init; }

    /// <summary>How long the worker stays at each point.</summary>
    [Range(0.0, 86_400)]
    public double DwellS { get; init; }

    /// <summary>The width that one pass of a sweep covers.</summary>
    [Range(0.1, 100)]
    public double SwathM { get; init; } = 2;

    /// <summary>The battery buffer of proactive; by default, what the worker would use while a helper came from a charger.</summary>
    [Range(0.0, 50)]
    public double? BufferPercent { get; init; }
}

/// <summary>A part of a patrol that may need a robot of its own.</summary>
public sealed record PatrolStage
{
    /// <summary>The points to visit.</summary>
    [Length(1, FleetLimits.MostPatrolPoints)]
    public IReadOnlyList<Vec2>? PointsM { get; init; }

    /// <summary>Named places, instead of points.</summary>
    [Length(1, FleetLimits.MostPatrolPoints)]
    public IReadOnlyList<string>? Places { get; init; }

    /// <summary>What the robot on this stage must have, beside what the whole patrol asks for.</summary>
    public IReadOnlyList<string> Capabilities { get; init; } = [];
}

public enum PatrolActivity
{
    /// <summary>Its first robot has yet to arrive.</summary>
    Starting,
    Productive,

    /// <summary>The next robot is there, and is moving into place.</summary>
    HandOver,

    /// <summary>It waits for its next robot.</summary>
    Down,
}

/// <summary>A part of a patrol's timeline, which lasts until the next begins.</summary>
/// <param name="FromS">When it began.</param>
/// <param name="Activity">What was happening.</param>
/// <param name="RobotId">The robot that had the work.</param>
public sealed record PatrolSpan(double FromS, PatrolActivity Activity, string? RobotId);

/// <summary>When and where the worker is expected to hand over, or to have to stop.</summary>
/// <param name="AtS">When the worker gets there.</param>
/// <param name="PositionM">Where that is.</param>
/// <param name="GapS">How long the patrol is expected to wait there; null if no robot is in sight.</param>
/// <param name="HelperLeavesS">When the helper sets out; null while there is no helper.</param>
public sealed record PatrolBreak(double AtS, Vec2 PositionM, double? GapS, double? HelperLeavesS);

/// <summary>Whether the fleet can keep up a patrol together with those that it has already. It is the answer to a preview.</summary>
/// <param name="Sustainable">Whether the robots and chargers are enough.</param>
/// <param name="RobotsNeeded">For all the site's patrols, this one included.</param>
/// <param name="ChargersNeeded">For all the site's patrols, this one included.</param>
/// <param name="MoreRobots">How many robots the fleet lacks.</param>
/// <param name="MoreChargers">How many chargers the site lacks.</param>
/// <param name="ShiftS">How long one robot works between charges.</param>
/// <param name="Reason">The answer in words.</param>
public sealed record PatrolOutlook(
    bool Sustainable, int RobotsNeeded, int ChargersNeeded, int MoreRobots, int MoreChargers, double ShiftS, string Reason);

/// <summary>The area of a sweep in square cells, row by row from the south-west corner.</summary>
/// <param name="OriginM">The south-west corner.</param>
/// <param name="CellM">The side of a cell.</param>
/// <param name="Columns">The number of cells in a row.</param>
/// <param name="Cells">'#' is covered in this lap, 'o' is not yet, and '.' is no part of the area.</param>
/// <param name="CoveredPercent">The share of the area that is covered in this lap.</param>
public sealed record PatrolCover(Vec2 OriginM, double CellM, int Columns, string Cells, double CoveredPercent);

/// <summary>The result, so far, of a patrol, as the controller measured it. Seconds are on the site's clock.</summary>
public sealed record PatrolResult
{
    /// <summary>The time up to which these figures count.</summary>
    public double NowS { get; init; }

    /// <summary>When the first robot arrived; absent until then.</summary>
    public double? StartedS { get; init; }

    /// <summary>What is happening now.</summary>
    public PatrolActivity Activity { get; init; }

    /// <summary>The robot that has the work.</summary>
    public PatrolRobot? Worker { get; init; }

    /// <summary>The robot that is to take over next.</summary>
    public PatrolRobot? Helper { get; init; }

    /// <summary>Where the work has got to.</summary>
    public Vec2 PositionM { get; init; }

    /// <summary>The points reached over all laps, skipped ones included.</summary>
    public int PointsDone { get; init; }

    /// <summary>The points that no robot could get to.</summary>
    public int PointsSkipped { get; init; }

    /// <summary>How often one robot has taken over from another.</summary>
    public int Handoffs { get; init; }

    /// <summary>The time spent at work.</summary>
    public double ProductiveS { get; init; }

    /// <summary>The time that relieving robots spent moving into place.</summary>
    public double HandOverS { get; init; }

    /// <summary>The time spent waiting for a robot.</summary>
    public double DownS { get; init; }

    /// <summary>The next hand-over, once it is in sight.</summary>
    public PatrolBreak? Break { get; init; }

    /// <summary>Whether the fleet could keep the patrol up, as judged when it began.</summary>
    public PatrolOutlook? Outlook { get; init; }

    /// <summary>What a coverage task has swept in this lap.</summary>
    public PatrolCover? Cover { get; init; }

    /// <summary>The latest spans.</summary>
    public IReadOnlyList<PatrolSpan> Timeline { get; init; } = [];
}

/// <summary>A robot on a patrol.</summary>
/// <param name="Id">The robot's id.</param>
/// <param name="BatteryPercent">Its charge; null while it is unmeasured.</param>
public sealed record PatrolRobot(string Id, double? BatteryPercent);

/// <summary>An open patrol in a fleet's scene.</summary>
public sealed record FleetPatrol(string TaskId, string Title, string Type, string Method, IReadOnlyList<Vec2> PointsM, PatrolResult Result)
{
    /// <summary>Null on a site of one level.</summary>
    public string? Level { get; init; }
}
