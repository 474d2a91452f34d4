using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The stored document from which a <c>collect</c> task goes on after a stop or a restart.</summary>
/// <param name="DeliveredBefore">The driver's count when the task began; likewise the collisions and the cargo.</param>
internal sealed record MissionRecord(string TaskId, double StartS, int DeliveredBefore, int CollisionsBefore, int AboardBefore)
{
    public const string Name = "mission";

    /// <summary>Where the leg under way began.</summary>
    public Vec3? LastStopM { get; init; }

    public CollectResult Result { get; init; } = new();

    /// <summary>A world whose clock is behind this record is another world, such as that of an emulator that kept no data.</summary>
    public bool CanGoOn(string taskId, double worldTimeS, double slackS) =>
        TaskId == taskId && worldTimeS >= StartS + Result.DurationS - slackS;

    /// <summary>This record after a capture or, without a target, a drop.</summary>
    /// <param name="shortestS">A leg is taken to last at least this long, so that two stops in one period have a finite cost.</param>
    public MissionRecord WithLeg(string? targetId, Vec3 atM, double worldTimeS, double shortestS)
    {
        var beganS = Result.Legs is [.., var last] ? last.EndS : 0;
        var endS = worldTimeS - StartS;
        var distanceM = atM.DistanceTo(LastStopM!.Value);
        var speedMPerS = distanceM / Math.Max(shortestS, endS - beganS);
        var leg = new FlownLeg(targetId, endS, Math.Round(distanceM), Math.Round(speedMPerS, 2));
        return this with { LastStopM = atM, Result = Result with { Legs = [.. Result.Legs, leg] } };
    }

    /// <summary>This record with its counts taken afresh from a reading.</summary>
    /// <param name="waiting">How many targets are still to be caught.</param>
    /// <param name="trueCollisions">A simulator's count since its world began.</param>
    public MissionRecord Tallied(Reading reading, int waiting, int? trueCollisions)
    {
        var delivered = reading.Delivered - DeliveredBefore;
        var result = Result with
        {
            Targets = waiting + Result.Left.Count + reading.Aboard.Count + delivered,
            Captured = reading.Aboard.Count + delivered - AboardBefore,
            Delivered = delivered,
            Cost = Math.Round(Result.Legs.Sum(leg => leg.SpeedMPerS), 2),
            DurationS = reading.TimeS - StartS,
            Collisions = trueCollisions - CollisionsBefore,
        };
        return this with { Result = result };
    }
}
