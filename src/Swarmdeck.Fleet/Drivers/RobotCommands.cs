using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Fleet.Drivers;

internal readonly record struct Waypoint(string Id, Vec2 PositionM);

/// <summary>A command to one robot of a fleet.</summary>
internal abstract record RobotCommand(string RobotId) : DriverCommand<NoReply>
{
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

    public override string Summary() => $"to {Released[^1].PositionM}";
}

/// <summary>Stops a robot where it is, and takes back its way and its action.</summary>
[Command("halt", CommandEffect.Sets)]
internal sealed record HaltRobot(string RobotId) : RobotCommand(RobotId);

/// <summary>Has a robot at rest pick up or put down a load.</summary>
internal abstract record LoadAction(string RobotId, Waypoint At, string ActionId, string LoadId, string? LoadType) : RobotCommand(RobotId)
{
    /// <summary>How far from the place it may be.</summary>
    public double DeviationM { get; init; }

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
