using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Editing;

/// <summary>A robot as an edit finds it.</summary>
/// <param name="Held">The node that it last reached, then those that it may drive to.</param>
internal sealed record RobotOnItsWay(FleetRobotSpec Spec, int[] Held, Vec2 PositionM);

/// <summary>
/// How an edited site would take the place of the one in use. Every node keeps its number, and closures, obstacles, spurs and detours are
/// carried over. A robot drives on if the way that it has been given is as open, as fast and as free of others as it was.
/// </summary>
internal sealed class SiteSwap
{
    /// <summary>A point this near a lane is on it.</summary>
    private const double OnLaneM = 0.01;

    private readonly Roadmap before;
    private readonly Obstacle[] newZones;

    /// <param name="before">The roadmap in use, which has grown from that of <paramref name="inUse"/>.</param>
    public SiteSwap(FleetSetup inUse, Roadmap before, FleetSetup edited)
    {
        this.before = before;
        Setup = edited.NumberedAs(before);
        Map = Setup.Map.WithRevived(AddedWaysThatHold(inUse.Map))
            .WithClosed(ClosedLanes())
            .WithObstacles(before.Obstacles)
            .WithOutOfOrder(before.OutOfOrder);
        newZones = [.. Setup.Supervision.Zones.Where(IsNew).Select(zone => new Obstacle(zone.PolygonM))];

        bool IsNew(SupervisedZone zone) => !inUse.Supervision.Zones.Any(old => old.PolygonM.SequenceEqual(zone.PolygonM));
    }

    public FleetSetup Setup { get; }

    public Roadmap Map { get; }

    /// <summary>Those that must be halted, and found on the new roadmap.</summary>
    public List<RobotOnItsWay> Disturbed(IReadOnlyList<RobotOnItsWay> robots)
    {
        var holders = robots.SelectMany(robot => robot.Held.Select(node => (node, robot))).ToLookup(one => one.node, one => one.robot);
        return [.. robots.Where(robot => HasLostItsGround(robot) || HasStricterWay(robot) || IsCrowded(robot))];

        bool HasStricterWay(RobotOnItsWay robot) => StepsOf(robot).Any(step => IsStricter(robot, step));

        bool IsCrowded(RobotOnItsWay robot) => robot.Held.Length > 1 && robot.Held.Any(node =>
            Map.Near[node].Any(near => holders[near].Any(other => other != robot) && !before.Graph.AreNear(node, near)));
    }

    /// <summary>Whether a node or a link that it holds is gone, or is no longer for its type.</summary>
    public bool HasLostItsGround(RobotOnItsWay robot) =>
        robot.Held.Any(Map.Retired.Contains)
        || robot.Held.Any(node => !Map.NetworkOf(robot.Spec).Has(node) && before.NetworkOf(robot.Spec).Has(node))
        || StepsOf(robot).Any(step => before.LinkOf(step.From, step.To) is not null && Map.LinkOf(step.From, step.To) is null);

    /// <summary>Whether it would stand where no lane is, with no straight way to one.</summary>
    public bool WouldStrand(RobotOnItsWay robot) =>
        HasLostItsGround(robot)
        && Spurs.UnderRobot(Map, robot.Spec, robot.PositionM) is null;

    /// <summary>A new or moved door that it stands in, or could not be halted short of; null if there is none.</summary>
    public Door? DoorUpon(RobotOnItsWay robot)
    {
        var bodyM = Map.Sizes.RadiusOf(robot.Spec) + Map.MarginM / 2;
        var stoppingM = Setup.Safety.StoppingM(robot.Spec.SpeedMPerS);
        var way = robot.Held.Prepend(robot.Held[0]).Zip(robot.Held, Map.Between).ToList();
        return Map.Site.Doors.Except(before.Site.Doors).FirstOrDefault(door =>
        {
            var line = new Segment(door.FromM, door.ToM);
            return line.DistanceTo(robot.PositionM) < bodyM + stoppingM && way.Exists(step => step.DistanceTo(line) < bodyM);
        });
    }

    private static IEnumerable<(int From, int To)> StepsOf(RobotOnItsWay robot) => robot.Held.Zip(robot.Held.Skip(1));

    private static int[] EndsOf(Link link) => [link.From, link.To];

    private static bool IsAgainstItsDirection(Roadmap map, int from, int to) =>
        map.LinkOf(from, to) is { IsPassing: false, Lane: { OneWay: true } lane }
        && (map.Points[to] - map.Points[from]).Dot(lane.ToM - lane.FromM) < 0;

    private static double SpeedOn(Roadmap map, FleetRobotSpec robot, Link way) =>
        Math.Min(robot.SpeedMPerS, map.RulesOn(way).SpeedLimitMPerS ?? robot.SpeedMPerS);

    private bool IsStricter(RobotOnItsWay robot, (int From, int To) step)
    {
        var (from, to) = step;
        var hasNewDoor = Map.Passages.On(from, to).Except(before.Passages.On(from, to)).Any();
        if (hasNewDoor || newZones.Any(zone => zone.IsWithin(Map.SeparationM / 2, Map.Between(from, to))))
            return true;
        if (before.LinkOf(from, to) is not { } was || Map.LinkOf(from, to) is not { } way)
            return false;

        return (IsAgainstItsDirection(Map, from, to) && !IsAgainstItsDirection(before, from, to))
            || (!Map.RulesOn(way).Allows(robot.Spec.RobotType) && before.RulesOn(was).Allows(robot.Spec.RobotType))
            || SpeedOn(Map, robot.Spec, way) < SpeedOn(before, robot.Spec, was);
    }

    /// <summary>
    /// The spurs and detours that were laid since the last setup. One that leaves or joins a lane which is gone, or has another direction,
    /// is not among them: it would still lead where the lane no longer does.
    /// </summary>
    private List<Link> AddedWaysThatHold(Roadmap drawn)
    {
        var own = drawn.Links.SelectMany(EndsOf).ToHashSet();
        var changed = drawn.Links.Where(link => link.Lane is not null && !LeadsAsBefore(link)).SelectMany(EndsOf);
        var anchors = own.Except(Setup.Map.Retired).Except(changed).ToHashSet();

        var kept = new List<Link>();
        foreach (var link in before.Links.Skip(drawn.Links.Count))
        {
            if (!anchors.Contains(link.From) || (own.Contains(link.To) && !anchors.Contains(link.To)))
                continue;
            anchors.Add(link.To);
            kept.Add(link);
        }
        return kept;
    }

    private bool LeadsAsBefore(Link link) =>
        Setup.Map.LinkOf(link.From, link.To) is { } now
        && (now.IsPassing || now.OneWay == link.OneWay)
        && !IsAgainstItsDirection(Setup.Map, link.From, link.To);

    /// <summary>A closed lane stays so if it is moved, and so does whatever lies along it, as when it is cut in two or renamed.</summary>
    private IEnumerable<string> ClosedLanes()
    {
        var closed = before.Site.Lanes.Where(lane => before.ClosedLanes.Contains(lane.Id));
        var lines = closed.Select(lane => new Segment(lane.FromM, lane.ToM)).ToList();
        var oldIds = before.Site.Lanes.Select(lane => lane.Id).ToHashSet();
        return Setup.Drawn.Lanes.Where(lane => before.ClosedLanes.Any(lane.IsNamed) || TakesPlaceOfClosed(lane)).Select(lane => lane.Id);

        bool TakesPlaceOfClosed(Lane lane) =>
            !oldIds.Contains(lane.Id) && lines.Exists(line => Math.Max(line.DistanceTo(lane.FromM), line.DistanceTo(lane.ToM)) < OnLaneM);
    }
}
