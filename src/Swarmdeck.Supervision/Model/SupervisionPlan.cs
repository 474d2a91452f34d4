using Swarmdeck.Contracts;

namespace Swarmdeck.Supervision.Model;

/// <summary>When each robot starts each of its legs. A robot without a track stays where it is.</summary>
public sealed record SupervisionPlan(IReadOnlyList<SupervisionTrack> Tracks)
{
    public string? Method { get; init; }

    public IReadOnlyList<UnroutedRobot> Unrouted { get; init; } = [];
}

public sealed record SupervisionTrack(string Id, IReadOnlyList<double> StartsS)
{
    /// <summary>The robot's waypoints, where the plan has moved some. The starts are then those of the legs that these give.</summary>
    public IReadOnlyList<Waypoint>? Waypoints { get; init; }
}
