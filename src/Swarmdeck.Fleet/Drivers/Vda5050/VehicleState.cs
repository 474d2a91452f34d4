using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

internal sealed record VehiclePose(Vec2 PositionM, double HeadingDeg, string MapId)
{
    /// <summary>From a state or a visualization message; null if the vehicle does not know where it is.</summary>
    public static VehiclePose? Of(JsonElement message)
    {
        var pose = message.At("agvPosition");
        if (!pose.At("positionInitialized").IsTrue() || pose.At("x").Number() is not { } x || pose.At("y").Number() is not { } y)
            return null;
        if (Math.Abs(x) + Math.Abs(y) >= FleetSite.FurthestM)
            return null;

        var theta = (pose.At("theta").Number() ?? 0) % Math.Tau;
        return new VehiclePose(new Vec2(x, y), double.RadiansToDegrees(theta), pose.At("mapId").Text() ?? "");
    }
}

/// <summary>The parts of a <c>state</c> message that we use, which are alike in versions 2.0 and 2.1.</summary>
internal sealed class VehicleState(JsonElement message)
{
    /// <summary>Errors go into an alarm's message, which has room for only the latest few.</summary>
    private const int MostErrorsQuoted = 3;

    public string? OrderId { get; } = message.At("orderId").Text();

    public double? OrderUpdateId { get; } = message.At("orderUpdateId").Number();

    /// <summary>The sequence ids of the nodes that it has yet to pass.</summary>
    public HashSet<int> NodesLeft { get; } =
        [.. message.At("nodeStates").Items().Select(node => (int)(node.At("sequenceId").Number() ?? -1))];

    public bool Driving => message.At("driving").IsTrue();

    public bool Charging => message.At("batteryState").At("charging").IsTrue();

    public double BatteryPercent => Math.Clamp(message.At("batteryState").At("batteryCharge").Number() ?? 0, 0, 100);

    public bool HasWork => NodesLeft.Count > 0 || Actions.Any(IsHandlingLoad);

    public string? Trouble
    {
        get
        {
            var fatal = Errors("FATAL");
            if (fatal != "")
                return fatal;
            if (message.At("safetyState").At("eStop").Text() is not (null or "NONE"))
                return "its emergency stop is pressed";

            var mode = message.At("operatingMode").Text();
            return mode is "AUTOMATIC" or "SEMIAUTOMATIC" ? null : $"it is in {Notes.Quote(mode)} mode";
        }
    }

    private IEnumerable<JsonElement> Actions => message.At("actionStates").Items();

    /// <summary>In words; empty if there are none of that level.</summary>
    public string Errors(string level)
    {
        var errors = message.At("errors").Items().Where(error => error.At("errorLevel").Text() == level);
        var descriptions = errors.Select(error => Notes.Quote(error.At("errorDescription").Text() ?? error.At("errorType").Text()));
        return string.Join("; ", descriptions.TakeLast(MostErrorsQuoted));
    }

    public ActionStatus StatusOf(string actionId) => StatusOf(Actions.FirstOrDefault(action => action.At("actionId").Text() == actionId));

    /// <summary>The standard has no word for this, so a vehicle says it in an <c>information</c> entry.</summary>
    public bool HasProcessed(string loadId) => message.At("information").Items()
        .Where(info => info.At("infoType").Text() == "processed")
        .SelectMany(info => info.At("infoReferences").Items())
        .Any(reference => reference.At("referenceValue").Text() == loadId);

    private static bool IsHandlingLoad(JsonElement action) =>
        StatusOf(action) == ActionStatus.Running && action.At("actionType").Text() is "pick" or "drop";

    private static ActionStatus StatusOf(JsonElement action) => action.At("actionStatus").Text() switch
    {
        null => ActionStatus.Unknown,
        "FINISHED" => ActionStatus.Done,
        "FAILED" => ActionStatus.Failed,
        _ => ActionStatus.Running,
    };
}
