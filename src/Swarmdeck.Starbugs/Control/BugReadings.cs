using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Metrology;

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
                MeasuredMm = bug.Seen == SightingKind.Good ? bug.FibreMm : null,
            };
        }
    }

    private static (FibreStatus Status, string? Reason) Judge(Plate plate, Bug bug, Vec2? targetMm, string? whyUnrouted)
    {
        if (plate.Roster.DisabledReason(bug.Id) is { } whyDisabled)
            return (FibreStatus.Disabled, whyDisabled);
        if (bug.Seen != SightingKind.Good)
            return (FibreStatus.Unmeasured, "The camera did not see it.");
        if (targetMm is null)
            return (FibreStatus.Parked, null);
        if (bug.Steady && bug.FibreMm.DistanceTo(targetMm.Value) <= plate.Instrument.FineWindowMm)
            return (FibreStatus.OnTarget, null);

        var why = whyUnrouted ?? "It did not settle within the tolerance";
        return (FibreStatus.OffTarget, $"{why.TrimEnd('.')}.");
    }
}
