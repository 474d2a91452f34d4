using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>The routes in force, by node.</summary>
internal sealed class PlannedVisits
{
    private readonly Dictionary<int, List<(int Step, FleetRobot Robot)>> visits = [];

    /// <summary>To be called whenever routes have been given. Steps that are taken off them afterwards need no call.</summary>
    public void Index(List<FleetRobot> robots)
    {
        foreach (var list in visits.Values)
            list.Clear();
        foreach (var robot in robots)
        {
            foreach (var (step, node) in robot.Ahead)
                visits.ListFor(node).Add((step, robot));
        }
    }

    /// <summary>Another robot that is to enter a node before some step, and has not yet been given that.</summary>
    public FleetRobot? SoonerThan(FleetRobot robot, int node, int step)
    {
        if (!visits.TryGetValue(node, out var list))
            return null;
        foreach (var (otherStep, other) in list)
        {
            if (otherStep < step && other != robot && other.Ahead.TryPeek(out var next) && next.Step <= otherStep)
                return other;
        }
        return null;
    }
}
