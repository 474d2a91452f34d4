using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>A catalogue to tile with an instrument.</summary>
/// <param name="Visits">The science targets that are wanted, each as often as it needs an exposure.</param>
/// <param name="Others">The calibrators, and the science targets that are not wanted, which sky fibres must still keep clear of.</param>
/// <param name="Completeness">The share of the visits that the fields are to give.</param>
public sealed record TilingProblem(
    IFibreKind Kind,
    InstallationSpec Spec,
    FieldRecipe Recipe,
    IReadOnlyList<Target> Visits,
    IReadOnlyList<Target> Others,
    double Completeness)
{
    /// <summary>Whether each field of the result is to have its planning problem.</summary>
    public bool KeepsProblems { get; init; }

    /// <summary>How many visits are enough. A share such as 0.95 is not exact in binary, which must not cost one more.</summary>
    public int Goal => (int)Math.Ceiling(Completeness * Visits.Count - 1e-6);
}

/// <summary>A field that the instrument's own assigner has made.</summary>
/// <param name="TargetIds">The science targets that have fibres.</param>
public sealed record TiledField(
    double RaDeg, double DecDeg, double PositionAngleDeg, IReadOnlyList<string> TargetIds, JsonElement? Problem);

/// <param name="Fields">The fullest first.</param>
public sealed record TiledSky(IReadOnlyList<TiledField> Fields, IReadOnlyList<string> Warnings)
{
    public int Given => Fields.Sum(one => one.TargetIds.Count);
}

/// <param name="Share">Of the work, from 0 to 1.</param>
public sealed record TilingProgress(double Share, string Words);
