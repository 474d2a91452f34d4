namespace Swarmdeck.Contracts;

/// <summary>A part of a site in which a robot may move only while an operator watches it.</summary>
/// <param name="Id">The name that operators know it by.</param>
/// <param name="PolygonM">Its corners, in order.</param>
public sealed record SupervisedZone(string Id, Vec2[] PolygonM)
{
    /// <summary>The level that it is on; by default, the first.</summary>
    public string? Level { get; init; }
}

/// <summary>Who watches which robot, now and next. Times are on the site's clock.</summary>
public sealed record SupervisionBoard
{
    public double NowS { get; init; }

    /// <summary>For how many seconds of wall time one renewal of presence holds.</summary>
    public double PresenceS { get; init; }

    public IReadOnlyList<string> Zones { get; init; } = [];

    /// <summary>Those who are on duty.</summary>
    public IReadOnlyList<OperatorOnDuty> Operators { get; init; } = [];

    /// <summary>The latest that are over, those in hand, and those planned in the order of their turns.</summary>
    public IReadOnlyList<ZoneWatch> Watches { get; init; } = [];

    /// <summary>Of the robots that have a way to go.</summary>
    public IReadOnlyList<SupervisionRoute> Routes { get; init; } = [];

    public double? PlannedS { get; init; }

    /// <summary>Why the plan in force was made.</summary>
    public string? PlannedFor { get; init; }
}

public enum OperatorState
{
    Present,

    /// <summary>Their presence has lapsed.</summary>
    Away,

    /// <summary>They left a request unanswered, and are passed over for a while.</summary>
    PassedOver,
}

public sealed record OperatorOnDuty(string Name, OperatorState State);

public enum WatchState
{
    Planned,
    Asked,
    Watching,
    Done,

    /// <summary>It ended before the robot was through.</summary>
    BrokenOff,
}

/// <summary>One operator's attention to one robot, for one passage through a zone.</summary>
/// <param name="Operator">Absent while nobody is there to take it.</param>
/// <param name="FromS">When the operator is asked.</param>
/// <param name="UntilS">When the operator is free again; expected until it has happened.</param>
public sealed record ZoneWatch(string RobotId, string Zone, string? Operator, WatchState State, double FromS, double UntilS)
{
    /// <summary>When the robot is expected to go in; absent once the watch is over.</summary>
    public double? EntryS { get; init; }

    /// <summary>The attention request to acknowledge.</summary>
    public string? RequestId { get; init; }

    /// <summary>Why it ended.</summary>
    public string? Outcome { get; init; }
}

/// <summary>The rest of a robot's way, cut at the edges of zones.</summary>
public sealed record SupervisionRoute(string RobotId, IReadOnlyList<SupervisionLeg> Legs);

/// <param name="Zone">Absent for a leg that needs no operator.</param>
public sealed record SupervisionLeg(double StartS, double DurationS, string? Zone = null);
