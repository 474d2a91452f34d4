using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Drivers;

/// <summary>The robots, and the camera if there is one. Any call may throw a <see cref="Core.Remote.DriverException"/>.</summary>
internal interface IArmDriver : IDisposable
{
    bool HasCamera { get; }

    /// <summary>From the start command to the beginning of the tracks.</summary>
    double LeadS { get; }

    /// <summary>Opens the link afresh, and says whether the other end is an emulator.</summary>
    Task<bool> ConnectAsync(CancellationToken cancellation);

    /// <summary>In the layout's order, with null for a robot that does not answer.</summary>
    /// <param name="timeS">The robots' clock, which a simulator follows.</param>
    Task<IReadOnlyList<RobotStatus?>> ReadAsync(double timeS, CancellationToken cancellation);

    /// <summary>Stores a track in each of some robots, and moves nothing.</summary>
    Task<IReadOnlyList<Refusal>> UploadAsync(IReadOnlyList<Track> tracks, CancellationToken cancellation);

    /// <summary>Starts the stored tracks together. If any robot is named, all have been halted.</summary>
    Task<IReadOnlyList<Refusal>> StartAsync(CancellationToken cancellation);

    /// <summary>Stops every robot and drops its track. Collision flags stay.</summary>
    Task HaltAsync(CancellationToken cancellation);

    /// <summary>Erases the collision flags.</summary>
    Task ClearAsync(CancellationToken cancellation);

    /// <summary>The spots of one camera frame, in pixels and in no order; null if the frame was lost.</summary>
    Task<IReadOnlyList<Vec2>?> SpotsAsync(CancellationToken cancellation);

    Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation);

    /// <summary>Simulators only. Null mends every fault.</summary>
    Task InjectAsync(Fault? fault, CancellationToken cancellation);

    /// <summary>Simulators only, and for reports only: no decision may rest on it.</summary>
    Task<Truth> TruthAsync(CancellationToken cancellation);
}

/// <param name="AnglesDeg">Alpha and beta, by the encoders.</param>
/// <param name="Moving">It has a track that is not over.</param>
internal sealed record RobotStatus(Vec2 AnglesDeg, bool Moving = false, bool AlphaCollided = false, bool BetaCollided = false)
{
    public bool Collided => AlphaCollided || BetaCollided;
}

/// <param name="Reason">To follow the robot's name: "refused its track".</param>
internal sealed record Refusal(string Id, string Reason);

/// <param name="FibresMm">Where each science fibre really is; empty if the simulator does not say.</param>
/// <param name="Collisions">How often two bodies have touched since the simulator was made.</param>
internal sealed record Truth(IReadOnlyList<Vec2> FibresMm, int Collisions);
