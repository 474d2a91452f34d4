using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Survey.Drivers;

/// <summary>A drive of the installation's one rover. It ends by itself, so a rover that hears no more stays where it is.</summary>
internal abstract record RoverMove : DriverCommand<NoReply>
{
    public const string RoverId = "rover";

    public override string Addressee() => RoverId;
}

/// <summary>
/// Drives towards a waypoint, paying out tether. It stops there, or after the distance, whichever comes first. On arrival, the point joins
/// the rover's waypoints.
/// </summary>
[Command("advance", CommandEffect.Moves)]
internal sealed record Advance([property: JsonRequired] Vec2 ToM, [property: Range(1e-9, 1000)] double DistanceM) : RoverMove
{
    public override string Summary() => $"up to {DistanceM:0.###} m towards ({ToM.X:0.###}, {ToM.Y:0.###})";
}

/// <summary>
/// Reels in. It stops at the next waypoint behind, or after the distance, whichever comes first. A waypoint that the rover leaves is
/// dropped.
/// </summary>
/// <remarks>
/// It is no rescue, even after a fault: a rover that waits comes to no harm, and whoever stopped it may have a hand on the tether.
/// </remarks>
[Command("reverse", CommandEffect.Moves)]
internal sealed record Reverse([property: Range(1e-9, 1000)] double DistanceM) : RoverMove
{
    public override string Summary() => $"up to {DistanceM:0.###} m";
}

/// <summary>Is answered once the last move has ended.</summary>
/// <param name="TimeS">The robot's clock, which a simulator follows.</param>
[Command("measure", CommandEffect.Reads)]
internal sealed record Measure(double TimeS) : DriverCommand<RoverStatus>;

/// <summary>Is sent after the rover has stood for the sampling time.</summary>
[Command("read", CommandEffect.Reads)]
internal sealed record ReadSensor : DriverCommand<SensorValue>;

/// <summary>Simulators only, and for reports only: no decision may rest on it.</summary>
[Command("truth", CommandEffect.Reads)]
internal sealed record AskTruth : DriverCommand<RoverTruth>;

/// <summary>The rover remembers its own trail, so that a server that knows nothing can still bring it back.</summary>
internal sealed record RoverStatus
{
    /// <summary>The entry, then each waypoint that the rover has reached and not yet reversed from, exactly as it was sent.</summary>
    public required IReadOnlyList<Vec2> WaypointsM { get; init; }

    /// <summary>How far it is beyond the last of them; exactly 0 when it is there.</summary>
    public required double PastM { get; init; }

    public required Vec2 AtM { get; init; }

    /// <summary>Something in the way stopped the last advance.</summary>
    public bool Obstructed { get; init; }

    /// <summary>The winch cannot pay out. It can still reel in.</summary>
    public bool Snagged { get; init; }

    public bool SensorFailed { get; init; }
}

/// <param name="Value">Null if the sensor gives none.</param>
internal sealed record SensorValue(double? Value);

/// <param name="TetherViolations">How often a rule of the tether has been broken since the simulator was made.</param>
internal sealed record RoverTruth(int TetherViolations);
