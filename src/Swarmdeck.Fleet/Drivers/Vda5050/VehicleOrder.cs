namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>One order as it grows. Nodes have even sequence ids and edges odd ones; each update starts at the last released node.</summary>
internal sealed class VehicleOrder(Waypoint start, string mapId)
{
    /// <summary>How near a vehicle must come to count a node as passed.</summary>
    private const double AllowedDeviationM = 0.3;

    private Waypoint lastReleased = start;
    private int lastSequenceId;
    private int confirmedSequenceId;

    public string Id { get; } = Guid.NewGuid().ToString("N");

    public int UpdateId { get; private set; } = -1;

    /// <summary>The sequence ids of released nodes that the vehicle has not passed.</summary>
    public List<int> Unpassed { get; } = [];

    public bool HasHorizon { get; private set; }

    /// <summary>The keys of the next message.</summary>
    /// <param name="action">For the first node of a new order. An update repeats none of the actions of the node that it starts at.</param>
    public Dictionary<string, object> Extend(IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> horizon, object? action = null)
    {
        List<Waypoint> way = [lastReleased, .. released, .. horizon];
        var first = lastSequenceId;
        lastReleased = way[released.Count];
        lastSequenceId = first + 2 * released.Count;
        HasHorizon = horizon.Count > 0;
        Unpassed.AddRange(Enumerable.Range(1, released.Count).Select(k => first + 2 * k));
        UpdateId++;

        object[] firstActions = action is null ? [] : [action];
        var nodes = way.Select((node, k) => Node(node, first + 2 * k, k == 0 ? firstActions : []));
        var edges = way.Zip(way.Skip(1)).Select((ends, k) => Edge(ends.First, ends.Second, first + 2 * k + 1));
        return new() { ["orderId"] = Id, ["orderUpdateId"] = UpdateId, ["nodes"] = nodes.ToList(), ["edges"] = edges.ToList() };
    }

    /// <summary>Takes in a state, and says whether the vehicle has the newest update.</summary>
    public bool Follow(VehicleState state)
    {
        if (state.OrderId != Id)
            return false;

        var hasNewest = state.OrderUpdateId == UpdateId;
        if (hasNewest)
            confirmedSequenceId = lastSequenceId;

        // lastNodeSequenceId would not do: it stays the last order's until the first node of this one is passed.
        Unpassed.RemoveAll(sequenceId => sequenceId <= confirmedSequenceId && !state.NodesLeft.Contains(sequenceId));
        return hasNewest;
    }

    private object Node(Waypoint node, int sequenceId, object[] actions) => new
    {
        nodeId = node.Id,
        sequenceId,
        released = sequenceId <= lastSequenceId,
        nodePosition = new { x = node.PositionM.X, y = node.PositionM.Y, allowedDeviationXY = AllowedDeviationM, mapId },
        actions,
    };

    private object Edge(Waypoint from, Waypoint to, int sequenceId) => new
    {
        edgeId = $"{from.Id}-{to.Id}",
        sequenceId,
        released = sequenceId <= lastSequenceId,
        startNodeId = from.Id,
        endNodeId = to.Id,
        actions = Array.Empty<object>(),
    };
}
