using System.Diagnostics;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>Finds few fields that together give a catalogue's targets their exposures.</summary>
/// <remarks>
/// <list type="number">
/// <item>Fields are added greedily until they reach the goal by the plate's rules.</item>
/// <item>Some are proved, to learn how long that takes and what share of its visits a field loses by it.</item>
/// <item>The least missed fields are dropped, and the rest are searched until they reach the goal again; and so on, while time
/// lasts.</item>
/// <item>The best tiling is proved.</item>
/// <item>What that has lost is made up: in fields that have room, and failing that in new ones.</item>
/// </list>
/// </remarks>
public sealed class Tiler
{
    /// <summary>A round on one patch then takes about a quarter of a second, of which little goes on setting it up.</summary>
    private const int SweepsPerRound = 4;

    /// <summary>After this many rounds short of the goal, fields are added again. That shakes the tiling out of a rut.</summary>
    private const int Patience = 6;

    /// <summary>A search that has found nothing better in this many rounds ends, whatever time is left.</summary>
    private const int MostIdleRounds = 250;

    // Without a time limit, the rounds are as many as take about so many sweeps over one fibre, within these bounds.
    private const double UntimedFibreSweeps = 6e6;
    private const int FewestRounds = 10;
    private const int MostRounds = 150;

    // A sample is one field in so many, within these bounds.
    private const int TilesPerSampled = 60;
    private const int FewestSampled = 6;
    private const int MostSampled = 40;

    /// <summary>Each pass makes up most of what is still lacking, so more would gain next to nothing.</summary>
    private const int MostMendings = 8;

    /// <summary>Proving is given this many times as long as its sample suggests, for the mending and for a busier machine.</summary>
    private const double ProvingAllowance = 1.6;

    /// <summary>The share of a time limit that is kept for writing the result.</summary>
    private const double ClosingShare = 0.03;

    /// <summary>Past this share of a time limit, what is left is better spent on the proofs themselves.</summary>
    private const double LastResamplingShare = 0.85;

    /// <summary>For showing progress: about how much of the work is searching, where there is no time limit.</summary>
    private const double UntimedSearchShare = 0.7;

    /// <summary>Measured: a visit's place and rank here, its copies in a round's jobs, and its share of a planning problem.</summary>
    private const long BytesPerVisit = 600;

    /// <summary>
    /// The shares of the search at which a sample is proved again. Fields are tighter by then, and the code that proves them has been
    /// compiled; the first sample can be several times too slow, and would end the search before it had begun.
    /// </summary>
    private static readonly double[] Resamplings = [0.5, 0.9];

    private readonly TilingProblem problem;
    private readonly Allowance allowance;
    private readonly TimeSpan? limit;
    private readonly Action<TilingProgress> report;
    private readonly Layout layout;
    private readonly Prover prover;

    /// <summary>How many visits the layout must give for the proved fields to reach the goal.</summary>
    private int layoutGoal;
    private TimeSpan provingPerTile;

    private Tiler(TilingProblem problem, ParallelJobs jobs, PlanningBudget budget, Action<TilingProgress> report)
    {
        this.problem = problem;
        this.report = report;
        limit = budget.TimeLimit > TimeSpan.Zero ? budget.TimeLimit : null;
        allowance = new Allowance(budget);
        var rules = PlateRules.Of(problem.Kind.Describe(problem.Spec), problem.Recipe.Quotas);
        layout = new Layout(problem, rules, jobs, budget.Seed, budget.Cancellation);
        prover = new Prover(problem, layout, jobs, budget);
        layoutGoal = problem.Goal;
    }

    /// <summary>The share of the time limit that proving the layout as it stands would take.</summary>
    private double ProvingShare => ProvingAllowance * layout.Tiles.Count * (provingPerTile / limit ?? 0) + ClosingShare;

    /// <summary>
    /// A limit of zero asks for the first tiling that reaches the goal. One that is too short for that gives the fields proved by then.
    /// </summary>
    /// <param name="report">Is called from any thread.</param>
    public static Task<TiledSky> TileAsync(TilingProblem problem, ParallelJobs jobs, PlanningBudget budget, Action<TilingProgress> report)
    {
        var visits = problem.Visits.Count;
        MemoryBudget.Require(BytesPerVisit * visits, $"Tiling {visits:N0} exposures of targets", "Allow more memory.");
        return new Tiler(problem, jobs, budget, report).RunAsync();
    }

