namespace Swarmdeck.Contracts;

/// <summary>The keys of a <c>sentry</c>, <c>inspection</c> or <c>coverage</c> task.</summary>
public sealed record PatrolRequest
{
    public string? Name { get; init; }

    /// <summary><c>reactive</c>, <c>proactive</c> or, by default, <c>best</c>.</summary>
    public string? Method { get; init; }

    /// <summary>The points to visit, or the corners of the polygon to sweep.</summary>
    public IReadOnlyList<Vec2>? PointsM { get; init; }

    /// <summary>Named places, instead of points.</summary>
    public IReadOnlyList<string>? Places { get; init; }

    /// <summary>Instead of either: parts that follow one another, and may need different robots.</summary>
    public IReadOnlyList<PatrolStage>? Stages { get; init; }

    /// <summary>What every robot on this patrol must have.</summary>
    public IReadOnlyList<string> Capabilities { get; init; } = [];

    /// <summary>In robot seconds from the first robot's arrival.</summary>
    public double? DurationS { get; init; }

    /// <summary>With neither this nor a duration, a sentry goes on for ever and the others make one lap.</summary>
    public int? Laps { get; init; }

    /// <summary>Goes round until it is cancelled.</summary>
    public bool Forever { get; init; }

    /// <summary>How long the worker stays at each point.</summary>
    public double DwellS { get; init; }

    /// <summary>The width that one pass of a sweep covers.</summary>
    public double SwathM { get; init; } = 2;

    /// <summary>The battery buffer of <c>proactive</c>; by default, what the worker would use while a helper came from a charger.</summary>
    public double? BufferPercent { get; init; }
}

public sealed record PatrolStage
{
    public IReadOnlyList<Vec2>? PointsM { get; init; }

    public IReadOnlyList<string>? Places { get; init; }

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
public sealed record PatrolSpan(double FromS, PatrolActivity Activity, string? RobotId);

/// <summary>When and where the worker is expected to hand over, or to have to stop.</summary>
/// <param name="GapS">How long the patrol is expected to wait there; null if no robot is in sight.</param>
/// <param name="HelperLeavesS">Null while there is no helper.</param>
public sealed record PatrolBreak(double AtS, Vec2 PositionM, double? GapS, double? HelperLeavesS);

/// <summary>Whether the fleet can keep up a patrol together with those that it has already. It is the answer to a preview.</summary>
/// <param name="ShiftS">How long one robot works between charges.</param>
public sealed record PatrolOutlook(
    bool Sustainable, int RobotsNeeded, int ChargersNeeded, int MoreRobots, int MoreChargers, double ShiftS, string Reason);

/// <summary>The area of a sweep in square cells, row by row from the south-west corner.</summary>
/// <param name="Cells">'#' is covered in this lap, 'o' is not yet, and '.' is no part of the area.</param>
public sealed record PatrolCover(Vec2 OriginM, double CellM, int Columns, string Cells, double CoveredPercent);

/// <summary>The result, so far, of a patrol, as the controller measured it. Seconds are on the site's clock.</summary>
public sealed record PatrolResult
{
    public double NowS { get; init; }

    public double? StartedS { get; init; }

    public PatrolActivity Activity { get; init; }

    public PatrolRobot? Worker { get; init; }

    public PatrolRobot? Helper { get; init; }

    /// <summary>Where the work has got to.</summary>
    public Vec2 PositionM { get; init; }

    /// <summary>Over all laps, skipped ones included.</summary>
    public int PointsDone { get; init; }

    public int PointsSkipped { get; init; }

    public int Handoffs { get; init; }

    public double ProductiveS { get; init; }

    public double HandOverS { get; init; }

    public double DownS { get; init; }

    public PatrolBreak? Break { get; init; }

    public PatrolOutlook? Outlook { get; init; }

    public PatrolCover? Cover { get; init; }

    /// <summary>The latest spans.</summary>
    public IReadOnlyList<PatrolSpan> Timeline { get; init; } = [];
}

/// <param name="BatteryPercent">Null while the robot is unmeasured.</param>
public sealed record PatrolRobot(string Id, double? BatteryPercent);

/// <summary>An open patrol in a fleet's scene.</summary>
public sealed record FleetPatrol(string TaskId, string Title, string Type, string Method, IReadOnlyList<Vec2> PointsM, PatrolResult Result);
