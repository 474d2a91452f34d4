using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Lends the places of one role, such as the chargers, each to one robot at a time.</summary>
internal sealed class PlaceLender(FleetState fleet, SitePlaceRole role)
{
    private readonly Dictionary<FleetRobot, int> lent = [];

    /// <summary>By node, for the roadmap beside it.</summary>
    private readonly Dictionary<int, double> nearestM = [];

    private Roadmap? measuredMap;

    public IReadOnlyList<int> Nodes { get; } = [.. fleet.Setup.NodesOf(role).Distinct()];

    public IEnumerable<FleetRobot> Holders => lent.Keys;

    public int? PlaceOf(FleetRobot robot) => lent.TryGetValue(robot, out var node) ? node : null;

    /// <summary>To the nearest place, lent or not; infinite if no way leads to one.</summary>
    public double NearestM(FleetRobot robot)
    {
        if (measuredMap != fleet.Map)
            nearestM.Clear();
        measuredMap = fleet.Map;
        if (nearestM.TryGetValue(robot.Node, out var metres))
            return metres;

        metres = Nodes.Select(node => MetresTo(node, robot)).DefaultIfEmpty(double.PositiveInfinity).Min();
        nearestM.Add(robot.Node, metres);
        return metres;
    }

    /// <summary>Takes back the places that are no longer wanted, or that their robots can no longer get to.</summary>
    public void Reclaim(Func<FleetRobot, bool> wants)
    {
        foreach (var (robot, node) in lent)
        {
            if (!robot.Mobile || !wants(robot) || !IsOpenTo(robot, node))
                lent.Remove(robot);
        }
    }

    /// <summary>Lends the nearest free place, if the robot has none. Says whether it has one now.</summary>
    public bool TryLend(FleetRobot robot)
    {
        if (lent.ContainsKey(robot))
            return true;
        if (lent.Count == Nodes.Count)
            return false;

        var taken = lent.Values.SelectMany(node => fleet.Map.Graph.Near[node]).ToHashSet();
        var free = Nodes.Where(node => !taken.Contains(node) && IsOpenTo(robot, node)).ToList();
        if (free.Count == 0)
            return false;
        lent.Add(robot, free.MinBy(node => MetresTo(node, robot)));
        return true;
    }

    public void Transfer(FleetRobot from, FleetRobot to)
    {
        var node = lent[from];
        if (!IsOpenTo(to, node))
            return;
        lent.Remove(from);
        lent[to] = node;
    }

    private double MetresTo(int node, FleetRobot robot) => fleet.Map.MetresTo(node)[robot.Node];

    private bool IsOpenTo(FleetRobot robot, int node) => !fleet.ShutNodes.Contains(node) && double.IsFinite(MetresTo(node, robot));
}
