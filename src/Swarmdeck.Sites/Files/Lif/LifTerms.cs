using System.Text.Json;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>Reads what a LIF says of a node or an edge for one type of vehicle.</summary>
internal static class LifTerms
{
    private static readonly string[] NumberKeys =
        ["theta", "vehicleOrientation", "maxSpeed", "maxRotationSpeed", "minHeight", "maxHeight", "stationHeight"];

    public static NodeTerms OfNode(JsonElement type) => new()
    {
        VehicleType = type.At("vehicleTypeId").Text(),
        Actions = ActionsOf(type),
        ThetaRad = type.At("theta").Number(),
    };

    public static EdgeTerms OfEdge(JsonElement type) => new()
    {
        VehicleType = type.At("vehicleTypeId").Text(),
        Actions = ActionsOf(type),
        OrientationRad = type.At("vehicleOrientation").Number(),
        IsOrientationGlobal = Word(type, "orientationType") == "GLOBAL",
        RotationAllowed = Flag(type, "rotationAllowed"),
        MaxRotationRadPerS = type.At("maxRotationSpeed").Number(),
        MinHeightM = type.At("minHeight").Number(),
        MaxHeightM = type.At("maxHeight").Number(),
        Trajectory = TrajectoryOf(type.At("trajectory")),
    };

    /// <summary>The rules of an edge that robots are not held to.</summary>
    public static IEnumerable<string> RulesNotKept(JsonElement type)
    {
        var loads = type.At("loadRestriction");
        if (Flag(loads, "loaded") == false || Flag(loads, "unloaded") == false || loads.At("loadSetNames").Items().Any())
            yield return "the load restrictions of edges";
        var atStart = Word(type, "rotationAtStartNodeAllowed") ?? "BOTH";
        var atEnd = Word(type, "rotationAtEndNodeAllowed") ?? "BOTH";
        if (atStart != "BOTH" || atEnd != "BOTH")
            yield return "the limits on rotating at the ends of edges";
        if (Flag(type, "reentryAllowed") == false)
            yield return "the ban on re-entering edges";
    }

    /// <summary>The keys of a station, or of a type's properties, that should hold a number and hold other text.</summary>
    public static IEnumerable<string> BadNumbersIn(JsonElement owner) =>
        NumberKeys.Where(key => owner.At(key).Text() is not (null or "" or "None" or "null") && owner.At(key).Number() is null);

    private static string? Word(JsonElement element, string key) => element.At(key).Text()?.Trim().ToUpperInvariant();

    private static bool? Flag(JsonElement element, string key) => bool.TryParse(element.At(key).ToString(), out var flag) ? flag : null;

    private static FileAction[] ActionsOf(JsonElement type) =>
        [.. type.At("actions").Items().Where(action => action.At("actionType").Text() is not null).Select(ActionOf)];

    /// <summary>An action that does not say how it blocks is taken to block all.</summary>
    private static FileAction ActionOf(JsonElement action)
    {
        var parameters = action.At("actionParameters").Items()
            .Where(parameter => parameter.At("value").ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null))
            .Select(parameter => new ActionParameter(parameter.At("key").Text() ?? "", parameter.At("value")));
        var blocking = Word(action, "blockingType") is ("NONE" or "SOFT") and var known ? known : "HARD";
        return new FileAction(action.At("actionType").Text()!, blocking)
        {
            IsRequired = Word(action, "requirementType") == "REQUIRED" || Flag(action, "required") == true,
            Parameters = [.. parameters],
        };
    }

    /// <summary>What is not a number becomes NaN, and so a flaw of the curve.</summary>
    private static Nurbs? TrajectoryOf(JsonElement trajectory)
    {
        var controls = trajectory.At("controlPoints").Items().Select(point =>
            new ControlPoint(point.At("x").Number() ?? double.NaN, point.At("y").Number() ?? double.NaN, point.At("weight").Number() ?? 1));
        var knots = trajectory.At("knotVector").Items().Select(knot => knot.Number() ?? double.NaN);
        var curve = new Nurbs((int)(trajectory.At("degree").Number() ?? 1), [.. knots], [.. controls]);
        return curve.ControlPoints.Count == 0 ? null : curve;
    }
}
