using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>A tiling's planning, in a form that any node can do.</summary>
public static class TilingJobs
{
    internal static PlanningJob<PatchJob, List<Tile>> Patch { get; } = new("programmes/patch", PatchSearch.Run);

    public static IEnumerable<IPlanningJob> Of(IEnumerable<IKind> kinds) =>
        kinds.OfType<IFibreKind>().Select(Proving).Append<IPlanningJob>(Patch);

    /// <summary>Has the kind's own assigner make each field, which proves it legal and routable.</summary>
    internal static PlanningJob<ProofJob, List<Proof>> Proving(IFibreKind kind) => new($"{kind.Info.Name}/tiles", (job, cancellation) =>
    {
        var instrument = kind.Describe(job.Spec);
        var budget = new PlanningBudget(job.Seed, null, cancellation);
        return [.. job.Fields.Select(field => Prove(instrument, field, job.KeepsProblems, budget))];
    });

    private static Proof Prove(IInstrument instrument, Field field, bool keepsProblem, PlanningBudget budget)
    {
        var placed = PlacedField.Of(field, instrument.Spec, time: null);
        var assigned = instrument.Assign(placed, budget);
        var targetIds = assigned.Fibres.Select(fibre => fibre.TargetId).OfType<string>();
        return new Proof([.. targetIds], keepsProblem ? assigned.Problem : null, placed.WarningsWith(assigned.Warnings));
    }
}

internal sealed record ProofJob(InstallationSpec Spec, IReadOnlyList<Field> Fields, bool KeepsProblems, int Seed);

/// <param name="TargetIds">All that got a fibre, of any role.</param>
internal sealed record Proof(IReadOnlyList<string> TargetIds, JsonElement? Problem, IReadOnlyList<string> Warnings);
