using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// The one place where robots are given the right to advance. A step is released when no other robot holds a node near it, or is
/// planned to be there sooner. The first rules out collisions; the second keeps the planned order, which rules out deadlock.
/// </summary>
internal sealed class Releasing(FleetState fleet) : IPhase
{
    /// <summary>A robot is given enough way for this long at full speed, so that it need not brake between turns.</summary>
    public const double BaseS = 2.5;

    /// <summary>How much of its further route a vehicle is shown. It may not drive that, so this only sets a message's size.</summary>
    private const int HorizonSteps = 8;

    /// <summary>A charging command is sent again this often until the robot's report agrees, since a message may be lost.</summary>
    private const double RepeatChargeS = 5;

    /// <summary>By node. Robots that were found too close, or that have strayed, may share one.</summary>
    private readonly Dictionary<int, List<FleetRobot>> holders = [];

    private readonly WholeEdges edges = new(fleet);
    private readonly List<List<FleetRobot>> filled = [];
    private readonly Dictionary<string, (bool Charges, double SentS)> unconfirmedCharges = [];

    public void Run()
    {
        var doubt = fleet.WhyNoneMayMove();
        var mayRelease = doubt is null && !fleet.IsPlanningRoutes;
        NoteHolders();
        foreach (var robot in fleet.Robots)
        {
            if (!fleet.IsPlanningRoutes || doubt is not null)
                robot.WaitingFor = doubt;
            if (robot is not { Mobile: true, Report: { } report })
                continue;

            SwitchCharging(robot, report.Charging);
            if (mayRelease && !report.Charging && robot.Errand?.Urgency != Urgency.Handling)
                Advance(robot, report);
        }
    }

    private void NoteHolders()
    {
        filled.ForEach(list => list.Clear());
        filled.Clear();
        foreach (var robot in fleet.Robots)
        {
            foreach (var node in robot.Footprint)
                NoteHolder(robot, node);
        }
    }

    private void NoteHolder(FleetRobot robot, int node)
    {
        var list = holders.ListFor(node);
        list.Add(robot);
        filled.Add(list);
    }

    private void SwitchCharging(FleetRobot robot, bool isCharging)
    {
        var charges = robot is { Errand: { Charges: true } errand, Ahead.Count: 0 } && robot.IsAt(errand.Node);
        if (charges == isCharging)
        {
            unconfirmedCharges.Remove(robot.Id);
            return;
        }
        if (unconfirmedCharges.TryGetValue(robot.Id, out var last) && last.Charges == charges && fleet.NowS < last.SentS + RepeatChargeS)
            return;

        RobotCommand command = charges ? new StartCharging(robot.Id) : new StopCharging(robot.Id);
        if (fleet.Gate.Post(command))
            unconfirmedCharges[robot.Id] = (charges, fleet.NowS);
    }

    private void Advance(FleetRobot robot, RobotReport report)
    {
        if (fleet.IsRiding(robot))
        {
            robot.WaitingFor = $"{fleet.Map.Passages.On(robot.Held[0], robot.Node)[0].Fixture}";
            return;
        }
        if (robot.BetweenNodes)
        {
            robot.WaitingFor = Objection(robot, robot.Held[0], robot.Node, step: 0);
            if (robot.WaitingFor is not null)
                return;
        }

        var steps = ClearSteps(robot);
        if (steps == 0 && !robot.BetweenNodes)
        {
            RideIfDue(robot, report);
            return;
        }

        var route = WaypointsAhead(robot, steps + HorizonSteps);
        var end = fleet.WaypointAt(robot.Node, from: robot.Held[Math.Max(0, robot.Held.Count - 2)]);
        var command = robot.BetweenNodes
            ? new DriveRobot(robot.Id, new Waypoint("halt", report.PositionM), [end, .. route[..steps]], route[steps..])
            : new DriveRobot(robot.Id, end, route[..steps], route[steps..]);
        var spec = robot.Spec;
        command = command with { SpeedMPerS = spec.SpeedMPerS, DeviationM = fleet.DeviationM(robot), RobotType = spec.RobotType };
        if (!fleet.Gate.Post(command))
            return;

        robot.BetweenNodes = false;
        for (var step = 0; step < steps; step++)
            GiveNextStep(robot);
    }

