using System.Runtime.InteropServices;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>A tiling by the plate's rules alone, and the steps that change it. Each step is a round of jobs, one for each patch.</summary>
internal sealed class Layout
{
    /// <summary>A lone patch is searched this many times side by side, and the best is kept. It is fixed, so that a seed repeats.</summary>
    private const int Replicas = 2;

    /// <summary>Each field's loss is measured with all the others in place, so it holds only while few go at once.</summary>
    private const double MostDroppedShare = 0.04;

    /// <summary>New fields must gain at least some number of visits, which falls by this whenever that is too much to ask.</summary>
    private const double Relenting = 0.7;

    private readonly TilingProblem problem;
    private readonly ParallelJobs jobs;
    private readonly CancellationToken cancellation;
    private readonly Random random;
    private readonly float[] ranks;
    private double leastGain;

    public Layout(TilingProblem problem, PlateRules rules, ParallelJobs jobs, int seed, CancellationToken cancellation)
    {
        this.problem = problem;
        this.jobs = jobs;
        this.cancellation = cancellation;
        Rules = rules;
        random = new Random(seed);
        leastGain = rules.Capacity;
        Places = [.. problem.Visits.Select(target => SkyVector.Towards(target.RaDeg, target.DecDeg))];
        double[] levels = [.. problem.Visits.Select(target => target.Priority).Distinct().Order()];
        ranks = [.. problem.Visits.Select(target => (float)Array.BinarySearch(levels, target.Priority) / Math.Max(1, levels.Length - 1))];
    }

    public PlateRules Rules { get; }

    /// <summary>By visit.</summary>
    public SkyVector[] Places { get; }

    /// <summary>The list is replaced and never changed, so it can be kept.</summary>
    public IReadOnlyList<Tile> Tiles { get; set; } = [];

    /// <summary>Visits that are in none of the tiles, and are not to be put in one.</summary>
    public IReadOnlyList<int> Settled { get; set; } = [];

    public int Given => Tiles.Sum(tile => tile.Visits.Length);

    public List<int> Pool()
    {
        var isTaken = new bool[Places.Length];
        foreach (var visit in Tiles.SelectMany(tile => tile.Visits).Concat(Settled))
            isTaken[visit] = true;
        return [.. Enumerable.Range(0, Places.Length).Where(visit => !isTaken[visit])];
    }

    /// <summary>Adds fields, the fullest first, until they give some number of visits or no field can give any more.</summary>
    public async Task GrowAsync(int goal, int sweeps, Func<bool> mustStop)
    {
        leastGain = Math.Min(Rules.Capacity * Relenting, leastGain / Relenting);
        var fruitless = 0;
        while (goal - Given is > 0 and var lacking && fruitless < 2)
        {
            await RoundAsync(sweeps, lacking);
            var gained = Given - (goal - lacking);
            fruitless = gained <= 0 && leastGain <= 1 ? fruitless + 1 : 0;
            if (gained < lacking / 3.0)
                leastGain = Math.Max(1, leastGain * Relenting);
            if (mustStop())
                return;
        }
    }

    public Task ImproveAsync(int sweeps) => RoundAsync(sweeps, wantedGain: 0);

    /// <summary>Drops the fields that are least missed, until a surplus of visits is more than used up.</summary>
    public void Thin(int goal)
    {
        var surplus = Given - goal;
        var dropped = 0;
        var byLoss = Tiles.OrderBy(tile => tile.Loss).ThenBy(tile => tile.Visits.Length).ToList();
        while (surplus >= 0 && dropped < Math.Max(1, MostDroppedShare * byLoss.Count))
            surplus -= byLoss[dropped++].Loss;
        Tiles = byLoss[dropped..];
    }

    private async Task RoundAsync(int sweeps, int wantedGain)
    {
        var pool = Pool();
        var patches = new Patches(Places, Rules, random).Cut(Tiles, pool);
        var replicas = patches.Count == 1 ? Replicas : 1;
        var work = patches.SelectMany(patch => Enumerable.Range(0, replicas).Select(_ => (Patch: patch, Orders: OrdersFor(patch))))
            .ToList();
        var results = await jobs.EachAsync(work, one => SearchAsync(one.Patch, one.Orders), cancellation);
        Tiles = [.. results.Chunk(replicas).SelectMany(rivals => rivals.MaxBy(Merit)!)];

        PatchOrders OrdersFor(Patch patch) => new(random.Next(), sweeps, problem.Recipe.PositionAngleDeg)
        {
            WantedGain = (int)Math.Ceiling((double)wantedGain * patch.Pool.Count / Math.Max(1, pool.Count)),
            LeastGain = (int)leastGain,
        };

        double Merit(List<Tile> tiles) => tiles.Sum(tile => tile.Visits.Length) - (wantedGain > 0 ? leastGain / 2 * tiles.Count : 0);
    }

    /// <summary>A job numbers its visits from 0.</summary>
    private async Task<List<Tile>> SearchAsync(Patch patch, PatchOrders orders)
    {
        int[] visits = [.. patch.Tiles.SelectMany(tile => tile.Visits), .. patch.Pool];
        var next = 0;
        var tiles = patch.Tiles.ConvertAll(tile => tile.Renumbered(_ => next++));
        var places = MemoryMarshal.Cast<SkyVector, double>(Array.ConvertAll(visits, visit => Places[visit])).ToArray();
        var job = new PatchJob(Rules, places, Array.ConvertAll(visits, visit => ranks[visit]), tiles, orders);
        var found = await jobs.Runner.RunAsync(TilingJobs.Patch, job, cancellation);
        return found.ConvertAll(tile => tile.Renumbered(number => visits[number]));
    }
}
