using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Lends the places of one role, such as the chargers, each to one robot at a time.</summary>
internal sealed class PlaceLender(FleetState fleet, SitePlaceRole role)
{
    private readonly Dictionary<FleetRobot, int> lent = [];

    /// <summary>For the roadmap beside it.</summary>
    private readonly Dictionary<(Network Network, int Node), double> nearestM = [];

    private Roadmap? measuredMap;

    public IReadOnlyList<int> Nodes { get; private set; } = [.. fleet.Setup.NodesOf(role).Distinct()];

    /// <summary>The robots whose places another could get to.</summary>
    public IEnumerable<FleetRobot> HoldersWithinReachOf(FleetRobot other) => lent.Keys.Where(holder => IsOpenTo(other, lent[holder]));

    public int? PlaceOf(FleetRobot robot) => lent.TryGetValue(robot, out var node) ? node : null;

    /// <summary>To the nearest place, lent or not; infinite if no way leads to one.</summary>
    public double NearestM(FleetRobot robot)
    {
        if (measuredMap != fleet.Map)
            nearestM.Clear();
        measuredMap = fleet.Map;
        var key = (fleet.NetworkOf(robot), robot.Node);
        if (nearestM.TryGetValue(key, out var metres))
            return metres;

        metres = Nodes.Select(node => MetresTo(node, robot)).DefaultIfEmpty(double.PositiveInfinity).Min();
        nearestM.Add(key, metres);
        return metres;
    }

    public void TakeNewSite()
    {
        Nodes = [.. fleet.Setup.NodesOf(role).Distinct()];
        foreach (var (robot, _) in lent.Where(loan => !Nodes.Contains(loan.Value)))
            lent.Remove(robot);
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
        lent.Remove(from, out var node);
        lent[to] = node;
    }

    private double MetresTo(int node, FleetRobot robot) => fleet.NetworkOf(robot).MetresTo(node)[robot.Node];

    /// <summary>The order for all to park may be a fire alarm, so nobody is then sent to another level.</summary>
    private bool IsOpenTo(FleetRobot robot, int node) =>
        !fleet.ShutNodes.Contains(node)
        && double.IsFinite(MetresTo(node, robot))
        && !(fleet.IsEvacuated && fleet.Map.IsRide(robot.Node, node));
}
