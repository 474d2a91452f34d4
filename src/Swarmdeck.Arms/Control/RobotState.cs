using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.Arms.Control;

/// <summary>What a robot was last sent to do.</summary>
internal sealed record Errand(Vec2? GoalDeg = null, string? TargetId = null, Vec2? TargetMm = null, bool? Sky = null)
{
    /// <summary>From its usual science fibre to the one that its target needs, with x along the beta arm.</summary>
    public Vec2? AsideMm { get; init; }

    /// <summary>Why it will not get there.</summary>
    public string? Excuse { get; init; }
}

/// <summary>What control knows of one robot.</summary>
internal sealed class RobotState(int index, string id, Arm arm, ScienceFibres fibres)
{
    public int Index => index;

    public string Id => id;

    /// <summary>As the layout has it. Plans are made and proven for its estimator's.</summary>
    public Arm Arm { get; } = arm;

    public ArmEstimator Estimator { get; } = new(arm, fibres.Unseen.ElementAtOrDefault(0));

    /// <summary>From the last read; null if it did not answer, or is in doubt since.</summary>
    public RobotStatus? Status { get; set; }

    /// <summary>It is disabled, and the array was cleared though its collision flag would not go down.</summary>
    public bool FlagIsExcused { get; set; }

    public bool FlagsCollision => Status is { Collided: true } && !FlagIsExcused;

    /// <summary>As calibrated, with the fibre in use that its errand needs.</summary>
    public Arm Aim => Estimator.Calibrated.Aiming(Errand.AsideMm);

    /// <summary>How much more room than usual it is given, as the camera last saw it far from where it should be.</summary>
    public double MarginMm { get; set; }

    /// <summary>Where it last stood. A robot that falls silent while it moves has none.</summary>
    public Joints? Pose { get; set; }

    /// <summary>It did not answer the last read, though others did.</summary>
    public bool Silent { get; set; }

    /// <summary>Where the camera saw its light, less where its calibration put it; null if it has not been seen since it moved.</summary>
    public Vec2? ResidualMm { get; set; }

    /// <summary>Of the camera's last sighting, along one axis. It means something only while there is a residual.</summary>
    public double SightingUncertaintyUm { get; set; }

    /// <summary>The science fibre that its errand needs, if a sweep has measured that.</summary>
    public MeasuredFibre? FibreInUse => Estimator.FibreOf(fibres.Unseen.ElementAtOrDefault(Errand.AsideMm is null ? 0 : 1));

    /// <summary>Of that fibre's place, along one axis.</summary>
    public double UncertaintyUm => Quadrature.Sum(SightingUncertaintyUm, FibreInUse?.UncertaintyUm ?? 0);

    public Errand Errand { get; set; } = new();

    /// <summary>How far its joints have still to turn; null if its pose or its goal is unknown.</summary>
    public double? TurnToGoalDeg => Errand.GoalDeg is { } goal ? Pose?.TurnTo(goal) : null;

    /// <summary>By the encoders and the calibration, and by the camera if it has looked.</summary>
    public Vec2? FibreMm => Pose is { } pose ? Aim.FibreAt(pose) + (ResidualMm ?? default) : null;

    public double? ErrorUm => 1000 * (FibreMm - Errand.TargetMm)?.Length;

    /// <summary>How near its target it must be to be called on it. Encoders alone are taken at their word.</summary>
    public double WindowUm(Tolerance tolerance) => ResidualMm is null ? tolerance.RadiusUm : tolerance.WindowUm(UncertaintyUm);
}
