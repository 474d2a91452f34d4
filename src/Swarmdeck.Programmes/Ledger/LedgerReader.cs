using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>A programme's ledger as people read it: whole, by target, and as a map.</summary>
public sealed class LedgerReader(IProgrammeStore store)
{
    /// <summary>As many single targets as a canvas shows apart, in about 700 kB.</summary>
    private const int MostMappedTargets = 5000;

    /// <summary>A map reads up to this many targets to bin them finely. With more, its bins are the store's own cells.</summary>
    private const int MostBinnedTargets = 400_000;

    /// <summary>
    /// Bins are as large as hold about this many targets, for a share to mean something, and never more numerous than so.
    /// </summary>
    private const int TargetsPerBin = 8;
    private const int MostBins = 8000;

    /// <summary>Every science target, cell by cell from the south.</summary>
    public async IAsyncEnumerable<ProgrammeTarget> TargetsAsync(
        Programme programme, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var summaries = await store.SummariesAsync(programme.Id, cells: null, cancellation);
        var numbers = summaries.Where(block => block.IsScience).OrderBy(block => block.Cell).Select(block => block.Number);
        await foreach (var block in store.ReadAsync(numbers, cancellation))
        {
            foreach (var entry in block.Entries)
                yield return entry.LineIn(programme);
        }
    }

    /// <summary>One science target, with its history.</summary>
    public async Task<ProgrammeTarget> TargetAsync(Programme programme, string targetId, CancellationToken cancellation)
    {
        var blocks = await store.HoldingAsync(programme.Id, [targetId], cells: null, cancellation);
        var entry = await blocks.SelectMany(block => block.Entries).FirstOrDefaultAsync(IsIt, cancellation)
            ?? throw new NotFoundException($"science target in {programme.Name} named", targetId);

        var marks = entry.History ?? [];
        var found = await store.ExposuresAsync(programme.Id, [.. marks.Where(IsOfExposure).Select(mark => (int)mark.Value)], cancellation);
        var exposures = found.ToDictionary(exposure => exposure.Number);
        return entry.LineIn(programme) with { History = marks.ConvertAll(EventOf) };

        bool IsIt(Entry one) => one.IsScience && one.Target.Id == targetId;

        static bool IsOfExposure(Mark mark) => mark.Type is TargetEventType.Exposed or TargetEventType.Missed;

        TargetEvent EventOf(Mark mark) => new(mark.Type, mark.Time)
        {
            Exposure = IsOfExposure(mark) ? exposures.GetValueOrDefault((int)mark.Value) : null,
            Priority = mark.Type == TargetEventType.Reprioritised ? mark.Value : null,
        };
    }

    public async Task<ProgrammeMap> MapAsync(Programme programme, MapQuery query, CancellationToken cancellation)
    {
        if (query.RaDeg.HasValue != query.DecDeg.HasValue || (query.RaDeg is null && query.RadiusDeg is not null))
            throw new InputException("A part of the sky needs both raDeg and decDeg.");

        var radiusDeg = query.RadiusDeg ?? 180;
        var cells = Block.Grid.CellsWithin(query.RaDeg ?? 0, query.DecDeg ?? 0, radiusDeg).ToHashSet();
        var all = await store.SummariesAsync(programme.Id, cells: null, cancellation);
        var blocks = all.FindAll(block => block.IsScience && cells.Contains(block.Cell));

        // A view that is smaller than a cell or two must show more than those cells, however much there is to read in them.
        if (blocks.Sum(block => block.Targets) > MostBinnedTargets && radiusDeg > Block.CellDeg)
        {
            var byCell = blocks.GroupBy(block => block.Cell);
            return new(
                [.. byCell.Select(cell => Bin(Block.Grid, cell.Key, cell.Sum(one => one.Targets), cell.Sum(one => one.Completed)))], []);
        }

        var centre = SkyVector.Towards(query.RaDeg ?? 0, query.DecDeg ?? 0);
        var leastCosine = radiusDeg < 180 ? double.CosPi(radiusDeg / 180) : double.NegativeInfinity;
        var inView = await store.ReadAsync(blocks.Select(block => block.Number), cancellation)
            .SelectMany(block => block.Entries)
            .Where(entry => SkyVector.Towards(entry.Target.RaDeg, entry.Target.DecDeg).Dot(centre) >= leastCosine)
            .Select(entry => entry.LineIn(programme))
            .ToListAsync(cancellation);
        if (inView.Count <= MostMappedTargets)
            return new ProgrammeMap([], inView);

        var areaDeg2 =
            Math.Min(Math.PI * radiusDeg * radiusDeg, blocks.DistinctBy(block => block.Cell).Count() * Block.CellDeg * Block.CellDeg);
        return new ProgrammeMap(Binned(inView, areaDeg2), []);
    }

    private static List<MapBin> Binned(List<ProgrammeTarget> targets, double areaDeg2)
    {
        // Finer than this, the cells of the whole sky could not be numbered.
        const double FinestDeg = 0.005;
        var grid = new SkyGrid(Math.Max(FinestDeg, Math.Sqrt(areaDeg2 / Math.Min(MostBins, targets.Count / TargetsPerBin))));
        var counts = new Dictionary<int, (int Targets, int Completed)>();
        foreach (var target in targets.Where(target => target.State != TargetState.Withdrawn))
        {
            ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(counts, grid.CellOf(target.RaDeg, target.DecDeg), out _);
            count.Targets++;
            count.Completed += target.State == TargetState.Completed ? 1 : 0;
        }

        return [.. counts.Select(cell => Bin(grid, cell.Key, cell.Value.Targets, cell.Value.Completed))];
    }

    private static MapBin Bin(SkyGrid grid, int cell, int targets, int completed)
    {
        const int Digits = 5;
        var box = grid.BoxOf(cell);
        return new MapBin(Round(box.RaDeg), Round(box.DecDeg), Round(box.WidthDeg), Round(box.HeightDeg), targets, completed);

        static double Round(double degrees) => Math.Round(degrees, Digits);
    }
}
