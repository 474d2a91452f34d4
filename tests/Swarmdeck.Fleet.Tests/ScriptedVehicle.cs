using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Contracts;
using Swarmdeck.Files.GeoJson;

namespace Swarmdeck.Fleet.Tests;

/// <summary>A VDA 5050 vehicle of version 2.1 or 3.0 that does what a test needs, on the test's clock.</summary>
internal sealed class ScriptedVehicle(string serialNumber, double x, double y)
{
    private const double HandlingS = 2;

    private readonly List<(int SequenceId, Vec2 PositionM, bool Released)> nodes = [];
    private readonly List<JsonObject> actions = [];
    private readonly List<object> errors = [];
    private string orderId = "";
    private int updateId;
    private double busyS;
    private double silentS = double.PositiveInfinity;
    private string lastState;

    public string Manufacturer { get; init; } = "acme";

    public string Version { get; init; } = "2.1.0";

    public string Prefix { get; init; } = "uagv/v2";

    public string Topic => $"{Prefix}/{Manufacturer}/{serialNumber}";

    public object Factsheet { get; init; }

    public double StatePeriodS { get; init; } = 30;

    public string RefusedLoadType { get; init; }

    public bool RefusesOrders { get; set; }

    public bool IsInRadioGap { get; set; }

    public bool IsPaused { get; set; }

    public string EmergencyStop { get; set; } = "NONE";

    public string Mode { get; set; } = "AUTOMATIC";

    public string MapId { get; set; } = "hall";

    public bool ChangesMaps { get; init; } = true;

    public Vec2 PositionM { get; set; } = new(x, y);

    /// <summary>How far beside its way it drives.</summary>
    public Vec2 OffsetM { get; set; }

    public int Loads { get; set; }

    public int ActionsListed => actions.Count;

    public bool HasWay => nodes.Exists(node => node.Released);

    /// <summary>The topic and the content of all that has reached it.</summary>
    public List<(string Topic, JsonElement Message)> Heard { get; } = [];

    /// <summary>What it has yet to publish.</summary>
    public Queue<(string Topic, string Payload)> Said { get; } = [];

    private bool IsVersion3 => Version[0] == '3';

    public int TimesTold(string actionType) =>
        Heard.Count(one => one.Message.GetRawText().Contains($"\"actionType\":\"{actionType}\"", StringComparison.Ordinal));

    public void Reboot()
    {
        nodes.Clear();
        actions.Clear();
        errors.Clear();
        orderId = "";
        Say("connection", new { version = Version, connectionState = "ONLINE" });
    }

    public void Hear(string topic, JsonElement message)
    {
        if (IsInRadioGap)
            return;

        Heard.Add((topic, message));
        lastState = null;
        if (topic == "order")
            TakeOrder(message);
        else
            TakeInstantAction(message.At("actions")[0]);
    }

    public void Step(double stepS)
    {
        if (!IsPaused && EmergencyStop == "NONE")
            Work(stepS);

        silentS += stepS;
        var state = JsonSerializer.Serialize(State());
        if (state == lastState && silentS < StatePeriodS)
            return;
        lastState = state;
        silentS = 0;
        if (!IsInRadioGap)
            Said.Enqueue(("state", state));
    }

    private static JsonObject ActionState(JsonElement action, string status) => new()
    {
        ["actionId"] = action.At("actionId").Text(),
        ["actionType"] = action.At("actionType").Text(),
        ["actionStatus"] = status,
    };

    private static bool IsHandling(JsonObject action) => (string)action["actionType"] is "pick" or "drop";

    private void Say(string topic, object message) => Said.Enqueue((topic, JsonSerializer.Serialize(message)));

    private void Complain(string errorType, string referenceKey, string referenceValue) =>
        errors.Add(new { errorType, errorLevel = "WARNING", errorReferences = new[] { new { referenceKey, referenceValue } } });

