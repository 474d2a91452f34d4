using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Choosing;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Tiling;

namespace Swarmdeck.Programmes.Simulation;

/// <summary>A field that a simulated season is about to observe.</summary>
/// <param name="TargetIds">Those that the plate's rules give fibres.</param>
/// <param name="MakeAsync">Makes it whole, for the control loop.</param>
internal sealed record Pick(Aim Aim, double SlewDeg, IReadOnlyList<string> TargetIds, Func<Task<Field>> MakeAsync)
{
    /// <summary>Is called once its exposure is finished.</summary>
    public Action? Observed { get; init; }
}

/// <summary>A way of choosing the next field. It gives null if none can be observed.</summary>
internal delegate Task<Pick?> Strategy(FieldQuestion question);

internal static class Strategies
{
    public const string HighestTile = "highestTile";
    public const string Best = "best";

    /// <summary>As an <c>observe</c> task chooses.</summary>
    public static Strategy Choosing(MemoryProgrammes store, IInstrument instrument, CancellationToken cancellation) => async question =>
    {
        var chooser = new Chooser(await RemainingTargets.OpenAsync(store, store.Programme.Id, cancellation), instrument);
        if (await chooser.RankAsync(question, count: 1, cancellation) is not [var best])
            return null;

        var targetIds = best.Seated.ConvertAll(want => want.Entry.Target.Id);
        return new Pick(
            best.Aim, best.Prospect.SlewDeg, targetIds, () => FieldMaker.MakeAsync(chooser, best.Aim, null, question, cancellation));
    };

    /// <summary>
    /// The baseline: the catalogue is tiled once, by our own search, and each exposure takes the highest tile that is within the limits
    /// and has not been observed.
    /// </summary>
    public static async Task<Strategy> TakingTheHighestAsync(
        TilingProblem problem, PlateRules rules, SkyLimits limits, PlanningBudget budget)
    {
        const int Rounds = 8;
        const int Sweeps = 2;
        var layout = new Layout(problem, rules, ParallelJobs.Here, budget.Seed, budget.Cancellation);
        await layout.GrowAsync(problem.Goal, sweeps: 0, () => false);
        for (var round = 0; round < Rounds; round++)
        {
            await layout.ImproveAsync(Sweeps);
            if (layout.Given >= problem.Goal && round < Rounds - 1)
                layout.Thin(problem.Goal);
        }

        var waiting = layout.Tiles.ToList();
        return question => Task.FromResult(Highest(question));

        Pick? Highest(FieldQuestion question)
        {
            var window = new SkyWindow(limits, question, rules.RadiusDeg);
            var observable = waiting.Select(tile => (Tile: tile, Prospect: window.Of(tile.Aim.Axis())))
                .Where(one => one.Prospect is not null);
            if (observable.OrderByDescending(one => one.Prospect!.AltitudeDeg).FirstOrDefault() is not ({ } tile, { } prospect))
                return null;

            var targets = Array.ConvertAll(tile.Visits, visit => problem.Visits[visit]);
            var field = problem.Recipe.FieldAt(tile.Aim, rules, targets);
            return new Pick(tile.Aim, prospect.SlewDeg, [.. targets.Select(target => target.Id)], () => Task.FromResult(field))
            {
                Observed = () => waiting.Remove(tile),
            };
        }
    }
}