    private bool IsOverdue() => limit is not null && allowance.SpentShare >= 1 - ClosingShare;

    private async Task<TiledSky> RunAsync()
    {
        const double MostGrowingShare = 0.4;
        report(new TilingProgress(0, "Laying the first fields"));
        await layout.GrowAsync(layoutGoal, sweeps: 0, () => limit is not null && allowance.SpentShare > MostGrowingShare);
        if (layout.Tiles.Count > 0)
        {
            await SampleAsync();
            await SearchAsync();
        }

        var proven = await MendAsync(await ProveLayoutAsync());
        var fields = proven.OrderByDescending(one => one.Tile.Visits.Length).Select(FieldOf);
        return new TiledSky([.. fields], WarningsOf(proven));
    }

    private async Task SampleAsync()
    {
        var count = Math.Clamp(layout.Tiles.Count / TilesPerSampled, FewestSampled, MostSampled);
        var step = Math.Max(1, layout.Tiles.Count / count);
        var sample = layout.Tiles.Where((_, index) => index % step == 0).Take(count).ToList();
        var began = Stopwatch.GetTimestamp();
        var proven = await prover.ProveAsync(sample, () => false, _ => { });
        provingPerTile = Stopwatch.GetElapsedTime(began) / sample.Count;

        var keptShare = (double)Given(proven) / sample.Sum(tile => tile.Visits.Length);
        layoutGoal = (int)Math.Min(problem.Visits.Count, Math.Ceiling(problem.Goal / Math.Max(0.5, keptShare)));
    }

    private async Task SearchAsync()
    {
        var fibreSweeps = (double)SweepsPerRound * layout.Tiles.Count * layout.Rules.Capacity;
        var rounds = (int)Math.Clamp(UntimedFibreSweeps / fibreSweeps, FewestRounds, MostRounds);
        var resamplings = new Queue<double>(Resamplings);
        var best = layout.Tiles;
        var bestRound = 0;
        var shortRounds = 0;
        var roundShare = 0.0;
        for (var round = 0; round - bestRound < MostIdleRounds && !CannotBeBettered(best); round++)
        {
            while (resamplings.TryPeek(out var due) && Done(round) > due && allowance.SpentShare < LastResamplingShare)
            {
                resamplings.Dequeue();
                await SampleAsync();
            }

            if (Done(round) >= 1)
                break;

            var began = allowance.SpentShare;
            var words = Reaches(best) ? $"{best.Count} fields reach the goal; looking for fewer" : "Adding fields";
            report(new TilingProgress(allowance.IsTimed ? began : UntimedSearchShare * Done(round), words));
            shortRounds = await StepAsync(shortRounds);
            roundShare = allowance.SpentShare - began;
            if (Merit(layout.Tiles).CompareTo(Merit(best)) <= 0)
                continue;
            best = layout.Tiles;
            bestRound = round;
        }

        layout.Tiles = best;

        // How much of the search will be over after this round.
        double Done(int round) =>
            allowance.IsTimed ? (allowance.SpentShare + roundShare) / Math.Max(1e-9, 1 - ProvingShare) : (double)round / rounds;
    }

    private bool CannotBeBettered(IReadOnlyList<Tile> tiles) => Reaches(tiles) && (tiles.Count - 1L) * layout.Rules.Capacity < layoutGoal;

    /// <summary>One round. It gives how many in a row have now ended short of the goal.</summary>
    private async Task<int> StepAsync(int shortRounds)
    {
        if (shortRounds >= Patience)
        {
            await layout.GrowAsync(layoutGoal, sweeps: 1, IsOverdue);
            return 0;
        }

        if (Reaches(layout.Tiles))
            layout.Thin(layoutGoal);
        await layout.ImproveAsync(SweepsPerRound);
        return Reaches(layout.Tiles) ? 0 : shortRounds + 1;
    }

    private bool Reaches(IReadOnlyList<Tile> tiles) => tiles.Sum(tile => tile.Visits.Length) >= layoutGoal;

