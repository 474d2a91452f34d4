using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Ledger;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>What remains of a programme: all of it in summary, and the blocks that have been asked for. It is for one thread.</summary>
internal sealed class RemainingTargets
{
    /// <summary>
    /// Of a crowded cell, the best blocks are read until they have this many open targets, which is more than a field can take.
    /// </summary>
    private const int EnoughPerCell = 2000;

    /// <summary>What has been read is forgotten beyond this, at about 300 bytes each.</summary>
    private const int MostEntriesHeld = 500_000;

    private readonly IProgrammeStore store;
    private readonly ILookup<int, BlockSummary> byCell;
    private readonly Dictionary<long, Placed[]> held = [];
    private int entriesHeld;

    private RemainingTargets(IProgrammeStore store, Programme programme, List<BlockSummary> blocks, List<TileSummary> tiles)
    {
        this.store = store;
        Programme = programme;
        Tiles = tiles;
        byCell = blocks.OrderByDescending(block => block.Worth / Math.Max(1, block.Open)).ToLookup(block => block.Cell);
        Cells = [.. byCell.Where(cell => cell.Any(block => block.Open > 0)).Select(OpenCell.Of)];
    }

    public Programme Programme { get; }

    public List<TileSummary> Tiles { get; }

    /// <summary>Those that have open targets.</summary>
    public List<OpenCell> Cells { get; }

    public static async Task<RemainingTargets> OpenAsync(IProgrammeStore store, string programmeId, CancellationToken cancellation)
    {
        var programme = await store.RequireAsync(programmeId, cancellation);
        var blocks = await store.SummariesAsync(programmeId, cells: null, cancellation);
        return new RemainingTargets(store, programme, blocks, await store.TilesAsync(programmeId, cancellation));
    }

    public async Task<HashSet<string>> PlannedInAsync(int? tile, CancellationToken cancellation) =>
        tile is { } number ? [.. await store.TileTargetsAsync(Programme.Id, number, cancellation) ?? []] : [];

    /// <summary>The entries near a place among which its best open targets are.</summary>
    public Task<List<Placed>> BestNearAsync(Aim aim, double radiusDeg, int capacity, CancellationToken cancellation) =>
        NearAsync(aim, radiusDeg, cell => Best(cell, Math.Max(EnoughPerCell, capacity)), cancellation);

    /// <summary>Every entry near a place, of any role and in any state.</summary>
    public Task<List<Placed>> AllNearAsync(Aim aim, double radiusDeg, CancellationToken cancellation) =>
        NearAsync(aim, radiusDeg, cell => cell, cancellation);

    private static IEnumerable<BlockSummary> Best(IEnumerable<BlockSummary> cell, int enough)
    {
        foreach (var block in cell.Where(block => block.Open > 0).TakeWhile(_ => enough > 0))
        {
            enough -= block.Open;
            yield return block;
        }
    }

    private async Task<List<Placed>> NearAsync(
        Aim aim, double radiusDeg, Func<IEnumerable<BlockSummary>, IEnumerable<BlockSummary>> choose, CancellationToken cancellation)
    {
        if (entriesHeld > MostEntriesHeld)
        {
            held.Clear();
            entriesHeld = 0;
        }

        var cells = Block.Grid.CellsWithin(aim.RaDeg, aim.DecDeg, radiusDeg);
        var numbers = cells.SelectMany(cell => choose(byCell[cell])).Select(block => block.Number).ToList();
        await foreach (var block in store.ReadAsync([.. numbers.Where(number => !held.ContainsKey(number))], cancellation))
        {
            held[block.Number] = [.. block.Entries.Select(Placed.Of)];
            entriesHeld += block.Entries.Count;
        }

        var axis = aim.Axis();
        var leastCosine = double.CosPi(Math.Min(180, radiusDeg) / 180);
        var entries = numbers.SelectMany(number => held.GetValueOrDefault(number, []));
        return [.. entries.Where(one => one.Place.Dot(axis) >= leastCosine)];
    }
}

/// <summary>An entry, and its direction.</summary>
internal readonly record struct Placed(Entry Entry, SkyVector Place)
{
    public static Placed Of(Entry entry) => new(entry, SkyVector.Towards(entry.Target.RaDeg, entry.Target.DecDeg));
}

/// <summary>The open targets of one cell of the sky, in sums.</summary>
/// <param name="Centroid">A unit vector.</param>
internal sealed record OpenCell(SkyVector Centroid, int Open, int Visits, double LackingS, double Worth, double WorthSquared)
{
    public static OpenCell Of(IEnumerable<BlockSummary> blocks)
    {
        var all = blocks.ToList();
        var centroid = all.Select(block => SkyVector.Towards(block.RaDeg, block.DecDeg) * block.Open).Aggregate((sum, one) => sum + one);
        return new OpenCell(
            centroid.Unit,
            all.Sum(block => block.Open),
            all.Sum(block => block.Visits),
            all.Sum(block => block.LackingS),
            all.Sum(block => block.Worth),
            all.Sum(block => block.WorthSquared));
    }

    /// <summary>How many more exposures of some length they need in all; an estimate where some need seconds.</summary>
    public double VisitsOf(double exposureS) => Math.Max(Visits, LackingS / Math.Max(1, exposureS));
}
