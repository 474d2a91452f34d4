using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>Something fixed that arms keep clear of: a disc, a segment with round ends, or a polygon.</summary>
/// <param name="Id">Names it in messages.</param>
/// <param name="FromMm">The centre of the disc, one end of the segment, or the first corner of the polygon.</param>
/// <param name="RadiusMm">How far it reaches from that centre, that segment or those edges.</param>
public sealed record KeepOut([property: Length(1, 64)] string Id, Vec2 FromMm, [property: Range(0, 4000)] double RadiusMm)
{
    /// <summary>The other end of a segment.</summary>
    public Vec2? ToMm { get; init; }

    /// <summary>The other corners of a polygon, in order. An arm stays on its own side of it, inside or outside.</summary>
    [Length(2, 1000)]
    public IReadOnlyList<Vec2>? ThroughMm { get; init; }
}

/// <summary>The shapes of a robot, as polygons that need not be convex. Each has +x along its arm.</summary>
public sealed record ArmOutlines
{
    /// <summary>The body that turns with alpha, about the base.</summary>
    [Length(3, 100)]
    public required IReadOnlyList<Vec2> AlphaMm { get; init; }

    /// <summary>The beta arm, about the elbow.</summary>
    [Length(3, 100)]
    public required IReadOnlyList<Vec2> BetaMm { get; init; }

    /// <summary>How far a beta outline stays from both outlines of every other robot.</summary>
    [Range(0, 1000)]
    public double ClearanceMm { get; init; } = 0.002;
}

/// <summary>The details of an arms installation's scene.</summary>
/// <param name="PlateRadiusMm">As far as any fibre reaches.</param>
/// <param name="BufferMm">Beta arms are planned to stay twice this apart.</param>
/// <param name="Arms">In the order of a frame's rows.</param>
/// <param name="KeepOuts">Fiducials, guide cameras and the like.</param>
public sealed record ArmScene(double PlateRadiusMm, double BufferMm, IReadOnlyList<SceneArm> Arms, IReadOnlyList<KeepOut> KeepOuts)
{
    /// <summary>The robots' shapes, where they are more than segments.</summary>
    public ArmOutlines? Outlines { get; init; }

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
/// <param name="Robots">Each robot that flagged it, in the order of their reports where that is known.</param>
public sealed record CollisionReport(DateTime Time, IReadOnlyList<CollidedRobot> Robots)
{
    /// <summary>The robot that reported first, if the driver can tell. The halt may have made the others report.</summary>
    public string? FirstRobotId { get; init; }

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
public sealed record ArmCalibration(Vec2 OffsetDeg, Vec2 ShiftMm, int Sightings, double MissUm)
{
    /// <summary>Added to the lengths of its alpha and beta arms; absent until it has been swept.</summary>
    public Vec2? StretchMm { get; init; }

    /// <summary>How far the sightings of its last sweep lay from their fit.</summary>
    public double? RmsUm { get; init; }

    /// <summary>Its science fibres, as its last sweep saw them; absent if the camera could not light them.</summary>
    public IReadOnlyList<MeasuredFibre>? ScienceFibres { get; init; }

    /// <summary>A digest of the robot as the layout had it. The calibration does not apply to any other.</summary>
    public string? Basis { get; init; }
}

/// <summary>Where one of a robot's science fibres lies beside its metrology fibre.</summary>
/// <param name="Type">Such as BOSS, or <c>science</c> for a robot's only one.</param>
/// <param name="FromMetrologyMm">With x along the beta arm.</param>
/// <param name="UncertaintyUm">The standard deviation of that, along one axis.</param>
public sealed record MeasuredFibre(string Type, Vec2 FromMetrologyMm, double UncertaintyUm);

/// <summary>The result of a <c>calibrateArms</c> task.</summary>
/// <param name="Poses">How many the robots were sent to.</param>
/// <param name="Robots">In the layout's order.</param>
public sealed record ArmSweepResult(int Poses, IReadOnlyList<SweptRobot> Robots)
{
    /// <summary>The robots were not real.</summary>
    public bool Simulated { get; init; }
}

/// <summary>What a sweep found of one robot.</summary>
/// <param name="Id">The robot's id.</param>
public sealed record SweptRobot(string Id)
{
    /// <summary>Absent if it could not be fitted. It then keeps the one that it had.</summary>
    public ArmCalibration? Calibration { get; init; }

    /// <summary>Why it could not be.</summary>
    public string? Reason { get; init; }
}

/// <summary>The result of a <c>planExposures</c> task.</summary>
/// <param name="FieldId">Configuring this field takes the first exposure that has not been finished.</param>
/// <param name="Targets">The field's science targets.</param>
/// <param name="NewTargets">How many of them each exposure adds.</param>
public sealed record ExposurePlan(string FieldId, int Targets, IReadOnlyList<int> NewTargets);
