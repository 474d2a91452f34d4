using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model;

/// <summary>A straight way between two junctions, which an operator can close. A curve is several of them.</summary>
internal sealed record Lane(string Id, Vec2 FromM, Vec2 ToM, bool OneWay = false)
{
    /// <summary>What holds from <see cref="FromM"/> to <see cref="ToM"/>, and on the way back unless that has its own.</summary>
    public LaneRules Rules { get; init; } = LaneRules.None;

    public LaneRules? BackRules { get; init; }

    /// <summary>The id of the curve or longer line that it is a piece of; null if it was drawn as it is.</summary>
    public string? PieceOf { get; init; }

    /// <param name="step">Any vector in the direction of travel.</param>
    public LaneRules RulesTowards(Vec2 step) => step.Dot(ToM - FromM) < 0 ? BackRules ?? Rules : Rules;
}

/// <summary>What a site's file says about driving a lane in one direction.</summary>
internal sealed record LaneRules
{
    public static LaneRules None { get; } = new();

    public double? SpeedLimitMPerS { get; init; }

    /// <summary>The types of robot that may use it; null for all.</summary>
    public IReadOnlyList<string>? RobotTypes { get; init; }

    /// <summary>What vehicles know this direction by; null if the file does not say.</summary>
    public string? EdgeId { get; init; }

    /// <summary>A robot of no type may use every lane.</summary>
    public bool Allows(string? robotType) => robotType is null || RobotTypes?.Contains(robotType) != false;
}
