using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Programmes.Ledger;

namespace Swarmdeck.Programmes.Simulation;

/// <summary>The store of one programme that is observed without a server.</summary>
/// <param name="keepField">Takes the fields that are made of it.</param>
internal sealed class MemoryProgrammes(Programme programme, Action<Field> keepField) : IProgrammeStore
{
    private readonly Lock gate = new();

    /// <summary>Each block's number is one more than its place here.</summary>
    private readonly List<StoredBlock> blocks = [];
    private readonly List<ProgrammeExposure> exposures = [];
    private List<(TileSummary Summary, IReadOnlyList<string> TargetIds)> tiles = [];

    public Programme Programme => programme;

    /// <summary>Books an exposure at once.</summary>
    public async Task CreditAsync(string taskId, ExposureCredit credit)
    {
        var bookkeeper = new Bookkeeper(this, TimeProvider.System);
        var isBooked = false;
        while (!isBooked)
            isBooked = await bookkeeper.CreditingAsync(taskId, credit, default) is not { } update || await TryCommitAsync(update, default);
    }

    public Task<Programme?> FindAsync(string id, CancellationToken cancellation) => Locked(() => id == programme.Id ? programme : null);

    public Task<List<BlockSummary>> SummariesAsync(string id, IReadOnlyCollection<int>? cells, CancellationToken cancellation) =>
        Locked(() => In(cells).Select(block => block.Summary).ToList());

    public Task<List<long>> FindBlocksAsync(
        string id, IReadOnlyCollection<int>? cells, Func<byte[], bool> wanted, CancellationToken cancellation) =>
        Locked(() => In(cells).Where(block => wanted(block.IdHashes)).Select(block => block.Summary.Number).ToList());

    public Task<Dictionary<long, byte[]>> BlocksAsync(IReadOnlyCollection<long> numbers, CancellationToken cancellation) =>
        Locked(() => numbers.ToDictionary(number => number, number => blocks[(int)number - 1].Content));

    public Task<List<ProgrammeExposure>> ExposuresAsync(string id, IReadOnlyCollection<int> numbers, CancellationToken cancellation) =>
        Locked(() => exposures.Where(exposure => numbers.Contains(exposure.Number)).Reverse().ToList());

    public Task<List<TileSummary>> TilesAsync(string id, CancellationToken cancellation) =>
        Locked(() => tiles.ConvertAll(tile => tile.Summary));

    public Task<List<string>?> TileTargetsAsync(string id, int tile, CancellationToken cancellation) =>
        Locked(() => tiles.Where(one => one.Summary.Number == tile).Select(one => one.TargetIds.ToList()).FirstOrDefault());

    public Task ReplaceTilesAsync(
        string id, IReadOnlyList<(TileSummary Summary, IReadOnlyList<string> TargetIds)> tiles, CancellationToken cancellation) =>
        Locked(() => this.tiles = [.. tiles]);

    public Task<Field> AddFieldAsync(Field field, CancellationToken cancellation)
    {
        keepField(field);
        return Task.FromResult(field with { Targets = null });
    }

    public Task<bool> TryCommitAsync(ProgrammeUpdate update, CancellationToken cancellation) => Locked(() =>
    {
        if (update.Programme.Version != programme.Version + 1)
            return false;

        programme = update.Programme;
        foreach (var block in update.Blocks)
        {
            if (block.Summary.Number == 0)
                blocks.Add(block with { Summary = block.Summary with { Number = blocks.Count + 1 } });
            else
                blocks[(int)block.Summary.Number - 1] = block;
        }

        if (update.Exposure is { } exposure)
        {
            exposures.Add(exposure);
            tiles.RemoveAll(tile => tile.Summary.Number == update.ObservedTile && tile.Summary.RaDeg == exposure.Centre.RaDeg);
        }

        return true;
    });

    private IEnumerable<StoredBlock> In(IReadOnlyCollection<int>? cells) =>
        blocks.Where(block => cells?.Contains(block.Summary.Cell) ?? true);

    private Task<T> Locked<T>(Func<T> work)
    {
        lock (gate)
            return Task.FromResult(work());
    }
}
