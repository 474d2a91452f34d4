using Swarmdeck.Contracts;

namespace Swarmdeck.Sites.Model;

/// <summary>A door, from one post to the other. It governs every way that crosses that line.</summary>
public sealed record Door(string Id, Vec2 FromM, Vec2 ToM)
{
    public double WidthM => FromM.DistanceTo(ToM);

    public Vec2 MiddleM => (FromM + ToM) / 2;
}

/// <summary>A lift, which joins its stops. No lane does: each level's lanes end in the cabin.</summary>
public sealed record Lift(string Id, IReadOnlyList<LiftStop> Stops)
{
    /// <summary>Of the cabin; null if the file does not say.</summary>
    public double? WidthM { get; init; }

    public double? DepthM { get; init; }
}

/// <param name="Level">The id of the level.</param>
/// <param name="CabinM">Where a robot stands in the cabin, which is the end of a lane.</param>
public sealed record LiftStop(string Level, Vec2 CabinM)
{
    /// <summary>The lift's own doors on this level, which are not among the site's. There are none if the file draws none.</summary>
    public IReadOnlyList<Door> Doors { get; init; } = [];
}

/// <summary>Lanes and junctions that only one robot at a time may be on.</summary>
/// <param name="LaneIds">A robot is on a lane while it is between its ends.</param>
/// <param name="PointsM">Each is the end of a lane.</param>
public sealed record Block(string Id, IReadOnlyList<string> LaneIds, IReadOnlyList<Vec2> PointsM);
