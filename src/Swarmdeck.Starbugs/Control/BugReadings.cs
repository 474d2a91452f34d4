using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Judges each bug's fibre after a move, by the camera alone.</summary>
internal static class BugReadings
{
    /// <param name="abandoned">The targets of bugs that went out of service on the way.</param>
    public static IEnumerable<FibreReading> Of(Plate plate, PlacedField? field, Plan plan, IReadOnlyDictionary<Bug, string> abandoned)
    {
        var targets = field?.TargetsById() ?? [];
        var listedTargetIds = plate.Bugs.Select(bug => bug.TargetId).ToHashSet();
        var unrouted = plan.Unrouted.ToDictionary(robot => robot.Id, robot => robot.Reason);
        foreach (var bug in plate.Bugs)
        {
            // An abandoned target stays in its bug's row, unless another bug has taken it over.
            var targetId = bug.TargetId;
            if (targetId is null && abandoned.TryGetValue(bug, out var abandonedId) && listedTargetIds.Add(abandonedId))
                targetId = abandonedId;

            var target = targetId is null ? null : targets.GetValueOrDefault(targetId);
            var (status, reason) = Judge(plate, bug, target?.PositionMm, unrouted.GetValueOrDefault(bug.Id));
            yield return new FibreReading(bug.Id, status, reason)
            {
                TargetId = targetId,
                Source = target?.Target,
                TargetMm = target?.PositionMm,
                ParkingMm = bug.GoalMm,
                MeasuredMm = bug.IsLocated ? bug.FibreMm : null,
                UncertaintyUm = bug.UncertaintyUm,
            };
        }
    }

    private static (FibreStatus Status, string? Reason) Judge(Plate plate, Bug bug, Vec2? targetMm, string? whyUnrouted)
    {
        if (plate.Roster.DisabledReason(bug.Id) is { } whyDisabled)
            return (FibreStatus.Disabled, whyDisabled);
        if (!bug.IsLocated)
            return (FibreStatus.Unmeasured, "The camera did not see it.");
        if (targetMm is null)
            return (FibreStatus.Parked, null);

        var tolerance = plate.Instrument.Tolerance;
        if (bug.IsShownWithin(tolerance, targetMm.Value))
            return (FibreStatus.OnTarget, null);
        if (whyUnrouted is not null)
            return (FibreStatus.OffTarget, $"{whyUnrouted.TrimEnd('.')}.");

        var errorUm = 1000 * bug.FibreMm.DistanceTo(targetMm.Value);
        return errorUm <= tolerance.RadiusUm
            ? (FibreStatus.OffTarget, FibreReading.WhyInDoubt(errorUm, bug.UncertaintyUm.GetValueOrDefault(), tolerance))
            : (FibreStatus.OffTarget, "It did not settle within the tolerance.");
    }
}
