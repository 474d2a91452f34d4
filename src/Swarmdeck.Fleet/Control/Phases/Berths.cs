using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>The places of one role, each lent to one robot at a time.</summary>
internal sealed class Berths(FleetState fleet, SitePlaceRole role)
{
    private readonly Dictionary<FleetRobot, int> lent = [];

    public IReadOnlyList<int> Nodes { get; } = [.. fleet.Setup.NodesOf(role).Distinct()];

    public IEnumerable<FleetRobot> Holders => lent.Keys;

    public int? Of(FleetRobot robot) => lent.TryGetValue(robot, out var node) ? node : null;

    public double MetresFrom(FleetRobot robot, int node) => fleet.Map.MetresTo(node)[robot.Node];

    /// <summary>Takes back the places that are no longer wanted, or that their robots can no longer get to.</summary>
    public void Reclaim(Func<FleetRobot, bool> wants)
    {
        foreach (var (robot, node) in lent)
        {
            if (!robot.Mobile || !wants(robot) || !IsOpenTo(robot, node))
                lent.Remove(robot);
        }
    }

    /// <summary>Lends the nearest free place, if the robot has none.</summary>
    public bool TryLend(FleetRobot robot)
    {
        if (lent.ContainsKey(robot) || lent.Count == Nodes.Count)
            return lent.ContainsKey(robot);
        var free = Nodes.Where(node => !lent.Values.Any(other => fleet.Map.Graph.AreNear(node, other)) && IsOpenTo(robot, node)).ToList();
        return free.Count > 0 && lent.TryAdd(robot, free.MinBy(node => MetresFrom(robot, node)));
    }

    public void Transfer(FleetRobot from, FleetRobot to)
    {
        if (IsOpenTo(to, lent[from]) && lent.Remove(from, out var node))
            lent[to] = node;
    }

    private bool IsOpenTo(FleetRobot robot, int node)
    {
        foreach (var other in fleet.Robots)
        {
            if (!other.Mobile && other.Footprint.Any(held => fleet.Map.Graph.AreNear(node, held)))
                return false;
        }

        return double.IsFinite(MetresFrom(robot, node));
    }
}
