using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The stored document from which a <c>collect</c> task goes on after a stop or a restart.</summary>
/// <param name="DeliveredBefore">The driver's count when the task began; likewise the collisions and the cargo.</param>
internal sealed record MissionLog(string TaskId, double StartS, int DeliveredBefore, int CollisionsBefore, int AboardBefore)
{
    public const string Name = "mission";

    /// <summary>Where the leg under way began.</summary>
    public Vec3? LastStopM { get; init; }

    public CollectResult Result { get; init; } = new();
}
