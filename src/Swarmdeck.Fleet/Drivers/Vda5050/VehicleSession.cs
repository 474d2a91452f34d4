using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>
/// The conversation with one vehicle. Messages may be lost, so one order message at a time is out, and is repeated until the
/// vehicle's state shows it. What is commanded meanwhile waits here.
/// </summary>
internal sealed class VehicleSession(VehicleTopics topics, FleetSettings settings, TimeProvider time)
{
    /// <summary>A vehicle that has not taken an order after this many sends is refusing it.</summary>
    private const int MostSends = 5;

    /// <summary>A version is repeated to its vehicle in every message, so one that is longer is not believed.</summary>
    private const int LongestVersion = 11;

    // How long an answer is waited for, and how old a state may get before another is asked for. Both are assumptions.
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan AskAfter = TimeSpan.FromSeconds(5);

    /// <summary>The standard has a vehicle send its state at least every 30 s.</summary>
    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(40);

    // What the vehicle has said.
    private VehiclePose? pose;
    private bool isOffline;
    private long heardAt;

    // What control has commanded. The origin is where the next order begins.
    private readonly List<Waypoint> unsentWay = [];
    private IReadOnlyList<Waypoint> horizon = [];
    private Waypoint origin;
    private LoadAction? action;
    private bool isActionSent;
    private string? haltedActionId;

    // What has been sent.
    private VehicleOrder? order;
    private SentOrder? unconfirmed;
    private string? cancelId;
    private long cancelSentAt;
    private long? stateAskedAt;

    /// <summary>Why the vehicle cannot be given orders, until it is next halted.</summary>
    private string? refusal;

    public VehicleState? State { get; private set; }

    public RobotReport? Report
    {
        get
        {
            var isInTouch = !isOffline && topics.IsLinkUp && time.GetElapsedTime(heardAt) <= LostAfter;
            if (!isInTouch || State is null || pose is null)
                return null;

            var waypointsLeft = unsentWay.Count + (order?.Unpassed.Count ?? 0);
            return new RobotReport(pose.PositionM, pose.HeadingDeg, State.BatteryPercent, waypointsLeft)
            {
                Charging = State.Charging,
                Halting = cancelId is not null,
                Trouble = State.Trouble ?? refusal ?? WrongMap(pose),
            };
        }
    }

    public void Hear(string topic, JsonElement message)
    {
        if (message.At("version").Text() is ['2', '.', ..] and { Length: <= LongestVersion } version)
            topics.Version = version;

        switch (topic)
        {
            case "connection":
                isOffline = message.At("connectionState").Text() != "ONLINE";
                if (isOffline)
                    State = null;
                break;
            case "visualization":
                pose = VehiclePose.Of(message) ?? pose;
                break;
            default:
                HearState(message);
                break;
        }
    }

    public void Drive(DriveRobot command)
    {
        if (unsentWay.Count == 0)
            origin = command.From;
        unsentWay.AddRange(command.Released);
        horizon = command.Horizon;
        SendWhatIsDue();
    }

    public void Handle(LoadAction wanted)
    {
        origin = wanted.At;
        action = wanted;
        isActionSent = false;
        SendWhatIsDue();
    }

    public void Halt()
    {
        var isBusy = unconfirmed is not null || State is { HasWork: true } or { Driving: true } || order is { Unpassed.Count: > 0 };
        unsentWay.Clear();
        haltedActionId = action?.ActionId ?? haltedActionId;
        action = null;
        order = null;
        unconfirmed = null;
        refusal = null;
        if (isBusy && cancelId is null)
            SendCancel();
    }

    public void Charge(bool charging) => topics.SendInstantAction(charging ? "startCharging" : "stopCharging");

    /// <summary>An action on its way to the vehicle counts as running, and one that failed because of our halt as never begun.</summary>
    public ActionStatus StatusOf(string actionId) => (State?.StatusOf(actionId) ?? ActionStatus.Unknown) switch
    {
        ActionStatus.Unknown when action?.ActionId == actionId => ActionStatus.Running,
        ActionStatus.Failed when haltedActionId == actionId => ActionStatus.Unknown,
        var status => status,
    };

