namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>What the safety budget allows a vehicle.</summary>
internal readonly record struct DrivingLimits(double SpeedMPerS, double DeviationM);

/// <summary>One order as it grows. Nodes have even sequence ids and edges odd ones; each update starts at the last released node.</summary>
/// <param name="pose">Where the vehicle stands. It takes an order only if that is at the first node, so the node is put there.</param>
internal sealed class VehicleOrder(string startId, VehiclePose pose, bool isVersion3)
{
    /// <summary>Just within what the schemas allow for an angle. As a deviation it allows any heading.</summary>
    private const double HalfTurnRad = 3.14159;

    private (Waypoint Waypoint, double ThetaRad) lastReleased = (new Waypoint(startId, pose.PositionM), pose.ThetaRad);
    private int lastSequenceId;
    private int confirmedSequenceId;

    public string Id { get; } = Guid.NewGuid().ToString("N");

    public int UpdateId { get; private set; } = -1;

    /// <summary>The sequence ids of released nodes that the vehicle has not passed.</summary>
    public List<int> Unpassed { get; } = [];

    public bool HasHorizon { get; private set; }

    /// <summary>Whether a state has ever shown it.</summary>
    public bool WasTaken { get; private set; }

    /// <summary>The keys of the next message.</summary>
    /// <param name="action">For the first node of a new order. An update repeats none of the actions of the node that it starts at.</param>
    public Dictionary<string, object> Extend(
        IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> horizon, DrivingLimits limits, object? action = null)
    {
        // Some vehicles need a heading at every node. They are given the one in which they arrive, and are not held to it.
        List<(Waypoint Waypoint, double ThetaRad)> way = [lastReleased];
        foreach (var next in released.Concat(horizon))
        {
            var step = next.PositionM - way[^1].Waypoint.PositionM;
            way.Add((next, Math.Atan2(step.Y, step.X)));
        }

        var first = lastSequenceId;
        lastReleased = way[released.Count];
        lastSequenceId = first + 2 * released.Count;
        HasHorizon = horizon.Count > 0;
        Unpassed.AddRange(Enumerable.Range(1, released.Count).Select(k => first + 2 * k));
        UpdateId++;

        object[] firstActions = action is null ? [] : [action];
        var nodes = way.Select((node, k) => Node(node.Waypoint, node.ThetaRad, first + 2 * k, limits, k == 0 ? firstActions : []));
        var edges = way.Zip(way.Skip(1)).Select((ends, k) => Edge(ends.First.Waypoint, ends.Second.Waypoint, first + 2 * k + 1, limits));
        return new() { ["orderId"] = Id, ["orderUpdateId"] = UpdateId, ["nodes"] = nodes.ToList(), ["edges"] = edges.ToList() };
    }

    /// <summary>Takes in a state, and says whether the vehicle has the newest update.</summary>
    public bool Follow(VehicleState state)
    {
        if (state.OrderId != Id)
            return false;

        WasTaken = true;
        var hasNewest = state.OrderUpdateId == UpdateId;
        if (hasNewest)
            confirmedSequenceId = lastSequenceId;

        // lastNodeSequenceId would not do: it stays the last order's until the first node of this one is passed.
        Unpassed.RemoveAll(sequenceId => sequenceId <= confirmedSequenceId && !state.NodesLeft.Contains(sequenceId));
        return hasNewest;
    }

    private object Node(Waypoint node, double thetaRad, int sequenceId, DrivingLimits limits, object[] actions)
    {
        // Zero would mean the maker's own tolerance, so it is not rounded.
        var deviationM = limits.DeviationM;
        var nodePosition = new
        {
            x = node.PositionM.X,
            y = node.PositionM.Y,
            theta = Math.Clamp(thetaRad, -HalfTurnRad, HalfTurnRad),
            allowedDeviationXY = isVersion3 ? new { a = deviationM, b = deviationM, theta = 0 } : (object)deviationM,
            allowedDeviationTheta = HalfTurnRad,
            mapId = pose.MapId,
        };
        return new { nodeId = node.Id, sequenceId, released = sequenceId <= lastSequenceId, nodePosition, actions };
    }

    private Dictionary<string, object> Edge(Waypoint from, Waypoint to, int sequenceId, DrivingLimits limits)
    {
        var edge = new Dictionary<string, object>
        {
            ["edgeId"] = $"{from.Id}-{to.Id}",
            ["sequenceId"] = sequenceId,
            ["released"] = sequenceId <= lastSequenceId,
            [isVersion3 ? "maximumSpeed" : "maxSpeed"] = Math.Min(limits.SpeedMPerS, to.SpeedLimitMPerS),
            ["actions"] = Array.Empty<object>(),
        };
        if (!isVersion3)
        {
            edge["startNodeId"] = from.Id;
            edge["endNodeId"] = to.Id;
        }
        return edge;
    }
}
