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
        Unpassed.AddRange(released.Select((_, k) => first + 2 * (k + 1)));
        return new()
        {
            ["orderId"] = Id,
            ["orderUpdateId"] = ++UpdateId,
            ["nodes"] = way.Select((node, k) => new
            {
                nodeId = node.Id,
                sequenceId = first + 2 * k,
                released = k <= released.Count,
                nodePosition = new { x = node.PositionM.X, y = node.PositionM.Y, allowedDeviationXY = AllowedDeviationM, mapId },
                actions = k == 0 && action is not null ? [action] : Array.Empty<object>(),
            }).ToList(),
            ["edges"] = way.Zip(way.Skip(1)).Select((ends, k) => new
            {
                edgeId = $"{ends.First.Id}-{ends.Second.Id}",
                sequenceId = first + 2 * k + 1,
                released = k < released.Count,
                startNodeId = ends.First.Id,
                endNodeId = ends.Second.Id,
                actions = Array.Empty<object>(),
            }).ToList(),
        };
    }

    /// <summary>Takes in a state, and says whether the vehicle has the newest update.</summary>
    public bool Follow(VehicleState state)
    {
        if (state.OrderId != Id)
            return false;

        // lastNodeSequenceId would not do: it stays the last order's until the first node of this one is passed.
        confirmedSequenceId = state.OrderUpdateId == UpdateId ? lastSequenceId : confirmedSequenceId;
        Unpassed.RemoveAll(sequenceId => sequenceId <= confirmedSequenceId && !state.NodesLeft.Contains(sequenceId));
        return state.OrderUpdateId == UpdateId;
    }
}
