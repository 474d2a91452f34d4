using System.Text.Json;

namespace Swarmdeck.Sites.Model;

// What a site's file wants vehicles to be told. Planning reads none of it. The names are keys of exported GeoJSON, so they must stay.

/// <summary>What an order says of one edge of the file.</summary>
public sealed record EdgeOrders(string StartNodeId, string EndNodeId)
{
    public IReadOnlyList<EdgeTerms> Terms { get; init; } = [];
}

/// <summary>What holds for one type of vehicle on a node or an edge.</summary>
public abstract record VehicleTerms
{
    public string? VehicleType { get; init; }

    public IReadOnlyList<FileAction> Actions { get; init; } = [];

    /// <summary>Those of a robot's type. A robot of no type, or of one that is not listed, has the first.</summary>
    public static T? For<T>(string? robotType, IReadOnlyList<T>? terms)
        where T : VehicleTerms => terms?.FirstOrDefault(one => one.VehicleType == robotType) ?? terms?.ElementAtOrDefault(0);
}

public sealed record NodeTerms : VehicleTerms
{
    /// <summary>The heading that the vehicle must have there.</summary>
    public double? ThetaRad { get; init; }
}

public sealed record EdgeTerms : VehicleTerms
{
    public double? OrientationRad { get; init; }

    /// <summary>The orientation is on the map, and not from the direction of travel.</summary>
    public bool IsOrientationGlobal { get; init; }

    public bool? RotationAllowed { get; init; }

    public double? MaxRotationRadPerS { get; init; }

    /// <summary>Of the device that handles loads.</summary>
    public double? MinHeightM { get; init; }

    /// <summary>Of the vehicle with its load.</summary>
    public double? MaxHeightM { get; init; }

    public Nurbs? Trajectory { get; init; }
}

/// <summary>An action that the file offers or demands.</summary>
public sealed record FileAction(string ActionType, string BlockingType)
{
    public bool IsRequired { get; init; }

    public IReadOnlyList<ActionParameter> Parameters { get; init; } = [];
}

public sealed record ActionParameter(string Key, JsonElement Value);

/// <summary>What an order to pick or drop says of a place.</summary>
/// <param name="NodeId">Several nodes may share a point, as the shelves of one rack do.</param>
public sealed record Station(string Id, string? NodeId, double? HeightM);