    public void SendWhatIsDue()
    {
        AskForStateIfStale();
        if (Report is null)
            return;

        if (cancelId is not null)
            RepeatCancel(cancelId);
        else if (unconfirmed is not null)
            RepeatOrder(unconfirmed);
        else if (action is not null && !isActionSent)
            SendAction(action);
        else if (unsentWay.Count > 0)
            SendWay();
    }

    private string? WrongMap(VehiclePose at) =>
        settings.MapId is null || settings.MapId == at.MapId ? null : $"it is on the map {Notes.Quote(at.MapId)}";

    private void HearState(JsonElement message)
    {
        var state = new VehicleState(message);
        State = state;
        pose = VehiclePose.Of(message);
        heardAt = time.GetTimestamp();
        isOffline = false;

        if (order?.Follow(state) == true)
            unconfirmed = null;
        else if (order is not null && unconfirmed is null && state.OrderId != order.Id)
            refusal = "it has dropped its order";

        var cancelIsOver = cancelId is not null && state.StatusOf(cancelId) is ActionStatus.Done or ActionStatus.Failed;
        if (cancelIsOver && state is { HasWork: false, Driving: false })
            cancelId = null;
    }

    private void AskForStateIfStale()
    {
        var isStale = State is null || time.GetElapsedTime(heardAt) > AskAfter;
        var interval = State is null ? RepeatAfter : AskAfter;
        var askedLately = stateAskedAt is { } askedAt && time.GetElapsedTime(askedAt) < interval;
        if (isOffline || !isStale || askedLately)
            return;

        stateAskedAt = time.GetTimestamp();
        topics.SendInstantAction(VehicleTopics.StateRequest);
    }

    private void SendCancel()
    {
        cancelSentAt = time.GetTimestamp();
        cancelId = topics.SendInstantAction(VehicleTopics.CancelOrder);
    }

    private void RepeatCancel(string lastId)
    {
        if (State!.StatusOf(lastId) != ActionStatus.Running && time.GetElapsedTime(cancelSentAt) >= RepeatAfter)
            SendCancel();
    }

    private void RepeatOrder(SentOrder sent)
    {
        if (time.GetElapsedTime(sent.SentAt) <= RepeatAfter)
            return;
        if (sent.Sends < MostSends)
            SendOrder(sent.Keys, sent.Sends + 1);
        else
            refusal = $"it does not take its order ({State!.Errors("WARNING")})";
    }

    /// <summary>An order that the vehicle has driven to its end cannot be lengthened.</summary>
    private void SendWay()
    {
        if (order is not ({ HasHorizon: true } or { Unpassed.Count: > 0 }))
            order = NewOrder();
        SendOrder(order.Extend([.. unsentWay], horizon));
        unsentWay.Clear();
    }

    /// <summary>An action is an order of one node, which a vehicle takes only once the last order has no horizon left.</summary>
    private void SendAction(LoadAction load)
    {
        if (order is { HasHorizon: true })
        {
            SendOrder(order.Extend(released: [], horizon: []));
            return;
        }

        var message = new
        {
            actionType = load is PickLoad ? "pick" : "drop",
            actionId = load.ActionId,
            blockingType = "HARD",
            actionParameters = new[]
            {
                new { key = "stationType", value = settings.Vda5050.StationType },
                new { key = "loadType", value = load.LoadType ?? settings.Vda5050.LoadType },
                new { key = "loadId", value = load.LoadId },
            },
        };
        order = NewOrder();
        isActionSent = true;
        SendOrder(order.Extend(released: [], horizon: [], message));
    }

    /// <summary>A vehicle takes an order only if it stands at the first node, so that is put where it says that it is.</summary>
    private VehicleOrder NewOrder() => new(origin with { PositionM = pose!.PositionM }, pose.MapId);

    private void SendOrder(Dictionary<string, object> keys, int sends = 1)
    {
        unconfirmed = new SentOrder(keys, time.GetTimestamp(), sends);
        topics.SendOrder(keys);
    }

    private sealed record SentOrder(Dictionary<string, object> Keys, long SentAt, int Sends);
}
