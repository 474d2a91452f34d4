using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs.Model;

/// <summary>Where every bug is and where it must go, as in a problem file.</summary>
internal sealed record StarbugProblem
{
    public string Kind { get; init; } = "starbugs";

    public StarbugGeometry Geometry { get; init; } = new();

    public required IReadOnlyList<ProblemRobot> Robots { get; init; }

    /// <summary>Checks form and size. A goal that cannot be reached is no error: a planner names it in its partial plan.</summary>
    public void Validate()
    {
        if (Kind != "starbugs")
            throw new InputException("kind must be 'starbugs'.");
        ModelLimits.Check(Geometry, Robots, robot => (robot.Id, robot.HomeMm, robot.Group));
        foreach (var robot in Robots)
        {
            ModelLimits.CheckPoint(robot.StartMm, robot.Id, "startMm");
            ModelLimits.CheckPoint(robot.GoalMm, robot.Id, "goalMm");
            Require.InRange(robot.StartHeadingDeg, -3600, 3600, $"Robot '{robot.Id}': startHeadingDeg");
        }
    }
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

    /// <summary>
    /// It may trade targets with others that are: a science bug that no file has bound to its target. No part of a problem file.
    /// </summary>
    internal bool Interchangeable { get; init; }
}
