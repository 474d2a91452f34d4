using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>A tile as the instrument's own assigner has made it.</summary>
/// <param name="Tile">With only the visits that got a fibre.</param>
internal sealed record ProvenTile(Tile Tile, Proof Proof);

/// <summary>Turns tiles into fields, and has the instrument's own assigner say which of their visits can really be had.</summary>
internal sealed class Prover
{
    /// <summary>
    /// A job sets the instrument up afresh, so it takes several fields; but few, so that progress shows and time is kept.
    /// </summary>
    private const int MostFieldsPerJob = 4;

    private readonly TilingProblem problem;
    private readonly Layout layout;
    private readonly ParallelJobs jobs;
    private readonly PlanningBudget budget;
    private readonly PlanningJob<ProofJob, List<Proof>> job;

    /// <summary>
    /// Whether the tiles' own robots can be named, which spares the assigner its search. Quotas are met before science has any robot.
    /// </summary>
    private readonly bool namesRobots;

    /// <summary>The targets that a field has beside its visits, and where they are.</summary>
    private readonly List<Target> company;
    private readonly SkyIndex companyIndex;

    public Prover(TilingProblem problem, Layout layout, ParallelJobs jobs, PlanningBudget budget)
    {
        this.problem = problem;
        this.layout = layout;
        this.jobs = jobs;
        this.budget = budget;
        job = TilingJobs.Proving(problem.Kind);
        namesRobots = layout.Rules.Reach.AreDiscs && problem.Recipe.Quotas is null;

        // With named robots no fibre is called sky unless the file says so, and then other targets do not matter.
        var all = problem.Others.Concat(problem.Visits.Distinct<Target>(ReferenceEqualityComparer.Instance));
        company = [.. all.Where(target => !namesRobots || target.Role != TargetRole.Science)];
        companyIndex = new SkyIndex(company.ConvertAll(target => SkyVector.Towards(target.RaDeg, target.DecDeg)), layout.Rules.RadiusDeg);
    }

    /// <summary>Proves the tiles in turn. Those that are not begun before it must stop are left out, but for the first few.</summary>
    /// <param name="proved">Is told how many more are done, from any thread.</param>
    public async Task<List<ProvenTile>> ProveAsync(IReadOnlyList<Tile> tiles, Func<bool> mustStop, Action<int> proved)
    {
        var perJob = Math.Clamp(tiles.Count / (MostFieldsPerJob * jobs.Lanes), 1, MostFieldsPerJob);
        var batches = await jobs.EachAsync([.. tiles.Chunk(perJob).Index()], ProveBatchAsync, budget.Cancellation);
        return [.. batches.SelectMany(batch => batch)];

        async Task<List<ProvenTile>> ProveBatchAsync((int Index, Tile[] Tiles) batch)
        {
            if (batch.Index > 0 && mustStop())
                return [];

            var plate = new Plate(layout.Rules);
            var input =
                new ProofJob(problem.Spec, [.. batch.Tiles.Select(tile => FieldOf(tile, plate))], problem.KeepsProblems, budget.Seed);
            var proofs = await jobs.Runner.RunAsync(job, input, budget.Cancellation);
            proved(proofs.Count);
            return [.. batch.Tiles.Zip(proofs, Kept)];
        }
    }

    private ProvenTile Kept(Tile tile, Proof proof)
    {
        var given = proof.TargetIds.ToHashSet();
        var seats = tile.Visits.Zip(tile.Robots).Where(seat => given.Contains(problem.Visits[seat.First].Id)).ToList();
        return new ProvenTile(new Tile(tile.Aim, [.. seats.Select(seat => seat.First)], [.. seats.Select(seat => seat.Second)]), proof);
    }

    private Field FieldOf(Tile tile, Plate plate)
    {
        var targets =
            namesRobots ? WithRobots(tile, plate) : [.. tile.Visits.Select(visit => problem.Visits[visit] with { RobotId = null })];
        var own = targets.Select(target => target.Id).ToHashSet();
        foreach (var near in companyIndex.Within(tile.Aim.Axis(), FieldRecipe.RadiusDeg(layout.Rules)))
        {
            // A calibrator that no quota asks for may have a robot that is idle, but must not take one from a visit.
            var other = company[near];
            if (other.Role != TargetRole.Science)
                targets.Add(other with { RobotId = null, Priority = QuotaOf(other.Role) is null ? 0 : other.Priority });
            else if (!own.Contains(other.Id))
                targets.Add(new Target(other.Id, other.RaDeg, other.DecDeg) { Mag = other.Mag, Bystander = true });
        }

        return problem.Recipe.FieldAt(tile.Aim, layout.Rules, targets);
    }

    private int? QuotaOf(TargetRole role) => role switch
    {
        TargetRole.Guide => problem.Recipe.Quotas?.Guide,
        TargetRole.Standard => problem.Recipe.Quotas?.Standard,
        _ => problem.Recipe.Quotas?.Sky,
    };

    private List<Target> WithRobots(Tile tile, Plate plate)
    {
        var seating = new Seating(plate, tile.Aim);
        foreach (var (visit, robot) in tile.Visits.Zip(tile.Robots))
            seating.TryAdd(visit, layout.Places[visit], robot);
        seating.Untangle();

        var seats = Tile.Of(seating);
        var patrols = layout.Rules.Reach.Patrols;
        return [.. seats.Visits.Zip(seats.Robots, (visit, robot) => problem.Visits[visit] with { RobotId = patrols[robot].RobotId })];
    }
}
