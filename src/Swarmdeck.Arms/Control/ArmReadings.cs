using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>Judges each robot's fibre after a move, by its encoders and the camera alone.</summary>
internal static class ArmReadings
{
    /// <summary>Any fibre without a target that stands on blank sky is a sky fibre, even that of a robot out of service.</summary>
    public static IEnumerable<FibreReading> Of(ArmArray array, ArrayView view, PlacedField? field)
    {
        var targets = field?.TargetsById() ?? [];
        foreach (var robot in array.Robots)
        {
            var errand = robot.Errand;
            var target = errand.TargetId is { } id ? targets.GetValueOrDefault(id)?.Target : null;
            var (status, reason) = view.StateOf(robot) switch
            {
                ArmState.Disabled => (FibreStatus.Disabled, array.Roster.DisabledReason(robot.Id)),
                ArmState.Silent => (FibreStatus.Disabled, "It does not answer."),
                ArmState.Unmeasured => (FibreStatus.Unmeasured, "The camera did not see it."),
                ArmState.OnTarget => (FibreStatus.OnTarget, null),
                _ when target is null => (FibreStatus.Parked, errand.Excuse),
                _ => (FibreStatus.OffTarget, errand.Excuse),
            };
            yield return new FibreReading(robot.Id, status, reason)
            {
                TargetId = errand.TargetId,
                Source = target ?? (robot.FibreMm is { } placeMm ? field?.SkyAt(placeMm) : null),
                TargetMm = errand.TargetMm,
                ParkingMm = errand.GoalDeg is { } goal ? robot.Estimator.Calibrated.FibreAt(goal) : null,
                MeasuredMm = robot.FibreMm,
                UncertaintyUm = robot.ResidualMm is null ? null : robot.UncertaintyUm,
            };
        }
    }
}
