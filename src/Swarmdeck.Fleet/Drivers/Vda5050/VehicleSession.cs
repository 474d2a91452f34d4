using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>
/// The conversation with one vehicle. Messages may be lost, so one order message at a time is out, and is repeated until the
/// vehicle's state shows it. What is commanded meanwhile waits here.
/// </summary>
internal sealed class VehicleSession(
    VehicleTopics topics, VehicleWatch watch, Vda5050Settings settings, VehicleMaps maps, TimeProvider time)
{
    /// <summary>A vehicle that has answered this many sends with a state that lacks the order is refusing it.</summary>
    private const int MostSends = 5;

    /// <summary>More actions than this in an idle vehicle's state are cleared. They take some 10 kB.</summary>
    private const int MostActionsListed = 100;

    /// <summary>How long an answer is waited for; an assumption.</summary>
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(2);

    // A vehicle that refuses orders is given no work for the first of these, and then for twice as long each time, up to the second.
    private static readonly TimeSpan FirstRest = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(10);

    /// <summary>By then control has long read the outcome of the last action, which clearing takes away.</summary>
    private static readonly TimeSpan ClearAfter = TimeSpan.FromMinutes(1);

    // What control has commanded. The origin is the node at which the next order begins.
    private readonly List<Waypoint> unsentWay = [];
    private IReadOnlyList<Waypoint> horizon = [];
    private string originId = "here";
    private DrivingLimits limits;
    private LoadAction? action;
    private bool isActionSent;
    private string? haltedActionId;

    // What has been sent.
    private VehicleOrder? order;
    private SentOrder? unconfirmed;
    private Cancellation? cancellation;
    private long orderedAt = time.GetTimestamp();

    // What has gone wrong.
    private bool hasDroppedOrder;
    private Refusal? refusal;
    private string? refusedActionId;

    public VehicleTopics Topics => topics;

    public VehicleWatch Watch => watch;

    /// <summary>The vehicle's words for the last action that it refused.</summary>
    public string? WhyRefused { get; private set; }

    public RobotReport? Report
    {
        get
        {
            if (!topics.IsUnderstood || watch is not { IsInTouch: true, State: { } state, Pose: { } pose })
                return null;

            var planeM = maps.ToPlane(pose);
            var wrongMap = planeM is null ? maps.WhyElsewhere(pose) : null;
            var rests = refusal is not null && time.GetElapsedTime(refusal.At) < refusal.Rest;
            var waypointsLeft = unsentWay.Count + (order?.StepsLeftAt(pose.PositionM) ?? 0);
            return new RobotReport(planeM ?? pose.PositionM, double.RadiansToDegrees(pose.ThetaRad), state.BatteryPercent, waypointsLeft)
            {
                Charging = state.Charging,
                Halting = cancellation is not null,
                Trouble = wrongMap ?? state.Trouble ?? (rests ? refusal!.Why : null),
                Complaint = refusal?.Why,
                Pause = watch.Pause,
                HasDroppedWay = hasDroppedOrder,
                IsElsewhere = planeM is null,
                Loads = watch.Loads,
            };
        }
    }

    private bool IsHandling => action is not null && StatusOf(action.ActionId) == ActionStatus.Running;

    private bool IsBusy => cancellation is not null || unconfirmed is not null || order is { IsUnderWay: true } || IsHandling;

    public void Hear(string topic, JsonElement message)
    {
        if (watch.Hear(topic, message) is not { } state)
            return;

        if (order is not null)
            FollowOrder(order, state);
        if (cancellation?.IsEndedBy(state) == true)
            cancellation = null;
    }

    public void Drive(DriveRobot command)
    {
        if (unsentWay.Count == 0)
            originId = command.From.Id;
        unsentWay.AddRange(command.Released.Select(OnItsMap));
        horizon = [.. command.Horizon.Select(OnItsMap)];
        limits = new DrivingLimits(command.SpeedMPerS, command.DeviationM)
        {
            RobotType = command.RobotType,
            FollowsCurves = watch.Factsheet.TakesTrajectories,
        };
        SendWhatIsDue();
    }

    public void Handle(LoadAction wanted)
    {
        originId = wanted.At.Id;
        limits = limits with { DeviationM = wanted.DeviationM };
        action = wanted;
        isActionSent = false;
        SendWhatIsDue();
    }

    /// <summary>Control repeats this until a state agrees. An order never spans maps, so the last is brought to its end first.</summary>
    public void ChangeLevel(Waypoint at)
    {
        if (IsBusy || watch is not { State.IsAutomatic: true, Pose: { } pose })
            return;
        if (order is { HasHorizon: true })
        {
            SendOrder(order.Extend(released: [], horizon: [], limits));
            return;
        }

        order = null;
        originId = at.Id;
        var place = new Dictionary<string, object>
        {
            ["x"] = at.OwnM.X,
            ["y"] = at.OwnM.Y,
            ["theta"] = pose.ThetaRad,
            ["mapId"] = maps.IdOf(at.Level!),
            ["lastNodeId"] = at.Id,
        };
        topics.SendInstantAction(topics.IsVersion3 ? "initializePosition" : "initPosition", place);
    }

    /// <summary>A vehicle under manual control has no order, and may be sent nothing.</summary>
    public void Halt()
    {
        var mayHaveOrder = IsBusy || watch.State is { HasWork: true } or { Driving: true };
        unsentWay.Clear();
        haltedActionId = action?.ActionId ?? haltedActionId;
        action = null;
        order = null;
        unconfirmed = null;
        hasDroppedOrder = false;
        if (!mayHaveOrder || cancellation is not null || watch.State is { IsAutomatic: false, IsIntervened: false })
            return;

        cancellation = new Cancellation(topics, time);
        cancellation.Send();
    }

    /// <summary>A vehicle that lacks the actions is taken to charge by itself wherever it meets a charger.</summary>
    public void Charge(bool charging)
    {
        var actionType = charging ? "startCharging" : "stopCharging";
        if (watch.State is { IsAutomatic: true } && watch.Factsheet.Supports(actionType))
            topics.SendInstantAction(actionType);
    }

    /// <summary>An action on its way to the vehicle counts as running, and one that failed because of our halt as never begun.</summary>
    public ActionStatus StatusOf(string actionId) => (watch.State?.StatusOf(actionId) ?? ActionStatus.Unknown) switch
    {
        _ when refusedActionId == actionId => ActionStatus.Refused,
        ActionStatus.Unknown when action?.ActionId == actionId => ActionStatus.Running,
        ActionStatus.Failed when haltedActionId == actionId => ActionStatus.Unknown,
        var status => status,
    };

    public void SendWhatIsDue()
    {
        if (!topics.IsUnderstood)
            return;
        watch.AskWhatIsMissing(IsBusy && watch.Pause is null);
        if (Report is not { } report)
            return;

        var state = watch.State!;
        if (cancellation is not null)
            cancellation.RepeatIfDue(state);
        else if (report.Trouble is not null || hasDroppedOrder || state.Paused || state.IsHeldUp)
            return;
        else if (unconfirmed is not null)
            RepeatOrder(unconfirmed, state);
        else if (action is not null && !isActionSent)
            SendAction(action);
        else if (unsentWay.Count > 0)
            SendWay();
        else if (time.GetElapsedTime(orderedAt) > ClearAfter && state.ActionCount > MostActionsListed)
            ClearActions(state);
    }

    private static Waypoint OnItsMap(Waypoint waypoint) => waypoint with { PositionM = waypoint.OwnM, Level = null };

    private void FollowOrder(VehicleOrder sent, VehicleState state)
    {
        if (sent.Follow(state))
        {
            unconfirmed = null;
            refusal = sent.FailedAction is null ? null : refusal;
        }
        else if (sent.WasTaken && state.OrderId != sent.Id)
        {
            hasDroppedOrder = true;
        }

        if (sent.WasTaken && state.HasWork && state.ErrorsOfLevel("CRITICAL") is { } critical)
            Refuse($"it cannot go on with its order ({critical})");
        else if (sent.FailedAction is { } failed)
            Refuse($"its action {Notes.Quote(failed)}, which the site requires, has failed");
        else if (!sent.WasTaken && action is not null && isActionSent && state.ErrorsAbout(action.ActionId) is { } objection)
            RefuseAction(action, objection);
    }

    /// <summary>Only a send that a state has followed counts against the vehicle, since one in a radio gap hears nothing.</summary>
    private void RepeatOrder(SentOrder sent, VehicleState state)
    {
        if (time.GetElapsedTime(orderedAt) <= RepeatAfter)
            return;

        var sends = sent.Sends + (watch.States > sent.StatesBefore ? 1 : 0);
        if (sends <= MostSends)
            SendOrder(sent.Keys, sends);
        else if (action is not null && isActionSent && IsHandling && state.ErrorsAbout(order!.Id) is { } objection)
            RefuseAction(action, objection);
        else
            Refuse($"it does not take its order ({ObjectionTo(order!, state)})");
    }

    private static string ObjectionTo(VehicleOrder sent, VehicleState state) =>
        state.ErrorsAbout(sent.Id) ?? state.ErrorsOfLevel("WARNING") ?? "it gives no reason";

    private void Refuse(string why)
    {
        if (refusal is not null && time.GetElapsedTime(refusal.At) < refusal.Rest)
            return;
        var rest = refusal is null ? FirstRest : TimeSpan.FromSeconds(Math.Min(2 * refusal.Rest.TotalSeconds, LongestRest.TotalSeconds));
        refusal = new Refusal(why, time.GetTimestamp(), rest);
    }

    /// <summary>The vehicle is sound, and can do other work.</summary>
    private void RefuseAction(LoadAction refused, string why)
    {
        refusedActionId = refused.ActionId;
        WhyRefused = why;
        action = null;
        order = null;
        unconfirmed = null;
    }

    /// <summary>An order that the vehicle has driven to its end cannot be lengthened.</summary>
    private void SendWay()
    {
        if (order is not ({ HasHorizon: true } or { IsUnderWay: true }))
            order = NewOrder();
        action = null;
        SendOrder(order.Extend([.. unsentWay], horizon, limits));
        originId = unsentWay[^1].Id;
        unsentWay.Clear();
    }

    /// <summary>An action is an order of one node, which a vehicle takes only once the last order has no horizon left.</summary>
    private void SendAction(LoadAction load)
    {
        if (order is { HasHorizon: true })
        {
            SendOrder(order.Extend(released: [], horizon: [], limits));
            return;
        }

        order = NewOrder();
        isActionSent = true;
        SendOrder(order.Extend(released: [], horizon: [], limits, OrderWriter.Handling(load, settings)));
    }

    /// <summary>Version 2 has no action for it, but a new order does it, even one to stay where it is.</summary>
    private void ClearActions(VehicleState state)
    {
        if (topics.IsVersion3)
        {
            orderedAt = time.GetTimestamp();
            topics.SendInstantAction("clearInstantActions");
        }
        else if (state is { HasWork: false, Charging: false })
        {
            action = null;
            order = NewOrder();
            SendOrder(order.Extend(released: [], horizon: [], limits));
        }
    }

    private VehicleOrder NewOrder() => new(originId, watch.Pose!, topics.IsVersion3);

    private void SendOrder(Dictionary<string, object> keys, int sends = 1)
    {
        unconfirmed = new SentOrder(keys, sends, watch.States);
        orderedAt = time.GetTimestamp();
        topics.SendOrder(keys);
    }

    /// <param name="StatesBefore">How many states the vehicle had sent by then.</param>
    private sealed record SentOrder(Dictionary<string, object> Keys, int Sends, long StatesBefore);

    /// <summary>Why a vehicle takes no orders. It stands until the vehicle has taken one.</summary>
    /// <param name="Rest">How long the vehicle is left alone.</param>
    private sealed record Refusal(string Why, long At, TimeSpan Rest);
}
