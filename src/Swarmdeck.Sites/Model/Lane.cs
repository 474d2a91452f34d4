using Swarmdeck.Contracts;

namespace Swarmdeck.Sites.Model;

/// <summary>A straight way between two junctions, which an operator can close. A curve is several of them.</summary>
public sealed record Lane(string Id, Vec2 FromM, Vec2 ToM, bool OneWay = false)
{
    /// <summary>What holds from <see cref="FromM"/> to <see cref="ToM"/>, and on the way back unless that has its own.</summary>
    public LaneRules Rules { get; init; } = LaneRules.None;

    public LaneRules? BackRules { get; init; }

    /// <summary>The id of the curve or longer line that it is a piece of; null if it was drawn as it is.</summary>
    public string? PieceOf { get; init; }

    /// <summary>While it is two-way, it gets a passing lane on each side wherever the floor has room. Built lanes do.</summary>
    public bool Passing { get; init; }

    public double LengthM => FromM.DistanceTo(ToM);

    public Vec2 MiddleM => (FromM + ToM) / 2;

    /// <summary>This lane by way of corners, which begin and end with its own ends: itself, or pieces named ID.1, ID.2 and so on.</summary>
    public IEnumerable<Lane> Through(IReadOnlyList<Vec2> cornersM)
    {
        if (cornersM.Count == 2)
            return [this];
        return Enumerable.Range(1, cornersM.Count - 1).Select(piece =>
            this with { Id = $"{Id}.{piece}", FromM = cornersM[piece - 1], ToM = cornersM[piece], PieceOf = PieceOf ?? Id });
    }

    /// <summary>Whether an id means this lane, or something that it is a piece of.</summary>
    public bool IsNamed(string id) => Id == id || PieceOf == id || IsPieceOfPiece(id);

    /// <param name="step">Any vector in the direction of travel.</param>
    public LaneRules RulesTowards(Vec2 step) => step.Dot(ToM - FromM) < 0 ? BackRules ?? Rules : Rules;

    private bool IsPieceOfPiece(string id) =>
        PieceOf is not null && id.Length > PieceOf.Length && Id.StartsWith($"{id}.", StringComparison.Ordinal);
}

/// <summary>What a site's file says about driving a lane in one direction.</summary>
public sealed record LaneRules
{
    public static LaneRules None { get; } = new();

    public double? SpeedLimitMPerS { get; init; }

    /// <summary>The types of robot that may use it; null for all.</summary>
    public IReadOnlyList<string>? RobotTypes { get; init; }

    /// <summary>What vehicles know this direction by; null if the file does not say.</summary>
    public string? EdgeId { get; init; }

    /// <summary>What else an order must say of this direction; null if the file has nothing.</summary>
    public EdgeOrders? Orders { get; init; }

    /// <summary>A robot of no type may use every lane.</summary>
    public bool Allows(string? robotType) => robotType is null || RobotTypes?.Contains(robotType) != false;

    /// <summary>Whether both are of one edge of the file, in one direction.</summary>
    public bool IsOnEdgeOf(LaneRules? other) =>
        Orders is not null && EdgeId == other?.EdgeId && Orders.StartNodeId == other?.Orders?.StartNodeId;

    /// <summary>The rules of a direction that is drawn twice: the lower speed, the types of both, and this one's edge.</summary>
    public LaneRules And(LaneRules other) => this with
    {
        SpeedLimitMPerS = new[] { SpeedLimitMPerS, other.SpeedLimitMPerS }.Min(),
        RobotTypes = RobotTypes is null || other.RobotTypes is null ? null : [.. RobotTypes.Union(other.RobotTypes)],
    };

    /// <summary>Compares the types by their content, as equality does not.</summary>
    public bool SaysTheSame(LaneRules other) =>
        this with { RobotTypes = other.RobotTypes } == other && (RobotTypes ?? []).SequenceEqual(other.RobotTypes ?? []);
}
