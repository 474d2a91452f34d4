using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// The one gate through which robots are given the right to advance. A step is released when no other robot holds a node near it, or
/// is planned to be there sooner. The first rules out collisions; the second keeps the planned order, which rules out deadlock.
/// </summary>
internal sealed class Releasing(FleetState fleet) : IPhase
{
    /// <summary>A robot is given enough way for this long at full speed, so that it need not brake between turns.</summary>
    private const double BaseS = 2.5;
    private const int HorizonSteps = 8;
    private const double StuckAfterS = 300;

    private readonly Dictionary<FleetRobot, double> progressedS = [];
    private readonly Dictionary<int, List<(int Step, FleetRobot Robot)>> due = [];

    public void Run()
    {
        var unaccounted = fleet.Robots.Find(robot => robot.Report is null && robot.Held.Count == 0 && fleet.OnSite.Contains(robot.Id));
        fleet.Watch(unaccounted is not null && fleet.Room.Clock.NowS > StuckAfterS / 10, "robotUnaccounted", null, code =>
            new Alarm(Severity.Critical, code,
            $"Robot {unaccounted!.Id} was on the site before the restart and has not reported since. It could be anywhere, so nothing moves.",
            "Bring it back in touch, or take it off the floor and remove it from the fleet.")
            { RobotId = unaccounted.Id });

        NoteWhoIsDue();
        foreach (var robot in fleet.Robots)
        {
            robot.WaitingFor = unaccounted is null ? null : $"word of {unaccounted.Id}";
            if (robot.Report is not { } report)
                continue;
            var charges = robot.Errand is { Charges: true } errand && robot.IsAt(errand.Node) && robot.Ahead.Count == 0;
            if (robot.Mobile && charges != report.Charging)
            {
                fleet.Room.Commands.Add(charges ? "startCharging" : "stopCharging", robotId: robot.Id);
                fleet.Driver.Charge(robot.Id, charges);
            }

            if (robot.Mobile && unaccounted is null && !fleet.RoutesInDoubt && !report.Charging
                && robot.Errand?.Urgency != Urgency.Handling)
            {
                Advance(robot);
            }

            WatchProgress(robot);
        }
    }

    private void NoteWhoIsDue()
    {
        foreach (var visits in due.Values)
            visits.Clear();
        foreach (var robot in fleet.Robots)
        {
            foreach (var (step, node) in robot.Ahead)
                (due.GetValueOrDefault(node) ?? (due[node] = [])).Add((step, robot));
        }
    }

    private void Advance(FleetRobot robot)
    {
        var from = fleet.WaypointAt(robot.Node);
        var released = new List<Waypoint>();
        if (robot.BetweenNodes)
        {
            if ((robot.WaitingFor = Objection(robot, robot.Held[0], robot.Node, 0)) is not null)
                return;
            released.Add(from);
            from = new Waypoint("halt", robot.Report!.Value.PositionM);
            robot.BetweenNodes = false;
        }

        while (robot.Ahead.TryPeek(out var next) && HeldM(robot) < BaseS * robot.Spec.SpeedMPerS)
        {
            robot.WaitingFor = fleet.Map.Graph.Leads(robot.Node, next.Node)
                ? Objection(robot, robot.Node, next.Node, next.Step)
                : "a new route";
            if (robot.WaitingFor is not null)
                break;
            robot.Held.Add(robot.Ahead.Dequeue().Node);
            released.Add(fleet.WaypointAt(next.Node));
        }

        if (released.Count == 0)
            return;
        fleet.Room.Commands.Add("drive", $"to {released[^1].PositionM}", robot.Id);
        fleet.Driver.Drive(robot.Id, from, released, [.. robot.Ahead.Take(HorizonSteps).Select(move => fleet.WaypointAt(move.Node))]);
    }

    /// <summary>The way that it has beyond the link that it is on.</summary>
    private double HeldM(FleetRobot robot)
    {
        var metres = 0.0;
        for (var k = 2; k < robot.Held.Count; k++)
            metres += fleet.Map.Points[robot.Held[k - 1]].DistanceTo(fleet.Map.Points[robot.Held[k]]);
        return metres;
    }

    private string? Objection(FleetRobot robot, int from, int to, int step)
    {
        foreach (var near in fleet.Map.Graph.Near[to])
        {
            if (due.GetValueOrDefault(near)?.Find(visit => visit.Robot != robot && visit.Step < step).Robot is { } sooner)
                return sooner.Id;
            foreach (var other in fleet.Robots)
            {
                if (other != robot && (other.Held.Contains(near) || other.Shadow.Contains(near)))
                    return other.Id;
            }
        }

        return fleet.AdvanceRules.Select(rule => rule.Withholds(robot, from, to)).FirstOrDefault(why => why is not null);
    }

    private void WatchProgress(FleetRobot robot)
    {
        var waits = robot.Mobile && robot.Errand is { Yields: false } errand && robot.Held.Count == 1 && !robot.IsAt(errand.Node);
        if (!waits || !progressedS.ContainsKey(robot))
            progressedS[robot] = fleet.NowS;
        fleet.Warn(fleet.NowS - progressedS[robot] > StuckAfterS, "robotBlocked", robot,
            () => $"Robot {robot.Id} ({robot.Errand?.Words}) has waited {StuckAfterS / 60:0} minutes for {robot.WaitingFor ?? "a way to open"}.",
            "Look for a closed lane, an obstacle or a failed robot on its way.");
    }
}
