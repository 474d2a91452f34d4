using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The tasks that two-arm positioners have beside the <see cref="FibreTasks"/>.</summary>
public static class ArmTasks
{
    public static TaskType<PlanExposuresRequest, ExposurePlan> PlanExposures { get; } =
        new("planExposures", "Shares a field's targets among several exposures, which are then taken in turn, each until it is finished.");

    public static TaskType<ClearCollisionRequest, CollisionReport> ClearCollision { get; } =
        new("clearCollision", "Erases the robots' collision flags and unlocks the array.") { Role = Role.Operator };

    public static TaskType<ArmPoseDeclaration, ArmPoseDeclaration> DeclarePose { get; } =
        new("declarePose", "Says where a silent robot stands, so that the others need not keep out of its whole reach.");

    public static TaskType<NoParameters, ArmSweepResult> CalibrateArms { get; } =
        new("calibrateArms", "Sweeps the joints under the camera, fits each robot's arm lengths, offsets and centre, and parks.");
}

/// <summary>The field whose targets are to be shared among exposures.</summary>
public sealed record PlanExposuresRequest
{
    public const int MostExposures = 50;

    /// <summary>The id of a stored field.</summary>
    [Length(1, FibreLimits.LongestFieldId)]
    [AskedAs(FormFieldType.StoredField)]
    public required string FieldId { get; init; }

    /// <summary>How many exposures. One drops any earlier series for the field.</summary>
    [Range(1, MostExposures)]
    public required int Exposures { get; init; }

    /// <summary>The moment to project for. Without it the projection is plain gnomonic.</summary>
    [Years(FibreLimits.FirstYear, FibreLimits.LastYear)]
    public DateTime? Time { get; init; }
}

/// <summary>Which collision to clear.</summary>
public sealed record ClearCollisionRequest
{
    /// <summary>The time of the collision that is meant; by default the present one. No other is ever cleared.</summary>
    public DateTime? LockedAt { get; init; }
}

/// <summary>Where a silent robot stands, as a person sees it.</summary>
public sealed record ArmPoseDeclaration
{
    /// <summary>The robot that does not answer.</summary>
    public required string RobotId { get; init; }

    /// <summary>Its alpha and beta, within the ranges of its joints.</summary>
    public required Vec2 AnglesDeg { get; init; }
}
