using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// Reads every robot and frees the nodes that it has left. After any doubt it halts the robot, and finds it on the roadmap afresh.
/// </summary>
internal sealed class Measuring(FleetState fleet) : IPhase
{
    /// <summary>A vehicle that says that it has arrived has this long to report a position that agrees; an assumption.</summary>
    private const double SettlingS = 3;

    /// <summary>A robot off its course keeps others from the nodes within a separation, and half a step more for the links.</summary>
    private const double ShadowInSeparations = 1.5;

    /// <summary>Within this share of its deviation a halted robot is on a lane. The rest keeps noise from halting it again.</summary>
    private const double OnLaneShare = 0.7;

    /// <summary>Where a robot could not be joined to the roadmap, so that it is not tried again until something changes.</summary>
    private readonly Dictionary<string, (Vec2 PositionM, Roadmap Map)> failedJoins = [];

    /// <summary>By robot that has no waypoint left and is not at the last: since when.</summary>
    private readonly Dictionary<string, double> shortSinceS = [];

    public void Run()
    {
        foreach (var robot in fleet.Robots)
        {
            var wasSilent = robot.Report is null;
            robot.Report = fleet.Driver.Read(robot.Id);
            var reason = ReasonToHalt(robot);
            var mustStop = reason is not null && robot.HaltedFor is null;
            var isBackInTouch = wasSilent && robot.Report is not null;
            if (mustStop || isBackInTouch || robot.IsOwedHalt)
                fleet.Halt(robot);
            else if (robot is { Located: true, Report: { } onItsWay })
                Follow(robot, onItsWay);
            else if (robot.Report is { } halted)
                Locate(robot, halted);

            // Until it has been found, in a later turn, nothing else says that it may stand in a doorway.
            if (isBackInTouch && robot is { Held.Count: 0, Report: { IsElsewhere: false } first })
                CastShadow(robot, first.PositionM);
            NoteService(robot, reason);
            NotePause(robot);
        }

        fleet.ShutNodes.Clear();
        fleet.ShutNodes.UnionWith(fleet.BlockedNodes().SelectMany(node => fleet.Map.Graph.Near[node]));
    }

    private string? ReasonToHalt(FleetRobot robot) => robot.Report switch
    {
        null => "out of touch",
        { Trouble: { } trouble } => trouble,
        _ when fleet.IsDisabled(robot) => "disabled",
        _ when fleet.Room.Interlock.Locked => "the installation is stopped",
        _ => fleet.AdvanceRules.Select(rule => rule.Halts(robot)).FirstOrDefault(why => why is not null),
    };

    /// <summary>A paused robot is not halted, since some vehicles take that as the end of the pause. Others are routed round it.</summary>
    private void NotePause(FleetRobot robot)
    {
        var pause = robot.Report?.Pause ?? (robot is { IsStalled: true, Report.WaypointsLeft: > 0 } ? "it does not move" : null);
        if ((pause is null) != (robot.PausedFor is null))
            fleet.DropRoute(robot);
        robot.PausedFor = pause;
    }

    private void NoteService(FleetRobot robot, string? reason)
    {
        var changes = (reason is null) != (robot.HaltedFor is null);
        robot.HaltedFor = reason;
        if (!changes)
            return;

        fleet.InvalidateRoutes();
        if (reason is null)
            fleet.Room.Log.RobotBackInService(robot.Id);
        else
            fleet.Room.Log.RobotHalted(robot.Id, reason);
    }

    private void Follow(FleetRobot robot, RobotReport report)
    {
        var unsent = robot.BetweenNodes ? 1 : 0;
        var passed = Math.Max(0, robot.Held.Count - 1 - report.WaypointsLeft - unsent);

        // A vehicle may count a node as passed well before it is there, so only its position frees the nodes behind it.
        while (passed >= 0 && !IsOnCourse(robot, passed, report.PositionM))
            passed--;

        if (passed < 0)
            HaltAstray(robot, report.PositionM);
        else if (report.HasDroppedWay)
            HaltBriefly(robot, "it has dropped its order");
        else if (fleet.IsRiding(robot))
            robot.Held.RemoveRange(0, passed);
        else if (IsObstructed(robot, passed, report.PositionM))
            HaltBriefly(robot, "an obstacle lies on its way");
        else if (HasStoppedShort(robot, passed, report))
            HaltBriefly(robot, "it has stopped short of the end of its way");
        else
            robot.Held.RemoveRange(0, passed);
    }

    private bool HasStoppedShort(FleetRobot robot, int passed, RobotReport report)
    {
        if (report.WaypointsLeft > 0 || robot.BetweenNodes || passed == robot.Held.Count - 1)
        {
            shortSinceS.Remove(robot.Id);
            return false;
        }

        shortSinceS.TryAdd(robot.Id, fleet.NowS);
        return fleet.NowS - shortSinceS[robot.Id] > SettlingS;
    }

    /// <summary>Its neighbours are halted in the same turn, since the budget has no room for another.</summary>
    private void HaltAstray(FleetRobot robot, Vec2 position)
    {
        HaltBriefly(robot, $"it is more than {fleet.DeviationM(robot):0.###} m off its way");
        robot.StrayedS.Enqueue(fleet.NowS);
        CastShadow(robot, position);
    }

    /// <summary>It stays in service, and goes on once it has been found again.</summary>
    private void HaltBriefly(FleetRobot robot, string reason)
    {
        fleet.Room.Log.RobotHalted(robot.Id, reason);
        fleet.Halt(robot);
    }