    private void TakeOrder(JsonElement order)
    {
        var action = order.At("nodes")[0].At("actions").Items().FirstOrDefault();
        if (RefusesOrders || action.At("actionParameters").Items().Any(one => one.At("value").Text() == (RefusedLoadType ?? "")))
        {
            Complain("orderError", "orderId", order.At("orderId").Text());
            return;
        }

        var isNew = order.At("orderId").Text() != orderId;
        if (!isNew && order.At("orderUpdateId").Number() <= updateId)
            return;
        if (isNew)
        {
            actions.RemoveAll(one => !IsVersion3 || IsHandling(one));
            errors.Clear();
        }

        orderId = order.At("orderId").Text();
        updateId = order.At("orderUpdateId").GetInt32();
        nodes.RemoveAll(node => isNew || !node.Released);
        foreach (var node in order.At("nodes").Items().Skip(1))
        {
            var at = new Vec2(node.At("nodePosition").At("x").GetDouble(), node.At("nodePosition").At("y").GetDouble());
            nodes.Add((node.At("sequenceId").GetInt32(), at, node.At("released").IsTrue()));
        }
        if (action.ValueKind == JsonValueKind.Object)
            actions.Add(ActionState(action, "RUNNING"));
        busyS = 0;
    }

    private void TakeInstantAction(JsonElement action)
    {
        switch (action.At("actionType").Text())
        {
            case "cancelOrder" when nodes.Count == 0:
                Complain(IsVersion3 ? "NO_ORDER_TO_CANCEL" : "noOrderToCancel", "actionId", action.At("actionId").Text());
                return;
            case "cancelOrder":
                nodes.Clear();
                break;
            case "factsheetRequest" when Factsheet is not null:
                Say("factsheet", Factsheet);
                break;
            case "initPosition" or "initializePosition" when ChangesMaps:
                var place = action.At("actionParameters").Items().ToDictionary(one => one.At("key").Text(), one => one.At("value"));
                PositionM = new Vec2(place["x"].GetDouble(), place["y"].GetDouble());
                MapId = place["mapId"].Text();
                break;
            case "clearInstantActions":
                actions.RemoveAll(one => !IsHandling(one));
                break;
        }
        actions.Add(ActionState(action, "FINISHED"));
    }

    private void Work(double stepS)
    {
        busyS += stepS;
        if (actions.Find(one => (string)one["actionStatus"] == "RUNNING") is { } action && busyS >= HandlingS)
        {
            var change = (string)action["actionType"] == "pick" ? 1 : -1;
            action["actionStatus"] = Loads + change < 0 ? "FAILED" : "FINISHED";
            Loads = Math.Max(0, Loads + change);
        }
        if (nodes is not [{ Released: true } next, ..])
            return;

        var toGo = next.PositionM + OffsetM - PositionM;
        PositionM += toGo.Length <= stepS ? toGo : toGo * (stepS / toGo.Length);
        if (toGo.Length <= stepS)
            nodes.RemoveAt(0);
    }

    private Dictionary<string, object> State() => new()
    {
        ["version"] = Version,
        ["orderId"] = orderId,
        ["orderUpdateId"] = updateId,
        ["operatingMode"] = Mode,
        ["driving"] = HasWay && !IsPaused && EmergencyStop == "NONE",
        ["paused"] = IsPaused,
        ["nodeStates"] = nodes.Select(node => new { sequenceId = node.SequenceId }),
        ["actionStates"] = actions.Where(one => !IsVersion3 || IsHandling(one)),
        ["instantActionStates"] = actions.Where(one => IsVersion3 && !IsHandling(one)),
        ["loads"] = Enumerable.Repeat(new { }, Loads),
        ["errors"] = errors,
        [IsVersion3 ? "mobileRobotPosition" : "agvPosition"] = new Dictionary<string, object>
        {
            ["x"] = PositionM.X,
            ["y"] = PositionM.Y,
            ["theta"] = 0,
            ["mapId"] = MapId,
            [IsVersion3 ? "localized" : "positionInitialized"] = true,
        },
        [IsVersion3 ? "powerSupply" : "batteryState"] = IsVersion3 ? new { stateOfCharge = 99 } : (object)new { batteryCharge = 99 },
        ["safetyState"] = new Dictionary<string, string> { [IsVersion3 ? "activeEmergencyStop" : "eStop"] = EmergencyStop },
    };
}