    /// <summary>A ride is given alone, to a robot at rest in the cabin. That is told nothing, since it is the lift that moves.</summary>
    private void RideIfDue(FleetRobot robot, RobotReport report)
    {
        var isAtRest = robot.Held.Count == 1 && report.WaypointsLeft == 0 && !robot.IsAtItsStop;
        if (!isAtRest || !robot.Ahead.TryPeek(out var next) || !fleet.Map.IsRide(robot.Node, next.Node))
            return;

        robot.WaitingFor = ObjectionToNext(robot, next.Node, next.Step);
        if (robot.WaitingFor is null)
            GiveNextStep(robot);
    }

    private void GiveNextStep(FleetRobot robot)
    {
        robot.Held.Add(robot.Ahead.Dequeue().Node);
        NoteHolder(robot, robot.Node);
    }

    /// <summary>They end at a ride, since what lies beyond that is on another map, and otherwise go on to the end of an edge.</summary>
    private List<Waypoint> WaypointsAhead(FleetRobot robot, int most)
    {
        var waypoints = new List<Waypoint>();
        var before = robot.Node;
        var from = robot.Node;
        foreach (var (_, node) in robot.Ahead.TakeWhile(move => !fleet.Map.IsRide(robot.Node, move.Node)))
        {
            if (waypoints.Count >= most && !edges.PassesThrough(before, from, node))
                break;
            waypoints.Add(fleet.WaypointAt(node, from));
            before = from;
            from = node;
        }
        return waypoints;
    }

    /// <summary>How many steps of its route a robot may be given now. It also notes what the robot must wait for after those.</summary>
    private int ClearSteps(FleetRobot robot)
    {
        // The rules judge each step by the way that the robot would hold by then, so the steps are held on trial.
        var heldBefore = robot.Held.Count;
        var heldAtLastNode = heldBefore;
        foreach (var (step, node) in robot.Ahead)
        {
            var isWithinEdge = robot.Held.Count > heldBefore && edges.PassesThrough(robot.Held[^2], robot.Node, node);
            if (!isWithinEdge)
                heldAtLastNode = robot.Held.Count;

            var hasEnough = !isWithinEdge && HeldBeyondLinkM(robot) >= BaseS * robot.Spec.SpeedMPerS;
            if (robot.IsAtItsStop || fleet.Map.IsRide(robot.Node, node) || hasEnough)
                break;
            robot.WaitingFor = ObjectionToNext(robot, node, step);
            if (robot.WaitingFor is not null)
                break;
            robot.Held.Add(node);
        }

        var steps = robot.Held.Count - heldBefore;
        var wholeSteps = heldAtLastNode - heldBefore;
        robot.Held.RemoveRange(heldBefore, steps);
        return robot.WaitingFor is null || steps == wholeSteps || edges.MustEnter(robot) ? steps : wholeSteps;
    }

    /// <summary>The way that it has beyond the link that it is on.</summary>
    private double HeldBeyondLinkM(FleetRobot robot)
    {
        var metres = 0.0;
        for (var k = 2; k < robot.Held.Count; k++)
            metres += fleet.Map.DistanceM(robot.Held[k - 1], robot.Held[k]);
        return metres;
    }

    private string? ObjectionToNext(FleetRobot robot, int node, int step) =>
        fleet.NetworkOf(robot).Graph.Leads(robot.Node, node) ? Objection(robot, robot.Node, node, step) : "a new route";

    /// <summary>What a robot must wait for before a step: another robot's id, or a rule's words. Null if nothing.</summary>
    private string? Objection(FleetRobot robot, int from, int to, int step)
    {
        foreach (var near in fleet.Map.Graph.Near[to])
        {
            if ((fleet.Visits.SoonerThan(robot, near, step) ?? OtherHolder(robot, near)) is { } other)
                return other.Id;
        }
        return fleet.WhyWithheld(robot, from, to);
    }

    private FleetRobot? OtherHolder(FleetRobot robot, int node) => holders.GetValueOrDefault(node)?.Find(other => other != robot);
}
