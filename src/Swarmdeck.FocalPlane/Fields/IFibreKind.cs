using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>A kind that places fibres, as <c>assign</c> sees it.</summary>
public interface IFibreKind : IKind
{
    /// <summary>The instrument that a spec describes, with no driver.</summary>
    IInstrument Describe(InstallationSpec spec);
}

public interface IInstrument
{
    FocalPlaneSpec Spec { get; }

    FibreReach Reach { get; }

    /// <summary>The planning problem from home to a field.</summary>
    AssignedField Assign(PlacedField field, PlanningBudget budget);
}

/// <param name="Fibres">One for each robot, in the layout's order.</param>
/// <param name="Summary">How many robots got targets, in words.</param>
public sealed record AssignedField(
    JsonElement Problem, IReadOnlyList<AssignedFibre> Fibres, string Summary, IReadOnlyList<LeftOutTarget> LeftOut,
    IReadOnlyList<string> Warnings);

/// <summary>Where an assignment would put one robot's fibre.</summary>
/// <param name="LinkageMm">From the robot's base or home, by way of any joint, to its fibre.</param>
public sealed record AssignedFibre(string RobotId, IReadOnlyList<Vec2> LinkageMm, string? TargetId)
{
    public Vec2 FibreMm => LinkageMm[^1];

    /// <summary>It has no target, and sees blank sky.</summary>
    public bool IsSpareSky { get; init; }
}
