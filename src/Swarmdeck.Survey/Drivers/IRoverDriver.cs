using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Drivers;

/// <summary>
/// The rover, its winch and its sensor, real or simulated. Any call may throw a <see cref="Core.Remote.DriverException"/>.
/// </summary>
internal interface IRoverDriver : IDisposable
{
    /// <summary>Opens the link afresh.</summary>
    void Connect();

    /// <summary>Drives towards a waypoint, paying out tether. It stops there, or after the distance, whichever comes first.</summary>
    Task AdvanceAsync(Vec2 toM, double distanceM, CancellationToken cancellation);

    /// <summary>Reels in. It stops at the next waypoint behind, or after the distance, whichever comes first.</summary>
    Task ReverseAsync(double distanceM, CancellationToken cancellation);

    Task HaltAsync(CancellationToken cancellation);

    /// <summary>Answers once the last move has ended.</summary>
    /// <param name="timeS">The robot's clock, which a simulator follows.</param>
    Task<RoverStatus> MeasureAsync(double timeS, CancellationToken cancellation);

    /// <summary>The sensor's value, after the rover has stood for the sampling time; null if it gives none.</summary>
    Task<double?> ReadAsync(CancellationToken cancellation);

    /// <summary>Simulators only. Null mends every fault.</summary>
    Task InjectAsync(Fault? fault, CancellationToken cancellation);

    /// <summary>Simulators only, and for reports only: no decision may rest on it.</summary>
    Task<RoverTruth> TruthAsync(CancellationToken cancellation);
}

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

/// <param name="TetherViolations">How often a rule of the tether has been broken since the simulator was made.</param>
internal sealed record RoverTruth(int TetherViolations);