    /// <summary>Fewer fields are better, counting those that a shortfall would take; and then more visits.</summary>
    private (double, int) Merit(IReadOnlyList<Tile> tiles)
    {
        var given = tiles.Sum(tile => tile.Visits.Length);
        var marginalGain = Math.Max(1, tiles.Select(tile => tile.Loss).DefaultIfEmpty().Min() / 2);
        return (-tiles.Count - Math.Ceiling(Math.Max(0.0, layoutGoal - given) / marginalGain), given);
    }

    private async Task<List<ProvenTile>> ProveLayoutAsync()
    {
        var tiles = layout.Tiles.OrderByDescending(tile => tile.Visits.Length).ToList();
        var from = limit is null ? UntimedSearchShare : allowance.SpentShare;
        var done = 0;
        return await prover.ProveAsync(tiles, IsOverdue, more =>
        {
            var share = (double)Interlocked.Add(ref done, more) / tiles.Count;
            report(new TilingProgress(Math.Min(1, from + (1 - from) * share), $"Assigning and routing {tiles.Count} fields"));
        });
    }

    private async Task<List<ProvenTile>> MendAsync(List<ProvenTile> proven)
    {
        var topUp = new TopUp(layout, new Random(allowance.Seed));
        for (var pass = 0; pass < MostMendings && problem.Goal - Given(proven) is > 0 and var lacking && !IsOverdue(); pass++)
        {
            Settle(proven);
            var fuller = topUp.Fuller([.. proven.Select(one => one.Tile)], lacking);
            var reproven = await prover.ProveAsync([.. fuller.Select(offer => offer.Tile)], () => false, _ => { });
            foreach (var (offer, proof) in fuller.Zip(reproven).Where(pair => IsGain(pair.First.Index, pair.Second)))
                proven[offer.Index] = proof;

            // New fields are the last resort, for when the old ones have all but run out of room.
            const double LeastProgress = 0.3;
            var stillLacking = problem.Goal - Given(proven);
            if (stillLacking <= 0 || (stillLacking < (1 - LeastProgress) * lacking && pass < MostMendings / 2))
                continue;

            Settle(proven);
            await layout.GrowAsync(stillLacking, sweeps: 1, IsOverdue);
            proven.AddRange(await prover.ProveAsync(layout.Tiles, IsOverdue, _ => { }));
        }

        return Trimmed(proven);

        bool IsGain(int index, ProvenTile proof) => proof.Tile.Visits.Length > proven[index].Tile.Visits.Length;
    }

    private void Settle(List<ProvenTile> proven)
    {
        layout.Tiles = [];
        layout.Settled = [.. proven.SelectMany(one => one.Tile.Visits)];
    }

    /// <summary>Without the emptiest fields, as far as the goal is reached without them.</summary>
    private List<ProvenTile> Trimmed(List<ProvenTile> proven)
    {
        var surplus = Math.Max(0, Given(proven) - problem.Goal);
        return [.. proven.OrderBy(one => one.Tile.Visits.Length).SkipWhile(one => (surplus -= one.Tile.Visits.Length) >= 0)];
    }

    private static int Given(List<ProvenTile> proven) => proven.Sum(one => one.Tile.Visits.Length);

    private TiledField FieldOf(ProvenTile proven)
    {
        var (raDeg, decDeg, positionAngleDeg) = proven.Tile.Aim;
        var targetIds = proven.Tile.Visits.Select(visit => problem.Visits[visit].Id);
        return new TiledField(raDeg, decDeg, positionAngleDeg, [.. targetIds], proven.Proof.Problem);
    }

    private List<string> WarningsOf(List<ProvenTile> proven)
    {
        const int MostWarnings = 10;

        // What a field lost of its own tile has been made up elsewhere, and is nothing to warn of.
        var told = proven.SelectMany(one => one.Proof.Warnings)
            .Where(warning => !warning.Contains("own assignments", StringComparison.Ordinal));
        var counted = told.CountBy(warning => warning).OrderByDescending(warning => warning.Value).Take(MostWarnings);
        List<string> warnings = [.. counted.Select(warning => $"In {warning.Value} of the {proven.Count} fields: {warning.Key}")];
        if (Given(proven) is var given && given < problem.Goal)
        {
            var cause = IsOverdue() ? "The time ran out" : "The instrument can place no more";
            warnings.Add($"{cause}: the fields give {given} of the {problem.Goal} exposures of targets that the completeness asks for.");
        }

        return warnings;
    }
}
