using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control;

/// <summary>The as-configured fibre table. Each status comes from the camera alone; a simulator's truth only stands beside it.</summary>
internal static class FibreReport
{
    /// <param name="lost">The targets of bugs that went out of service on the way.</param>
    public static List<FibreResult> Of(
        Plate plate, Switches switches, PlacedField? field, Plan plan, Dictionary<Bug, string> lost, Truth? truth)
    {
        var targets = field?.TargetsById() ?? [];
        var taken = plate.Bugs.Select(bug => bug.TargetId).ToHashSet();
        var unrouted = plan.Unrouted.ToDictionary(robot => robot.Id, robot => robot.Reason);
        return [.. plate.Bugs.Select(bug =>
        {
            var targetId = bug.TargetId ?? (lost.GetValueOrDefault(bug) is { } was && taken.Add(was) ? was : null);
            var target = targetId is null ? null : targets.GetValueOrDefault(targetId);
            var measuredMm = bug.Seen == SightingKind.Good ? bug.FibreMm : (Vec2?)null;
            var errorMm = (measuredMm - target?.PositionMm)?.Length;
            var (status, reason) = bug switch
            {
                _ when switches.Disabled.TryGetValue(bug.Id, out var why) => (FibreStatus.Disabled, why),
                _ when measuredMm is null => (FibreStatus.Unmeasured, "The camera did not see it."),
                _ when target is null => (FibreStatus.Parked, null),
                _ when bug.Steady && errorMm <= plate.Instrument.FineWindowMm => (FibreStatus.OnTarget, null),
                _ => (FibreStatus.OffTarget, Sentence(unrouted.GetValueOrDefault(bug.Id) ?? "It did not settle within the tolerance")),
            };
            return new FibreResult(bug.Id, status)
            {
                TargetId = targetId,
                Role = target?.Target.Role,
                RaDeg = target?.Target.RaDeg,
                DecDeg = target?.Target.DecDeg,
                CommandedMm = target?.PositionMm ?? bug.GoalMm,
                MeasuredMm = measuredMm,
                ErrorUm = Microns(errorMm),
                TrueErrorUm = Microns((truth?.FibresMm.ElementAtOrDefault(bug.Index) - target?.PositionMm)?.Length),
                Reason = reason,
            };
        })];
    }

    private static string Sentence(string words) => words.TrimEnd('.') + ".";

    private static double? Microns(double? millimetres) => millimetres is { } mm ? Math.Round(1000 * mm, 2) : null;
}
