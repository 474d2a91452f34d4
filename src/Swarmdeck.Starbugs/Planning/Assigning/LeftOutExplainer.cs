using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>Says why a target cannot have a fibre, given a seating.</summary>
internal sealed class LeftOutExplainer(SiteMap map, Seating seating, IReadOnlyList<PlateTarget> targets)
{
    /// <summary>More than can stand, a spacing apart, within a spacing of one place.</summary>
    private const int MostCrowding = 8;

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
        if (idle < 0)
            return Refuse(target, LeftOutReason.NoFreeRobot, "Every bug that can reach it has another target.");
        return Fouled(target, inReach[idle]) ?? Refuse(target, LeftOutReason.NoFreeRobot, "No idle bug in reach could be brought to it.");
    }

    private static LeftOutTarget Refuse(PlateTarget target, LeftOutReason reason, string detail) => new(target.Target.Id, reason, detail);

    private static LeftOutTarget OffPlate(PlateTarget target) => Refuse(target, LeftOutReason.OffPlate, "It falls off the plate.");

    private string TargetOf(int bug) => targets[seating.SiteUnder(bug).Target].Target.Id;

    private string Describe(int bug)
    {
        var id = map.Bugs[bug].Id;
        if (seating.HasTarget(bug))
            return $"robot {id} on target {TargetOf(bug)}";
        return map.Starts[bug].Disabled ? $"disabled robot {id}" : $"parked robot {id}";
    }

    private LeftOutTarget? QuotaFilled(PlateTarget target)
    {
        var role = target.Target.Role;
        var filled = seating.CountOf(role) >= map.QuotaOf(role);
        return filled ? Refuse(target, LeftOutReason.QuotaFilled, "The quota of fibres for its role is filled.") : null;
    }

    private LeftOutTarget? Crowded(PlateTarget target)
    {
        Span<int> found = stackalloc int[MostCrowding];
        var inWay = found[..seating.FindCrowding(target.PositionMm, found)];
        if (inWay.IsEmpty)
            return null;

        // A parked bug could have made way, so one that could not is the better one to name.
        var blamed = inWay[0];
        foreach (var bug in inWay)
        {
            if (seating.Fixed[bug] || seating.HasTarget(bug))
                blamed = bug;
        }

        if (!crowdedBy.TryGetValue(blamed, out var detail))
        {
            detail = $"It is within {map.SpacingMm:0.###} mm of {Describe(blamed)}.";
            crowdedBy[blamed] = detail;
        }

        return Refuse(target, LeftOutReason.TooClose, detail);
    }

    private LeftOutTarget? Fouled(PlateTarget target, int bug)
    {
        var other = seating.Fouling(bug, target.PositionMm);
        if (other == Seating.None)
            return null;
        return Refuse(target, LeftOutReason.Umbilical, $"The umbilical of robot {map.Bugs[bug].Id} would foul that of {Describe(other)}.");
    }
}
