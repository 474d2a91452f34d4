using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>A field on the plate, and the instrument that is to take it.</summary>
internal sealed record AssignmentRequest(StarbugLayout Layout, IReadOnlyList<PlateTarget> Targets)
{
    public FibreQuotas? Quotas { get; init; }

    /// <summary>One for each bug of the layout, in order. Null means that all are at home.</summary>
    public IReadOnlyList<BugStart>? Starts { get; init; }
}

/// <summary>Where a bug is before the field change.</summary>
internal sealed record BugStart(Vec2 PositionMm, double HeadingDeg, bool Disabled);

/// <param name="Problem">Its robots are in layout order; one with a target has a <see cref="ProblemRobot.TargetId"/>.</param>
/// <param name="LeftOut">Each target that got no fibre, and why.</param>
/// <param name="Warnings">Quotas that were not met, and the like.</param>
internal sealed record FieldAssignment(StarbugProblem Problem, IReadOnlyList<LeftOutTarget> LeftOut, IReadOnlyList<string> Warnings);
