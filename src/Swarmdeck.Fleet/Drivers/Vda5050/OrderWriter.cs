using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>How a vehicle is to drive, by the safety budget and by what it is.</summary>
internal readonly record struct DrivingLimits(double SpeedMPerS, double DeviationM)
{
    /// <summary>Whose terms in the site's file hold for it.</summary>
    public string? RobotType { get; init; }

    public bool FollowsCurves { get; init; }
}

internal sealed record OrderAction(string Type, string Id, string BlockingType, IReadOnlyDictionary<string, object> Parameters);

/// <summary>
/// The nodes, edges and actions of an order, in the keys of a vehicle's version, with all that the site's file wants said.
/// </summary>
internal sealed class OrderWriter(string mapId, bool isVersion3, DrivingLimits limits)
{
    /// <summary>Just within what the schemas allow for an angle. As a deviation it allows any heading.</summary>
    private const double HalfTurnRad = 3.14159;

    /// <summary>The file's own parameters for the action at that node come before the settings', and the task's before both.</summary>
    public static OrderAction Handling(LoadAction load, Vda5050Settings settings)
    {
        var type = load is PickLoad ? "pick" : "drop";
        var parameters = new Dictionary<string, object> { ["stationType"] = settings.StationType, ["loadType"] = settings.LoadType };
        if (load.Station is { } station)
            parameters["stationName"] = station.Id;
        if (load.Station?.HeightM is { } heightM)
            parameters["height"] = heightM;

        var offered = VehicleTerms.For(load.RobotType, load.At.Terms)?.Actions.FirstOrDefault(action => action.ActionType == type);
        foreach (var (key, value) in offered?.Parameters ?? [])
            parameters[key] = value;
        if (load.LoadType is not null)
            parameters["loadType"] = load.LoadType;
        parameters["loadId"] = load.LoadId;
        return new OrderAction(type, load.ActionId, "HARD", parameters);
    }

    /// <summary>What the file requires on reaching a node, each with a new id.</summary>
    public List<OrderAction> RequiredAt(Waypoint node) => RequiredBy(VehicleTerms.For(limits.RobotType, node.Terms));

    /// <summary>The heading that a leg leaves a vehicle with.</summary>
    public double HeadingAfter(OrderLeg leg) => TermsOf(leg) switch
    {
        { OrientationRad: { } onMap, IsOrientationGlobal: true } => onMap,
        var terms => leg.ArrivalRad + (terms?.OrientationRad ?? 0),
    };

    /// <summary>Some vehicles need a heading at every node. Where the file has none they get their own, and are not held to it.</summary>
    public object Node(Waypoint node, double ownThetaRad, int sequenceId, bool released, IEnumerable<OrderAction> actions)
    {
        // Zero would mean the maker's own tolerance, so it is not rounded.
        var deviationM = limits.DeviationM;
        var thetaRad = VehicleTerms.For(limits.RobotType, node.Terms)?.ThetaRad;
        var nodePosition = new Dictionary<string, object>
        {
            ["x"] = node.PositionM.X,
            ["y"] = node.PositionM.Y,
            ["theta"] = thetaRad is { } required ? Wrapped(required) : Math.Clamp(Wrapped(ownThetaRad), -HalfTurnRad, HalfTurnRad),
            ["allowedDeviationXY"] = isVersion3 ? new { a = deviationM, b = deviationM, theta = 0 } : deviationM,
            ["mapId"] = mapId,
        };
        if (thetaRad is null)
            nodePosition["allowedDeviationTheta"] = HalfTurnRad;
        return new { nodeId = node.Id, sequenceId, released, nodePosition, actions = actions.Select(Written).ToList() };
    }

    public Dictionary<string, object?> Edge(OrderLeg leg, int sequenceId, bool released)
    {
        var terms = TermsOf(leg);
        var keys = new Dictionary<string, object?>
        {
            ["edgeId"] = leg.To.Rules?.EdgeId ?? $"{leg.From.Id}-{leg.To.Id}",
            ["sequenceId"] = sequenceId,
            ["released"] = released,
            [isVersion3 ? "maximumSpeed" : "maxSpeed"] = Math.Min(limits.SpeedMPerS, leg.To.SpeedLimitMPerS),
            [isVersion3 ? "maximumMobileRobotHeight" : "maxHeight"] = terms?.MaxHeightM,
            [isVersion3 ? "minimumLoadHandlingDeviceHeight" : "minHeight"] = terms?.MinHeightM,
            ["maxRotationSpeed"] = terms?.MaxRotationRadPerS,
            ["trajectory"] = leg.Trajectory is { } curve ? Written(curve) : null,
            ["actions"] = RequiredBy(terms).ConvertAll(Written),
        };
        if (terms?.OrientationRad is { } orientationRad)
        {
            keys["orientation"] = Wrapped(orientationRad);
            keys["orientationType"] = terms.IsOrientationGlobal ? "GLOBAL" : "TANGENTIAL";
        }

        if (isVersion3)
        {
            keys["reachOrientationBeforeEntering"] = !terms?.RotationAllowed;
        }
        else
        {
            keys["rotationAllowed"] = terms?.RotationAllowed;
            keys["startNodeId"] = leg.From.Id;
            keys["endNodeId"] = leg.To.Id;
        }
        return keys.Where(key => key.Value is not null).ToDictionary();
    }

    private static double Wrapped(double angleRad) => Math.IEEERemainder(angleRad, Math.Tau);

    /// <summary>Loads and charging are the controller's to order, whatever the file says.</summary>
    private static List<OrderAction> RequiredBy(VehicleTerms? terms) =>
    [
        .. from action in terms?.Actions ?? []
           where action is { IsRequired: true, ActionType: not ("pick" or "drop" or "startCharging" or "stopCharging") }
           let parameters = action.Parameters.DistinctBy(one => one.Key).ToDictionary(one => one.Key, one => (object)one.Value)
           select new OrderAction(action.ActionType, Guid.NewGuid().ToString("N"), action.BlockingType, parameters),
    ];

    private static object Written(OrderAction action) => new
    {
        actionType = action.Type,
        actionId = action.Id,
        blockingType = action.BlockingType,
        actionParameters = action.Parameters.Select(parameter => new { key = parameter.Key, value = parameter.Value }).ToList(),
    };

    /// <summary>The schemas want knots from 0 to 1.</summary>
    private static object Written(Nurbs curve)
    {
        var knots = curve.KnotVector;
        return new
        {
            degree = curve.Degree,
            knotVector = knots.Select(knot => (knot - knots[0]) / (knots[^1] - knots[0])).ToList(),
            controlPoints = curve.ControlPoints.Select(point => new { x = point.X, y = point.Y, weight = point.Weight }).ToList(),
        };
    }

    private EdgeTerms? TermsOf(OrderLeg leg) => VehicleTerms.For(limits.RobotType, leg.To.Rules?.Orders?.Terms);
}
