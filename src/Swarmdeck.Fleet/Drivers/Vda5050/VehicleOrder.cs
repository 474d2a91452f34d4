using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>One order as it grows. Nodes have even sequence ids and edges odd ones; each update starts at the last released node.</summary>
/// <param name="pose">Where the vehicle stands. It takes an order only if that is at the first node, so the node is put there.</param>
internal sealed class VehicleOrder(string startId, VehiclePose pose, bool isVersion3)
{
    /// <summary>The released legs whose node the vehicle has not reached, or has not done the actions of.</summary>
    private readonly List<(OrderLeg Leg, int SequenceId)> unfinished = [];

    /// <summary>The actions of released nodes that have not been seen to end.</summary>
    private readonly List<OrderAction> openActions = [];

    private Waypoint lastNode = new(startId, pose.PositionM);
    private double lastThetaRad = pose.ThetaRad;
    private int lastSequenceId;
    private int confirmedSequenceId;

    public string Id { get; } = Guid.NewGuid().ToString("N");

    public int UpdateId { get; private set; } = -1;

    /// <summary>Whether the vehicle has yet to finish some of what was released.</summary>
    public bool IsUnderWay => unfinished.Count > 0;

    public bool HasHorizon { get; private set; }

    /// <summary>Whether a state has ever shown it.</summary>
    public bool WasTaken { get; private set; }

    /// <summary>The type of an action that the site requires at a node, and that has failed; null if none has.</summary>
    public string? FailedAction { get; private set; }

    /// <summary>How many of the roadmap's released steps a vehicle has yet to finish.</summary>
    public int StepsLeftAt(Vec2 positionM) =>
        unfinished.Select((one, index) => index == 0 ? one.Leg.StepsLeftAt(positionM) : one.Leg.Steps.Count).Sum();

    /// <summary>The keys of the next message.</summary>
    /// <param name="action">For the first node of a new order. An update repeats none of the actions of the node that it starts at.</param>
    public Dictionary<string, object> Extend(
        IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> horizon, DrivingLimits limits, OrderAction? action = null)
    {
        var writer = new OrderWriter(pose.MapId, isVersion3, limits);
        var releasedLegs = OrderLeg.Along(lastNode, released, limits.FollowsCurves);
        var horizonLegs = OrderLeg.Along(released.Count > 0 ? released[^1] : lastNode, horizon, limits.FollowsCurves);
        List<object> nodes = [writer.Node(lastNode, lastThetaRad, lastSequenceId, released: true, action is null ? [] : [action])];
        List<object> edges = [];
        var sequenceId = lastSequenceId;
        foreach (var (index, leg) in releasedLegs.Concat(horizonLegs).Index())
        {
            sequenceId += 2;
            var isReleased = index < releasedLegs.Count;
            var actions = writer.RequiredAt(leg.To);
            var thetaRad = writer.HeadingAfter(leg);
            edges.Add(writer.Edge(leg, sequenceId - 1, isReleased));
            nodes.Add(writer.Node(leg.To, thetaRad, sequenceId, isReleased, actions));
            if (!isReleased)
                continue;

            unfinished.Add((leg, sequenceId));
            openActions.AddRange(actions);
            lastNode = leg.To;
            lastThetaRad = thetaRad;
            lastSequenceId = sequenceId;
        }

        HasHorizon = horizon.Count > 0;
        UpdateId++;
        return new() { ["orderId"] = Id, ["orderUpdateId"] = UpdateId, ["nodes"] = nodes, ["edges"] = edges };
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
        FailedAction ??= openActions.Find(action => Is(action, ActionStatus.Failed))?.Type;
        openActions.RemoveAll(action => Is(action, ActionStatus.Done) || Is(action, ActionStatus.Failed));

        // lastNodeSequenceId would not do: it stays the last order's until the first node of this one is passed.
        var reached = unfinished.Count(one => one.SequenceId <= confirmedSequenceId && !state.NodesLeft.Contains(one.SequenceId));

        // A vehicle takes no new order while an action runs, so the last leg counts until all have ended.
        var isAtWork = reached > 0 && reached == unfinished.Count && openActions.Exists(action => Is(action, ActionStatus.Running));
        unfinished.RemoveRange(0, isAtWork ? reached - 1 : reached);
        return hasNewest;

        bool Is(OrderAction action, ActionStatus status) => state.StatusOf(action.Id) == status;
    }
}