    /// <param name="first">The index in its held nodes at which its course now begins.</param>
    private bool IsOnCourse(FleetRobot robot, int first, Vec2 position)
    {
        var toleranceM = fleet.DeviationM(robot);
        for (var k = first; k < robot.Held.Count; k++)
        {
            var link = fleet.Map.Between(robot.Held[Math.Max(first, k - 1)], robot.Held[k]);
            if (link.DistanceTo(position) <= toleranceM)
                return true;
        }
        return false;
    }

    private bool IsObstructed(FleetRobot robot, int first, Vec2 position)
    {
        var from = position;
        for (var k = first + 1; k < robot.Held.Count; k++)
        {
            var to = fleet.Map.Points[robot.Held[k]];
            if (fleet.Map.Obstructed(new Segment(from, to)))
                return true;
            from = to;
        }
        return false;
    }

    private void Locate(FleetRobot robot, RobotReport report)
    {
        if (report.IsElsewhere)
        {
            ForgetPlace(robot);
            return;
        }

        var held = report.Halting ? null : NodesUnder(robot, report);
        robot.IsOffMap = held is null && report is { Halting: false, Trouble: null };
        if (held is null)
        {
            CastShadow(robot, report.PositionM);
            return;
        }

        robot.Held.Clear();
        robot.Held.AddRange(held);
        robot.Located = true;
        robot.HasLostItsLane = false;
        robot.BetweenNodes = held.Length > 1;
        robot.Shadow = [];
        HaltThoseHeadingFor(held, robot);
        fleet.InvalidateRoutes();
    }

    /// <summary>Its position is on another map, and says nothing about this one.</summary>
    private void ForgetPlace(FleetRobot robot)
    {
        if (robot.Footprint.Any())
            fleet.InvalidateRoutes();
        robot.Held.Clear();
        robot.Shadow = [];
    }

    /// <summary>The node or the link that a robot at rest is on, or else the end of a new spur to it; null if there can be none.</summary>
    private int[]? NodesUnder(FleetRobot robot, RobotReport report)
    {
        var map = fleet.Map;
        var position = report.PositionM;
        if (failedJoins.GetValueOrDefault(robot.Id) == (position, map))
            return null;

        // It must be where the lanes have room for it, and lanes of other types may cross its own.
        var nearest = map.Nearest(position);
        if (fleet.NetworkOf(robot).Has(nearest) && map.Points[nearest].DistanceTo(position) <= OnLaneShare * fleet.DeviationM(robot))
            return [nearest];
        if (LinkUnder(robot, position) is { } link)
            return link;

        // A robot in trouble may be driven about by hand, and would leave a trail of spurs.
        if (report.Trouble is not null)
            return null;
        if (Spurs.UnderRobot(map, robot.Spec, position) is not { } spur)
        {
            failedJoins[robot.Id] = (position, map);
            return null;
        }

        fleet.Redraw(spur.Map);
        return [spur.Node];
    }

    /// <summary>
    /// The link that a robot is on, with the end to go to last. It backs up a one-way link only to get away from an obstacle.
    /// </summary>
    private int[]? LinkUnder(FleetRobot robot, Vec2 position)
    {
        var map = fleet.Map;
        var ways = new List<(int From, int To, bool Backwards)>();
        var onLaneM = OnLaneShare * fleet.DeviationM(robot);
        foreach (var link in map.Links.Where(link => map.Between(link.From, link.To).DistanceTo(position) <= onLaneM))
        {
            if (!link.Directions().Any(fleet.NetworkOf(robot).MayUse))
                continue;
            ways.Add((link.From, link.To, Backwards: false));
            ways.Add((link.To, link.From, Backwards: link.OneWay));
        }

        return ways
            .Where(way => !map.Obstructed(new Segment(position, map.Points[way.To])))
            .OrderByDescending(way => robot.Held.Contains(way.From) && robot.Held.Contains(way.To))
            .ThenBy(way => Math.Round(map.Between(way.From, way.To).DistanceTo(position), 3))
            .ThenBy(way => way.Backwards)
            .ThenBy(way => map.Points[way.To].DistanceTo(position))
            .Select(way => new[] { way.From, way.To })
            .FirstOrDefault();
    }

    private void CastShadow(FleetRobot robot, Vec2 position)
    {
        var points = fleet.Map.Points;
        var brakingM = robot.Report is { Halting: false, WaypointsLeft: 0 } ? 0 : fleet.Setup.Safety.StoppingM(robot.Spec.SpeedMPerS);
        var reachM = ShadowInSeparations * fleet.Map.SeparationM + brakingM;
        var around = Enumerable.Range(0, points.Count).Where(node => points[node].DistanceTo(position) < reachM);
        List<int> shadow = !robot.HasLostItsLane && IsOnCourse(robot, first: 0, position) ? [] : [.. around];
        if (shadow.SequenceEqual(robot.Shadow))
            return;

        robot.Shadow = shadow;
        HaltThoseHeadingFor(shadow, robot);
        fleet.InvalidateRoutes();
    }

    private void HaltThoseHeadingFor(IReadOnlyList<int> nodes, FleetRobot found)
    {
        foreach (var other in fleet.Robots.Where(other => other != found && other is { Located: true, BetweenNodes: false }))
        {
            if (other.Held.Skip(1).Any(held => fleet.Map.Graph.IsNearAny(held, nodes)))
                HaltBriefly(other, $"{found.Id} has been found on its way");
        }
    }
}
