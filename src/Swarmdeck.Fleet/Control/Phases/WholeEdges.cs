using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// Traffic is planned in steps of about a robot, but a vehicle knows only the nodes and edges of the site's file. So it is given an edge
/// when it may have all of it, and waits at the node before. That only delays steps, and so is as safe as the plan. The plan's order could
/// then come to a stand, with each robot waiting for the next; in that case the vehicle is given the part that is clear.
/// </summary>
internal sealed class WholeEdges(FleetState fleet)
{
    /// <summary>Whether a way that comes to a node and goes on to the next must not end there.</summary>
    public bool PassesThrough(int from, int node, int next) =>
        fleet.Driver.TakesWholeEdges && RulesOf(from, node)?.IsOnEdgeOf(RulesOf(node, next)) == true;

    /// <summary>Whether a robot that is held up within an edge must be given the steps before that.</summary>
    public bool MustEnter(FleetRobot robot)
    {
        // A door or an operator is asked for by the robot's coming.
        var other = fleet.Find(robot.WaitingFor);
        if (other is null)
            return true;

        var passed = new HashSet<FleetRobot>();
        while (other is { Held.Count: 1 } && other != robot && passed.Add(other))
            other = fleet.Find(other.WaitingFor);
        return other == robot;
    }

    private LaneRules? RulesOf(int from, int to) => fleet.Map.LinkOf(from, to) is { } way ? fleet.Map.RulesOn(way) : null;
}
