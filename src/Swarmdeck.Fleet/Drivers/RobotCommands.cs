using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers;

/// <param name="PositionM">In the plane.</param>
internal readonly record struct Waypoint(string Id, Vec2 PositionM)
{
    /// <summary>Null on a site of one level.</summary>
    public Level? Level { get; init; }

    /// <summary>That of the step which leads here; null for a spur or a detour.</summary>
    public Lane? Lane { get; init; }

    /// <summary>What the site says about the step which leads here.</summary>
    public LaneRules? Rules { get; init; }

    /// <summary>What the site says about the node, for each type of vehicle.</summary>
    public IReadOnlyList<NodeTerms>? Terms { get; init; }

    /// <summary>In its level's own coordinates.</summary>
    public Vec2 OwnM => PositionM - (Level?.OffsetM ?? default);

    public double SpeedLimitMPerS => Rules?.SpeedLimitMPerS ?? double.PositiveInfinity;
}

/// <summary>A command to one robot of a fleet.</summary>
internal abstract record RobotCommand(string RobotId) : DriverCommand<NoReply>
{
    /// <summary>Whose terms in the site's file hold for the robot.</summary>
    public string? RobotType { get; init; }

    public override string Addressee() => RobotId;
}

/// <summary>Lengthens the way that a robot may drive without asking again.</summary>
/// <param name="From">Where the way that it has ends.</param>
/// <param name="Horizon">Where it is expected to go after that, which it may not yet.</param>
[Command("drive", CommandEffect.Moves)]
internal sealed record DriveRobot(string RobotId, Waypoint From, IReadOnlyList<Waypoint> Released, IReadOnlyList<Waypoint> Horizon)
    : RobotCommand(RobotId)
{
    public double SpeedMPerS { get; init; } = double.PositiveInfinity;

    /// <summary>How far off its way it may be.</summary>
    public double DeviationM { get; init; }

    public override string Summary() => $"to {LevelKeys.InWords(Released[^1].OwnM, Released[^1].Level?.Id)}";
}

/// <summary>Stops a robot where it is, and takes back its way and its action.</summary>
[Command("halt", CommandEffect.Sets)]
internal sealed record HaltRobot(string RobotId) : RobotCommand(RobotId);

/// <summary>Tells a robot that stands in a lift which level that has brought it to.</summary>
/// <param name="At">Where it stands, on that level.</param>
[Command("changeLevel", CommandEffect.Sets)]
internal sealed record ChangeLevel(string RobotId, Waypoint At) : RobotCommand(RobotId)
{
    public override string? Summary() => At.Level?.Id;
}

/// <summary>Has a robot at rest pick up or put down a load.</summary>
internal abstract record LoadAction(string RobotId, Waypoint At, string ActionId, string LoadId, string? LoadType) : RobotCommand(RobotId)
{
    /// <summary>How far from the place it may be.</summary>
    public double DeviationM { get; init; }

    /// <summary>Null where the site's file says nothing of the place.</summary>
    public Station? Station { get; init; }

    public override string Summary() => LoadId;
}

[Command("pick", CommandEffect.Moves)]
internal sealed record PickLoad(string RobotId, Waypoint At, string ActionId, string LoadId, string? LoadType)
    : LoadAction(RobotId, At, ActionId, LoadId, LoadType);

[Command("drop", CommandEffect.Moves)]
internal sealed record DropLoad(string RobotId, Waypoint At, string ActionId, string LoadId, string? LoadType)
    : LoadAction(RobotId, At, ActionId, LoadId, LoadType);

[Command("startCharging", CommandEffect.Sets)]
internal sealed record StartCharging(string RobotId) : RobotCommand(RobotId);

[Command("stopCharging", CommandEffect.Sets)]
internal sealed record StopCharging(string RobotId) : RobotCommand(RobotId);
