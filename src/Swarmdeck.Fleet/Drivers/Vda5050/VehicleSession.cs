using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>
/// The conversation with one vehicle. Messages may be lost, so one order message at a time is out, and is repeated until the
/// vehicle's state shows it.
/// </summary>
internal sealed class VehicleSession(string manufacturer, string serialNumber, FleetSettings settings, MqttLink link, TimeProvider time)
{
    private const int MostSends = 5;

    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(2), AskAfter = TimeSpan.FromSeconds(5);

    /// <summary>The standard has a vehicle send its state at least every 30 s.</summary>
    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(40);

    private readonly List<Waypoint> unsent = [];
    private readonly Dictionary<string, long> headerIds = [], askedAt = [];
    private IReadOnlyList<Waypoint> horizon = [];
    private Waypoint origin;
    private VehiclePose? pose;
    private VehicleOrder? order;
    private (Dictionary<string, object> Keys, long SentAt, int Sends)? unconfirmed;
    private LoadAction? action;
    private bool actionSent;
    private string? haltedActionId, cancelId, refusal;
    private string version = "2.0.0";
    private bool offline;
    private long heardAt;

    public VehicleState? State { get; private set; }

    public RobotReport? Report => State is not { } state || pose is null || offline || !link.Health.Healthy
        || time.GetElapsedTime(heardAt) > LostAfter
        ? null
        : new RobotReport(pose.PositionM, pose.HeadingDeg, state.BatteryPercent, unsent.Count + (order?.Unpassed.Count ?? 0))
        {
            Charging = state.Charging,
            Halting = cancelId is not null,
            Trouble = state.Trouble ?? refusal
                ?? ((settings.MapId ?? pose.MapId) == pose.MapId ? null : $"it is on the map {Notes.Quote(pose.MapId)}"),
        };

    public void Hear(string topic, JsonElement message)
    {
        if (message.At("version").Text() is ['2', '.', ..] and { Length: < 12 } spoken)
            version = spoken;
        if (topic == "connection")
        {
            offline = message.At("connectionState").Text() != "ONLINE";
            State = offline ? null : State;
        }
        else if (topic == "visualization")
        {
            pose = VehiclePose.Of(message) ?? pose;
        }
        else
        {
            State = new VehicleState(message);
            pose = VehiclePose.Of(message);
            heardAt = time.GetTimestamp();
            offline = false;
            Follow(State);
        }
    }

    public void Drive(Waypoint start, IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> expected)
    {
        origin = unsent.Count == 0 ? start : origin;
        horizon = expected;
        unsent.AddRange(released);
        Tend();
    }

    public void Act(Waypoint at, LoadAction wanted)
    {
        origin = at;
        action = wanted;
        actionSent = false;
        Tend();
    }

    public ActionStatus StatusOf(string actionId) => (State?.StatusOf(actionId) ?? ActionStatus.Unknown) switch
    {
        ActionStatus.Unknown when action?.Id == actionId => ActionStatus.Running,
        ActionStatus.Failed when haltedActionId == actionId => ActionStatus.Unknown,
        var status => status,
    };

    public void Halt()
    {
        var busy = unconfirmed is not null || State is { HasWork: true } or { Driving: true } || order is { Unpassed.Count: > 0 };
        unsent.Clear();
        haltedActionId = action?.Id ?? haltedActionId;
        action = null;
        order = null;
        unconfirmed = null;
        refusal = null;
        if (!busy || cancelId is not null)
            return;
        askedAt.Remove("cancelOrder");
        cancelId = Instant("cancelOrder", RepeatAfter);
    }

    public void Charge(bool charging) => Instant(charging ? "startCharging" : "stopCharging", AskAfter);

    /// <summary>Sends whatever is due.</summary>
    public void Tend()
    {
        if (!offline && (State is null || time.GetElapsedTime(heardAt) > AskAfter))
            Instant("stateRequest", State is null ? RepeatAfter : AskAfter);
        if (Report is null)
            return;

        if (cancelId is not null)
        {
            if (State!.StatusOf(cancelId) != ActionStatus.Running)
                cancelId = Instant("cancelOrder", RepeatAfter) ?? cancelId;
        }
        else if (unconfirmed is var (keys, sentAt, sends))
        {
            if (time.GetElapsedTime(sentAt) > RepeatAfter && sends >= MostSends)
                refusal = $"it does not take its order ({State!.Errors("WARNING")})";
            else if (time.GetElapsedTime(sentAt) > RepeatAfter)
                SendOrder(keys, sends + 1);
        }
        else if (action is not null && !actionSent)
        {
            SendAction(action);
        }
        else if (unsent.Count > 0)
        {
            order = order is { HasHorizon: true } or { Unpassed.Count: > 0 } ? order : NewOrder();
            SendOrder(order.Extend([.. unsent], horizon));
            unsent.Clear();
        }
    }

    private void Follow(VehicleState state)
    {
        if (order?.Follow(state) == true)
            unconfirmed = null;
        else if (order is not null && unconfirmed is null && state.OrderId != order.Id)
            refusal = "it has dropped its order";
        if (cancelId is not null && state.StatusOf(cancelId) is ActionStatus.Done or ActionStatus.Failed
            && state is { HasWork: false, Driving: false })
        {
            cancelId = null;
        }
    }

    private VehicleOrder NewOrder() => new(origin with { PositionM = pose!.PositionM }, pose.MapId);

    /// <summary>An action is an order of one node, which a vehicle takes only once the last order has no horizon left.</summary>
    private void SendAction(LoadAction load)
    {
        if (order is { HasHorizon: true })
        {
            SendOrder(order.Extend([], []));
            return;
        }

        order = NewOrder();
        actionSent = true;
        SendOrder(order.Extend([], [], new
        {
            actionType = load.PicksUp ? "pick" : "drop",
            actionId = load.Id,
            blockingType = "HARD",
            actionParameters = new[]
            {
                new { key = "stationType", value = settings.Vda5050.StationType },
                new { key = "loadType", value = load.LoadType ?? settings.Vda5050.LoadType },
                new { key = "loadId", value = load.LoadId },
            },
        }));
    }

    private void SendOrder(Dictionary<string, object> keys, int sends = 1)
    {
        unconfirmed = (keys, time.GetTimestamp(), sends);
        Send("order", keys);
    }

    /// <summary>Sends an instant action and gives its id, unless one of its type went out lately.</summary>
    private string? Instant(string type, TimeSpan notWithin)
    {
        if (askedAt.TryGetValue(type, out var lastAt) && time.GetElapsedTime(lastAt) < notWithin)
            return null;
        askedAt[type] = time.GetTimestamp();
        var actions = new[] { new { actionType = type, actionId = Guid.NewGuid().ToString("N"), blockingType = type == "stateRequest" ? "NONE" : "HARD" } };

        // The standard says actions; some vehicles want instantActions.
        Send("instantActions", new() { ["actions"] = actions, ["instantActions"] = actions });
        return actions[0].actionId;
    }

    private void Send(string topic, Dictionary<string, object> keys) =>
        link.Send($"{settings.Vda5050.InterfaceName}/v2/{manufacturer}/{serialNumber}/{topic}",
            JsonSerializer.SerializeToUtf8Bytes(new Dictionary<string, object>(keys)
            {
                ["headerId"] = headerIds[topic] = headerIds.GetValueOrDefault(topic, -1) + 1,
                ["timestamp"] = time.GetUtcNow().ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
                ["version"] = version,
                ["manufacturer"] = manufacturer,
                ["serialNumber"] = serialNumber,
            }));
}
