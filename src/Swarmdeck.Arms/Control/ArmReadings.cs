using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>Judges each robot's fibre after a move, by its encoders and the camera alone.</summary>
internal static class ArmReadings
{
    /// <summary>Any fibre without a target that is seen on blank sky is a sky fibre, even that of a robot out of service.</summary>
    /// <param name="hasCamera">Without one, the encoders are all the measurement that there is.</param>
    public static IEnumerable<FibreReading> Of(ArmArray array, ArrayView view, PlacedField? field, bool hasCamera)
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
            var measuredMm = hasCamera && robot.ResidualMm is null ? null : robot.FibreMm;
            var hasUsualFibre = array.Instrument.Fibres.AsideMm(robot.Index, named: null) is not null;
            yield return new FibreReading(robot.Id, status, reason)
            {
                TargetId = errand.TargetId,
                Source = target ?? (hasUsualFibre && measuredMm is { } placeMm ? field?.SkyAt(placeMm) : null),
                TargetMm = errand.TargetMm,
                ParkingMm = errand.GoalDeg is { } goal ? robot.Estimator.Calibrated.FibreAt(goal) : null,
                MeasuredMm = measuredMm,
                AsideMm = robot.Pose is { } pose ? robot.Aim.FibreAt(pose) - robot.Estimator.Calibrated.FibreAt(pose) : default,
                UncertaintyUm = robot.ResidualMm is null ? null : robot.UncertaintyUm,
            };
        }
    }
}
