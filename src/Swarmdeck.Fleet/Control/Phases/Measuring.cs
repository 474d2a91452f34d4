using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// Reads every robot and frees the nodes that it has left. After any doubt it halts the robot, and finds it on the roadmap afresh.
/// </summary>
internal sealed class Measuring(FleetState fleet) : IPhase
{
    /// <summary>Vehicles report a node as passed a little before or after they are at it.</summary>
    private const double LeastStrayM = 0.5;

    // Where a robot could not be joined to the roadmap, so that it is not tried again until something changes.
    private readonly Dictionary<string, (Vec2, Roadmap)> hopeless = [];

    private double OnLaneM => fleet.Setup.Settings.MarginM / 2;

    public void Run()
    {
        foreach (var robot in fleet.Robots)
        {
            var before = robot.Report;
            robot.Report = fleet.Driver.Read(robot.Id);
            var reason = ReasonToHalt(robot);
            if ((reason is not null && robot.HaltedFor is null) || (before is null && robot.Report is not null))
                fleet.Halt(robot);
            else if (robot.Report is { } report)
                Track(robot, report);
            if ((reason is null) != (robot.HaltedFor is null))
                fleet.Unsettle();
            robot.HaltedFor = reason;

            fleet.Warn(robot.Report is null && robot.Held.Count > 0, "robotLost", robot,
                () => $"Robot {robot.Id} is out of touch. The way that it was given is kept clear, and work that it has not picked up goes to others.",
                "Check its power and its link. It goes back to work by itself.");
            fleet.Warn(robot.Report?.Trouble is not null, "robotFault", robot,
                () => $"Robot {robot.Id} cannot work: {robot.Report?.Trouble}. Others go round it, and take the work that it has not picked up.",
                "Clear the fault on the robot, or take it off the floor and remove it from the fleet.");
        }
    }

    private string? ReasonToHalt(FleetRobot robot) => robot.Report is not { } report ? "out of touch"
        : report.Trouble
        ?? (fleet.Room.Interlock.Switches.Disabled.ContainsKey(robot.Id) ? "disabled"
            : fleet.Room.Interlock.Locked ? "the installation is stopped"
            : fleet.AdvanceRules.Select(rule => rule.Halts(robot)).FirstOrDefault(why => why is not null));

    private void Track(FleetRobot robot, RobotReport report)
    {
        if (!robot.Located)
        {
            if (report.Halting || !TryLocate(robot, report.PositionM, mayJoin: report.Trouble is null))
                CastShadow(robot, report.PositionM);
            fleet.Warn(!robot.Located && report is { Halting: false, Trouble: null }, "robotOffMap", robot,
                () => $"Robot {robot.Id} is at {report.PositionM}, from where it has no straight way to a lane.", "Move it onto a lane.");
            return;
        }

        var passed = Math.Max(0, robot.Held.Count - 1 - report.WaypointsLeft - (robot.BetweenNodes ? 1 : 0));
        if (!IsOnCourse(robot, passed, report.PositionM) || IsObstructed(robot, passed, report.PositionM))
            fleet.Halt(robot);
        else
            robot.Held.RemoveRange(0, passed);
    }

    private bool IsOnCourse(FleetRobot robot, int from, Vec2 position)
    {
        for (var k = from; k < robot.Held.Count; k++)
        {
            if (fleet.Map.Between(robot.Held[Math.Max(from, k - 1)], robot.Held[k])
                .DistanceTo(position) <= Math.Max(LeastStrayM, 2 * OnLaneM))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsObstructed(FleetRobot robot, int from, Vec2 position)
    {
        for (var k = from + 1; k < robot.Held.Count; position = fleet.Map.Points[robot.Held[k++]])
        {
            if (fleet.Map.Obstructed(new Segment(position, fleet.Map.Points[robot.Held[k]])))
                return true;
        }

        return false;
    }

    /// <param name="mayJoin">False for a robot in trouble, which may be driven about by hand and would leave a trail of spurs.</param>
    private bool TryLocate(FleetRobot robot, Vec2 position, bool mayJoin)
    {
        var map = fleet.Map;
        if (hopeless.GetValueOrDefault(robot.Id) == (position, map))
            return false;

        var nearest = map.Nearest(position);
        int[]? held = map.Points[nearest].DistanceTo(position) <= OnLaneM ? [nearest] : LinkUnder(robot, position);
        if (held is null && !mayJoin)
            return false;
        if (held is null && Spurs.Exactly(map, position) is var (joined, node))
        {
            fleet.Redraw(joined);
            held = [node];
        }

        if (held is null)
        {
            hopeless[robot.Id] = (position, map);
            return false;
        }

        robot.Held.Clear();
        robot.Held.AddRange(held);
        robot.Located = true;
        robot.BetweenNodes = held.Length > 1;
        robot.Shadow = [];
        HaltThoseHeadingFor(held, robot);
        fleet.Unsettle();
        return true;
    }

    /// <summary>
    /// The link that a robot is on, with the end to go to last. It backs up a one-way link only to get away from an obstacle.
    /// </summary>
    private int[]? LinkUnder(FleetRobot robot, Vec2 position) => fleet.Map.Links
        .Where(link => fleet.Map.Between(link.From, link.To).DistanceTo(position) <= OnLaneM)
        .SelectMany(link => new[] { (link.From, link.To, Backwards: false), (From: link.To, To: link.From, Backwards: link.OneWay) })
        .Where(way => !fleet.Map.Obstructed(new Segment(position, fleet.Map.Points[way.To])))
        .OrderBy(way => (!(robot.Held.Contains(way.From) && robot.Held.Contains(way.To)),
            Math.Round(fleet.Map.Between(way.From, way.To).DistanceTo(position), 3), way.Backwards,
                fleet.Map.Points[way.To].DistanceTo(position)))
        .Select(way => new[] { way.From, way.To })
        .FirstOrDefault();

    private void CastShadow(FleetRobot robot, Vec2 position)
    {
        var points = fleet.Map.Points;
        List<int> shadow = IsOnCourse(robot, 0, position)
            ? []
            : [.. Enumerable.Range(0, points.Count).Where(node => points[node].DistanceTo(position) < 1.5 * fleet.Map.SeparationM)];
        if (shadow.SequenceEqual(robot.Shadow))
            return;
        robot.Shadow = shadow;
        HaltThoseHeadingFor(shadow, robot);
        fleet.Unsettle();
    }

    private void HaltThoseHeadingFor(IReadOnlyList<int> nodes, FleetRobot found)
    {
        foreach (var other in fleet.Robots.Where(other => other != found && other.Located && !other.BetweenNodes))
        {
            if (other.Held.Skip(1).Any(held => nodes.Any(node => fleet.Map.Graph.AreNear(held, node))))
                fleet.Halt(other);
        }
    }
}
