using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>The as-configured fibre table. Each status comes from the sensors alone; a simulator's truth only stands beside it.</summary>
internal static class FibreReport
{
    /// <summary>Any fibre without a target that stands on blank sky is a sky fibre, even that of a robot out of service.</summary>
    public static List<FibreResult> Of(ArmArray array, ArrayView view, PlacedField? field, Truth? truth)
    {
        var targets = field?.TargetsById() ?? [];
        var blank = new BlankSky(field?.Targets ?? [], array.Instrument.SkyClearanceMm);
        var telescope = array.Instrument.Spec.Telescope;
        var projection = field is null ? null : PlacedField.ProjectionOf(field.Field, field.Time, telescope);
        return [.. array.Robots.Select(robot =>
        {
            var errand = robot.Errand;
            var target = errand.TargetId is { } id ? targets.GetValueOrDefault(id)?.Target : null;
            var (status, reason) = view.StateOf(robot) switch
            {
                "disabled" => (FibreStatus.Disabled, array.DisabledReason(robot)),
                "silent" => (FibreStatus.Disabled, "It does not answer."),
                "unmeasured" => (FibreStatus.Unmeasured, "The camera did not see it."),
                "onTarget" => (FibreStatus.OnTarget, null),
                _ => (target is null ? FibreStatus.Parked : FibreStatus.OffTarget, errand.Excuse),
            };
            var sky = target is null && robot.FibreMm is { } fibreMm && blank.Holds(fibreMm) ? projection?.ToSky(fibreMm) : null;
            return new FibreResult(robot.Id, status)
            {
                TargetId = errand.TargetId,
                Role = sky is null ? target?.Role : TargetRole.Sky,
                RaDeg = sky?.RaDeg ?? target?.RaDeg,
                DecDeg = sky?.DecDeg ?? target?.DecDeg,
                CommandedMm = errand.TargetMm ?? (errand.GoalDeg is { } goal ? robot.Estimator.Calibrated.FibreAt(goal) : null),
                MeasuredMm = robot.FibreMm,
                ErrorUm = Rounded(robot.ErrorUm),
                TrueErrorUm = truth?.FibresMm.Count == array.Robots.Count
                    ? Rounded(1000 * (truth.FibresMm[robot.Index] - errand.TargetMm)?.Length) : null,
                Reason = reason,
            };
        })];
    }

    private static double? Rounded(double? microns) => microns is { } value ? Math.Round(value, 2) : null;
}
