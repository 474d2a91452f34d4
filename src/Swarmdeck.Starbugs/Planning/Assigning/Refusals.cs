using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>Says why a target cannot have a fibre, given a seating.</summary>
internal sealed class Refusals(SiteMap map, Seating seating, IReadOnlyList<PlateTarget> targets)
{
    private readonly Dictionary<string, int> bugOfId = map.Bugs.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
    private readonly List<int> inReach = [];

    // A large catalogue has hundreds of targets behind each bug, which share one sentence.
    private readonly Dictionary<int, string> crowdedBy = [];

    public int BugNamed(string id) => bugOfId.GetValueOrDefault(id, Seating.None);

    /// <summary>Why the bug that a target's file names cannot take it, or null if it can.</summary>
    public LeftOutTarget? OfBound(PlateTarget target)
    {
        var id = target.Target.RobotId!;
        var place = target.PositionMm;
        var bug = BugNamed(id);
        if (!map.OnPlate(place))
            return OffPlate(target);
        if (bug == Seating.None)
            return Unavailable("is not in this layout");
        if (map.Starts[bug].Disabled)
            return Unavailable("is disabled");
        if (!map.Suits(bug, target.Target.Role))
            return Unavailable(map.Bugs[bug].IsGuide ? "is a guide bug" : "is not a guide bug");
        if (seating.HasTarget(bug))
            return Unavailable($"already has target {TargetOf(bug)}");
        var distanceMm = place.DistanceTo(map.Homes[bug]);
        if (distanceMm > map.ReachMm)
            return Refuse(target, LeftOutReason.OutOfReach, $"It is {distanceMm:0.###} mm from the home of its robot, {id}.");
        return QuotaFilled(target) ?? Crowded(target) ?? Fouled(target, bug);

        LeftOutTarget Unavailable(string why) => Refuse(target, LeftOutReason.RobotUnavailable, $"Its robot, {id}, {why}.");
    }

    /// <summary>Why a target that any bug was free to take has none.</summary>
    public LeftOutTarget OfFree(PlateTarget target)
    {
        if (!map.OnPlate(target.PositionMm))
            return OffPlate(target);
        var role = target.Target.Role;
        map.HomeGrid.FindWithin(target.PositionMm, map.ReachMm, inReach);
        if (!inReach.Exists(bug => map.Suits(bug, role)))
            return Refuse(target, LeftOutReason.OutOfReach, $"No {(role == TargetRole.Guide ? "guide" : "science")} bug can reach it.");
        if (!inReach.Exists(bug => map.Suits(bug, role) && !map.Starts[bug].Disabled))
            return Refuse(target, LeftOutReason.RobotUnavailable, "Every bug that could reach it is disabled.");
        if ((QuotaFilled(target) ?? Crowded(target)) is { } refusal)
            return refusal;

        var idle = inReach.FindIndex(bug => map.Suits(bug, role) && !seating.Fixed[bug] && !seating.HasTarget(bug));
        return idle < 0
            ? Refuse(target, LeftOutReason.NoFreeRobot, "Every bug that can reach it has another target.")
            : Fouled(target, inReach[idle]) ?? Refuse(target, LeftOutReason.NoFreeRobot, "No idle bug in reach could be brought to it.");
    }

    private static LeftOutTarget Refuse(PlateTarget target, LeftOutReason reason, string detail) => new(target.Target.Id, reason, detail);

    private static LeftOutTarget OffPlate(PlateTarget target) => Refuse(target, LeftOutReason.OffPlate, "It falls off the plate.");

    private string TargetOf(int bug) => targets[map.Sites[seating.SiteOf(bug)].Target].Target.Id;

    private string Describe(int bug) => seating.HasTarget(bug)
        ? $"robot {map.Bugs[bug].Id} on target {TargetOf(bug)}"
        : $"{(map.Starts[bug].Disabled ? "disabled" : "parked")} robot {map.Bugs[bug].Id}";

    private LeftOutTarget? QuotaFilled(PlateTarget target) => seating.CountOf(target.Target.Role) >= map.QuotaOf(target.Target.Role)
        ? Refuse(target, LeftOutReason.QuotaFilled, "The quota of fibres for its role is filled.")
        : null;

    private LeftOutTarget? Crowded(PlateTarget target)
    {
        Span<int> crowd = stackalloc int[8];
        var bug = Seating.None;
        foreach (var other in crowd[..seating.FindCrowding(target.PositionMm, crowd)])
            bug = bug == Seating.None || seating.Fixed[other] || seating.HasTarget(other) ? other : bug;
        if (bug == Seating.None)
            return null;
        if (!crowdedBy.TryGetValue(bug, out var detail))
            crowdedBy[bug] = detail = $"It is within {map.SpacingMm:0.###} mm of {Describe(bug)}.";
        return Refuse(target, LeftOutReason.TooClose, detail);
    }

    private LeftOutTarget? Fouled(PlateTarget target, int bug) => seating.Fouling(bug, target.PositionMm) is var other and not Seating.None
        ? Refuse(target, LeftOutReason.Umbilical, $"The umbilical of robot {map.Bugs[bug].Id} would foul that of {Describe(other)}.")
        : null;
}
