using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>Something fixed that arms keep clear of: a disc, or a segment with round ends.</summary>
/// <param name="Id">Names it in messages.</param>
/// <param name="FromMm">The centre of the disc, or one end of the segment.</param>
/// <param name="RadiusMm">How far it reaches from that centre or segment.</param>
public sealed record KeepOut([property: Length(1, 64)] string Id, Vec2 FromMm, [property: Range(0, 4000)] double RadiusMm)
{
    /// <summary>The other end of a segment.</summary>
    public Vec2? ToMm { get; init; }
}

/// <summary>The details of an arms installation's scene.</summary>
/// <param name="PlateRadiusMm">As far as any fibre reaches.</param>
/// <param name="BufferMm">Beta arms are planned to stay twice this apart.</param>
/// <param name="Arms">In the order of a frame's rows.</param>
/// <param name="KeepOuts">Fiducials, guide cameras and the like.</param>
public sealed record ArmScene(double PlateRadiusMm, double BufferMm, IReadOnlyList<SceneArm> Arms, IReadOnlyList<KeepOut> KeepOuts)
{
    public string? FieldName { get; init; }

    /// <summary>Where east is on the plate, from +x towards +y; absent without a field.</summary>
    public double? EastDeg { get; init; }

    public Plan? Plan { get; init; }

    /// <summary>The robots that a person should know about, worst first.</summary>
    public IReadOnlyList<FlaggedRobot> Flagged { get; init; } = [];

    /// <summary>Present while the array is locked.</summary>
    public CollisionReport? Collision { get; init; }
}

/// <summary>One robot's build and its goal. <c>ZeroDeg</c> is added to its alpha and beta.</summary>
public sealed record SceneArm(string Id, Vec2 BaseMm, double AlphaMm, double BetaMm, Vec2 ZeroDeg)
{
    public Vec2? GoalDeg { get; init; }

    public string? TargetId { get; init; }

    public Vec2? TargetMm { get; init; }

    /// <summary>It has no target, and serves as a sky fibre.</summary>
    public bool? Sky { get; init; }
}

/// <summary>A robot that is <c>collided</c>, <c>silent</c>, <c>disabled</c> or <c>offTarget</c>, and why.</summary>
public sealed record FlaggedRobot(string Id, string State, string Reason);

/// <summary>The evidence of a collision, read before any flag was cleared. It is the result of a <c>clearCollision</c> task.</summary>
/// <param name="Time">When the array was locked.</param>
/// <param name="Robots">Each robot that flagged it.</param>
public sealed record CollisionReport(DateTime Time, IReadOnlyList<CollidedRobot> Robots)
{
    /// <summary>The task that was interrupted.</summary>
    public string? TaskId { get; init; }

    /// <summary>When the array was unlocked.</summary>
    public DateTime? ClearedAt { get; init; }
}

/// <summary>A robot that flagged a collision.</summary>
/// <param name="Id">The robot's id.</param>
/// <param name="Alpha">Whether alpha flagged it.</param>
/// <param name="Beta">Whether beta flagged it.</param>
/// <param name="AnglesDeg">Its alpha and beta after the halt.</param>
public sealed record CollidedRobot(string Id, bool Alpha, bool Beta, Vec2? AnglesDeg);

/// <summary>The values of an <c>arm</c> calibration: how the camera finds one robot to differ from its layout.</summary>
/// <param name="OffsetDeg">Added to alpha and beta.</param>
/// <param name="ShiftMm">Added to its base.</param>
/// <param name="Sightings">How many poses it was learned from.</param>
/// <param name="MissUm">How far the last of them lay from where the calibration before it expected.</param>
public sealed record ArmCalibration(Vec2 OffsetDeg, Vec2 ShiftMm, int Sightings, double MissUm);

/// <summary>The result of a <c>planExposures</c> task.</summary>
/// <param name="FieldId">Configuring this field takes the first exposure that has not been finished.</param>
/// <param name="Targets">The field's science targets.</param>
/// <param name="NewTargets">How many of them each exposure adds.</param>
public sealed record ExposurePlan(string FieldId, int Targets, IReadOnlyList<int> NewTargets);
