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

    /// <summary>The planning problem from home to a field.</summary>
    AssignedField Assign(PlacedField field, PlanningBudget budget);
}

/// <param name="Summary">How many robots got targets, in words.</param>
public sealed record AssignedField(
    JsonElement Problem, string Summary, IReadOnlyList<LeftOutTarget> LeftOut, IReadOnlyList<string> Warnings);
