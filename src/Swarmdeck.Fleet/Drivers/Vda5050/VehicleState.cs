using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

internal sealed record VehiclePose(Vec2 PositionM, double HeadingDeg, string MapId)
{
    /// <summary>From a state or a visualization message; null if the vehicle does not know where it is.</summary>
    public static VehiclePose? Of(JsonElement message) => message.At("agvPosition") is var pose && pose.At("positionInitialized").IsTrue()
        && pose.At("x").Number() is { } x && pose.At("y").Number() is { } y && Math.Abs(x) + Math.Abs(y) < 1e8
            ? new VehiclePose(new Vec2(x, y), double.RadiansToDegrees(pose.At("theta").Number() % Math.Tau ?? 0),
                pose.At("mapId").Text() ?? "")
            : null;
}

/// <summary>The parts of a <c>state</c> message that we use, which are alike in versions 2.0 and 2.1.</summary>
internal sealed class VehicleState(JsonElement message)
{
    public string? OrderId { get; } = message.At("orderId").Text();

    public double? OrderUpdateId { get; } = message.At("orderUpdateId").Number();

    /// <summary>The sequence ids of the nodes that it has yet to pass.</summary>
    public HashSet<int> NodesLeft { get; } =
        [.. message.At("nodeStates").Items().Select(node => (int)(node.At("sequenceId").Number() ?? -1))];

    public bool Driving => message.At("driving").IsTrue();

    public bool Charging => message.At("batteryState").At("charging").IsTrue();

    public double BatteryPercent => Math.Clamp(message.At("batteryState").At("batteryCharge").Number() ?? 0, 0, 100);

    public bool HasWork => NodesLeft.Count > 0
        || Actions.Any(action => StatusOf(action) == ActionStatus.Running && action.At("actionType").Text() is "pick" or "drop");

    public string? Trouble => this switch
    {
        _ when Errors("FATAL") is [_, ..] fatal => fatal,
        _ when message.At("safetyState").At("eStop").Text() is not (null or "NONE") => "its emergency stop is pressed",
        _ when message.At("operatingMode").Text() is not ("AUTOMATIC" or "SEMIAUTOMATIC") and var mode =>
            $"it is in {Notes.Quote(mode)} mode",
        _ => null,
    };

    private IEnumerable<JsonElement> Actions => message.At("actionStates").Items();

    public string Errors(string level) =>
        string.Join("; ", message.At("errors").Items().Where(error => error.At("errorLevel").Text() == level).TakeLast(3)
        .Select(error => Notes.Quote(error.At("errorDescription").Text() ?? error.At("errorType").Text())));

    public ActionStatus StatusOf(string actionId) => StatusOf(Actions.FirstOrDefault(action => action.At("actionId").Text() == actionId));

    /// <summary>The standard has no word for this, so a vehicle says it in an <c>information</c> entry.</summary>
    public bool HasProcessed(string loadId) => message.At("information").Items().Any(info => info.At("infoType").Text() == "processed"
        && info.At("infoReferences").Items().Any(reference => reference.At("referenceValue").Text() == loadId));

    private static ActionStatus StatusOf(JsonElement action) => action.At("actionStatus").Text() switch
    {
        null => ActionStatus.Unknown,
        "FINISHED" => ActionStatus.Done,
        "FAILED" => ActionStatus.Failed,
        _ => ActionStatus.Running,
    };
}
