using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Model;

/// <summary>Where every bug is and where it must go, as in a problem file.</summary>
internal sealed record StarbugProblem
{
    public string Kind { get; init; } = "starbugs";

    public StarbugGeometry Geometry { get; init; } = new();

    public required IReadOnlyList<ProblemRobot> Robots { get; init; }
}

internal sealed record ProblemRobot
{
    public required string Id { get; init; }

    public required Vec2 HomeMm { get; init; }

    /// <summary>Bugs on one set of electronics: none of them turns while another walks.</summary>
    public int Group { get; init; }

    public required Vec2 StartMm { get; init; }

    public double StartHeadingDeg { get; init; }

    /// <summary>Its target, its parking place or its start.</summary>
    public required Vec2 GoalMm { get; init; }

    /// <summary>A disabled bug never moves, and is an obstacle.</summary>
    public bool Disabled { get; init; }

    public string? TargetId { get; init; }
}
