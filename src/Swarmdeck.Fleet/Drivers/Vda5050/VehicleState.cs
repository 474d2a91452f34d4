using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

internal static class VersionedKeys
{
    /// <summary>A value that version 3 has renamed.</summary>
    public static JsonElement Either(this JsonElement element, string inVersion2, string inVersion3) =>
        element.At(inVersion2) is { ValueKind: not JsonValueKind.Undefined } old ? old : element.At(inVersion3);
}

internal sealed record VehiclePose(Vec2 PositionM, double ThetaRad, string MapId)
{
    /// <summary>From a state or a visualization message; null if the vehicle does not know where it is.</summary>
    public static VehiclePose? Of(JsonElement message)
    {
        var pose = message.Either("agvPosition", "mobileRobotPosition");
        var isKnown = pose.Either("positionInitialized", "localized").IsTrue();
        if (!isKnown || pose.At("x").Number() is not { } x || pose.At("y").Number() is not { } y)
            return null;
        if (Math.Abs(x) + Math.Abs(y) >= FleetSite.FurthestM)
            return null;

        var theta = Math.IEEERemainder(pose.At("theta").Number() ?? 0, Math.Tau);
        return new VehiclePose(new Vec2(x, y), theta, pose.At("mapId").Text() ?? "");
    }
}

/// <summary>The parts of a <c>state</c> message that we use, in versions 2.0, 2.1 and 3.0.</summary>
internal sealed class VehicleState(JsonElement message)
{
    /// <summary>Errors go into an alarm's message, which has room for only the latest few.</summary>
    private const int MostErrorsQuoted = 3;

    private readonly string? mode = message.At("operatingMode").Text();
    private readonly string? emergencyStop = message.At("safetyState").Either("eStop", "activeEmergencyStop").Text();

    public string? OrderId { get; } = message.At("orderId").Text();

    public double? OrderUpdateId { get; } = message.At("orderUpdateId").Number();

    /// <summary>The sequence ids of the nodes that it has yet to pass.</summary>
    public HashSet<int> NodesLeft { get; } =
        [.. message.At("nodeStates").Items().Select(node => (int)(node.At("sequenceId").Number() ?? -1))];

    public bool Driving => message.At("driving").IsTrue();

    public bool Paused => message.At("paused").IsTrue();

    /// <summary>Something is in its protective field or on its bumper. It goes on by itself when that is gone.</summary>
    public bool IsHeldUp => emergencyStop == "AUTOACK" || message.At("safetyState").At("fieldViolation").IsTrue();

    public bool Charging => Battery.At("charging").IsTrue();

    public double BatteryPercent => Math.Clamp(Battery.Either("batteryCharge", "stateOfCharge").Number() ?? 0, 0, 100);

    /// <summary>Null if it cannot tell.</summary>
    public int? Loads => message.At("loads") is { ValueKind: JsonValueKind.Array } loads ? loads.GetArrayLength() : null;

    public bool HasWork => NodesLeft.Count > 0 || Actions.Any(IsHandlingLoad);

    public bool IsAutomatic => mode is "AUTOMATIC" or "SEMIAUTOMATIC";

    /// <summary>The one mode beside the automatic ones in which it keeps its order, and may be told to cancel that.</summary>
    public bool IsIntervened => mode == "INTERVENED";

    /// <summary>How many actions it lists, which grows with each instant action until they are cleared.</summary>
    public int ActionCount => Actions.Count();

    public string? Trouble
    {
        get
        {
            if (ErrorsOfLevel("FATAL") is { } fatal)
                return fatal;
            if (emergencyStop is not (null or "NONE" or "AUTOACK"))
                return "its emergency stop is pressed";
            return IsAutomatic ? null : $"it is in {Notes.Quote(mode)} mode";
        }
    }

    private JsonElement Battery => message.Either("batteryState", "powerSupply");

    private IEnumerable<JsonElement> Actions => message.At("actionStates").Items().Concat(message.At("instantActionStates").Items());

    private IEnumerable<JsonElement> Errors => message.At("errors").Items();

    /// <summary>In words; null if there are none.</summary>
    public string? ErrorsOfLevel(string level) => InWords(Errors.Where(error => error.At("errorLevel").Text() == level));

    /// <summary>In words, those that refer to an order or an action; null if none does.</summary>
    public string? ErrorsAbout(string id) => InWords(Errors.Where(error => ReferencesOf(error).Contains(id)));

    /// <summary>The error by which a vehicle answers a cancellation when it has no order. Not every vehicle says which it means.</summary>
    public bool HadNoOrderToCancel =>
        Errors.Any(error => error.At("errorType").Text() is "noOrderToCancel" or "NO_ORDER_TO_CANCEL" && !ReferencesOf(error).Any());

    public ActionStatus StatusOf(string actionId) => StatusOf(Actions.FirstOrDefault(action => action.At("actionId").Text() == actionId));

    /// <summary>The standard has no word for this, so a vehicle says it in an <c>information</c> entry.</summary>
    public bool HasProcessed(string loadId) => message.At("information").Items()
        .Where(info => info.At("infoType").Text() == "processed")
        .SelectMany(info => info.At("infoReferences").Items())
        .Any(reference => reference.At("referenceValue").Text() == loadId);

    private static IEnumerable<string?> ReferencesOf(JsonElement error) =>
        error.At("errorReferences").Items().Select(reference => reference.At("referenceValue").Text());

    private static string? InWords(IEnumerable<JsonElement> errors)
    {
        var words = errors.Select(InWords).Distinct().TakeLast(MostErrorsQuoted).ToList();
        return words.Count == 0 ? null : string.Join("; ", words);
    }

    /// <summary>A vehicle that refuses an action may name the parameter that it objects to.</summary>
    private static string InWords(JsonElement error)
    {
        var words = Notes.Quote(error.At("errorDescription").Text() ?? error.At("errorType").Text());
        var parameter = error.At("errorReferences").Items().FirstOrDefault(one => one.At("referenceKey").Text() == "actionParameter");
        return parameter.At("referenceValue").Text() is { } name ? $"{words}, about {Notes.Quote(name)}" : words;
    }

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
