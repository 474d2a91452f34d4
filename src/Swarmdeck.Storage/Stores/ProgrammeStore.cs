using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>The contents of programmes. <see cref="ProgrammeRegistry"/> makes, lists and deletes them.</summary>
public sealed class ProgrammeStore(Database database) : IProgrammeStore
{
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    /// <summary>For a control loop, whose night must not fail because the database is away for a while.</summary>
    public bool WaitsOutOutages { get; init; }

    public Task<Programme?> FindAsync(string id, CancellationToken cancellation) => ReadAsync(
        async context =>
        {
            var found = context.Programmes.Where(row => row.Id == id && row.Stage != ProgrammeStage.Deleting);
            var summary = await found.Select(row => row.SummaryJson).SingleOrDefaultAsync(cancellation);
            return summary is null ? null : JsonColumn.Read<Programme>(summary);
        },
        cancellation);

    public Task<List<BlockSummary>> SummariesAsync(string id, IReadOnlyCollection<int>? cells, CancellationToken cancellation) => ReadAsync(
        context => BlocksIn(context, id, cells)
            .OrderBy(row => row.Cell).ThenBy(row => row.Number)
            .Select(row => new BlockSummary
            {
                Number = row.Number,
                Cell = row.Cell,
                IsScience = row.IsScience,
                Targets = row.Targets,
                Completed = row.Completed,
                Open = row.Open,
                Visits = row.Visits,
                LackingS = row.LackingS,
                Worth = row.Worth,
                WorthSquared = row.WorthSquared,
                RaDeg = row.RaDeg,
                DecDeg = row.DecDeg,
            })
            .ToListAsync(cancellation),
        cancellation);

    public Task<List<long>> FindBlocksAsync(
        string id, IReadOnlyCollection<int>? cells, Func<byte[], bool> wanted, CancellationToken cancellation) => ReadAsync(
        context => BlocksIn(context, id, cells).Select(row => new { row.Number, row.IdHashes }).AsAsyncEnumerable()
            .Where(row => wanted(row.IdHashes))
            .Select(row => row.Number)
            .ToListAsync(cancellation).AsTask(),
        cancellation);

    public Task<Dictionary<long, byte[]>> BlocksAsync(IReadOnlyCollection<long> numbers, CancellationToken cancellation) => ReadAsync(
        context => context.ProgrammeBlocks.Where(row => numbers.Contains(row.Number)).Select(row => new { row.Number, row.Content })
            .ToDictionaryAsync(row => row.Number, row => row.Content, cancellation),
        cancellation);

    public Task<List<ProgrammeExposure>> ExposuresAsync(string id, IReadOnlyCollection<int> numbers, CancellationToken cancellation) =>
        ReadAsync(
            async context =>
            {
                var rows = context.ProgrammeExposures.Where(row => row.ProgrammeId == id && numbers.Contains(row.Ordinal));
                var found = await rows.OrderByDescending(row => row.Ordinal).Select(row => row.ExposureJson).ToListAsync(cancellation);
                return found.ConvertAll(JsonColumn.Read<ProgrammeExposure>);
            },
            cancellation);

    public Task<List<TileSummary>> TilesAsync(string id, CancellationToken cancellation) => ReadAsync(
        context => context.ProgrammeTiles.Where(row => row.ProgrammeId == id).OrderBy(row => row.Tile)
            .Select(row => new TileSummary(row.Tile, row.RaDeg, row.DecDeg, row.PositionAngleDeg, row.Worth))
            .ToListAsync(cancellation),
        cancellation);

    public Task<List<string>?> TileTargetsAsync(string id, int tile, CancellationToken cancellation) => ReadAsync(
        async context => await context.ProgrammeTiles.FindAsync([id, tile], cancellation) is { } row
            ? JsonColumn.Read<List<string>>(row.TargetIdsJson)
            : null,
        cancellation);

    public Task ReplaceTilesAsync(
        string id, IReadOnlyList<(TileSummary Summary, IReadOnlyList<string> TargetIds)> tiles, CancellationToken cancellation)
    {
        var rows = tiles.Select(tile => RowOf(id, tile.Summary, tile.TargetIds)).ToList();
        return PatientlyAsync(() => database.WriteAsync(ReplaceAsync), cancellation);

        // A crash between the two leaves no tiling, and the task that makes it is then still open.
        async Task<bool> ReplaceAsync(SwarmdeckContext context)
        {
            await context.ProgrammeTiles.Where(row => row.ProgrammeId == id).ExecuteDeleteAsync(cancellation);
            if (await context.Programmes.AnyAsync(row => row.Id == id, cancellation))
                context.AddRange(rows);
            return true;
        }
    }

    public Task<Field> AddFieldAsync(Field field, CancellationToken cancellation) =>
        PatientlyAsync(() => new FieldStore(database).AddAsync(field), cancellation);

    public Task<bool> TryCommitAsync(ProgrammeUpdate update, CancellationToken cancellation) =>
        PatientlyAsync(() => database.WriteAsync(context => TryApplyAsync(context, update)), cancellation);

    /// <summary>An exposure that is booked already counts as applied: the commit that booked it may have got no answer.</summary>
    internal static async Task<bool> TryApplyAsync(SwarmdeckContext context, ProgrammeUpdate update)
    {
        var (programme, blocks) = update;
        var exposure = update.Exposure;
        if (exposure is not null && await IsBookedAsync(context, exposure))
            return true;

        var stored = await context.Programmes.SingleOrDefaultAsync(row => row.Id == programme.Id && row.Stage != ProgrammeStage.Deleting);
        if (stored is null || stored.Version + 1 != programme.Version)
            return false;

        stored.Version = programme.Version;
        stored.SummaryJson = JsonColumn.Write(programme);

        // A row with a number is updated, and one without is added.
        context.UpdateRange(blocks.Select(block => RowOf(programme.Id, block)));
        if (exposure is null)
            return true;

        context.Add(new ProgrammeExposureRow
        {
            ProgrammeId = programme.Id,
            Ordinal = exposure.Number,
            TaskId = exposure.TaskId,
            EntryId = exposure.EntryId,
            ExposureJson = JsonColumn.Write(exposure),
        });
        if (update.ObservedTile is { } number
            && await context.ProgrammeTiles.FindAsync(programme.Id, number) is { } tile
            && new SkyPlace(tile.RaDeg, tile.DecDeg) == exposure.Centre)
        {
            context.Remove(tile);
        }

        return true;
    }

    private static Task<bool> IsBookedAsync(SwarmdeckContext context, ProgrammeExposure exposure) =>
        context.ProgrammeExposures.AnyAsync(row => row.TaskId == exposure.TaskId && row.EntryId == exposure.EntryId);

    private static IQueryable<ProgrammeBlockRow> BlocksIn(SwarmdeckContext context, string id, IReadOnlyCollection<int>? cells)
    {
        var blocks = context.ProgrammeBlocks.Where(row => row.ProgrammeId == id);
        return cells is null ? blocks : blocks.Where(row => cells.Contains(row.Cell));
    }

    private static ProgrammeBlockRow RowOf(string id, StoredBlock block) => new()
    {
        Number = block.Summary.Number,
        ProgrammeId = id,
        Cell = block.Summary.Cell,
        IsScience = block.Summary.IsScience,
        Targets = block.Summary.Targets,
        Completed = block.Summary.Completed,
        Open = block.Summary.Open,
        Visits = block.Summary.Visits,
        LackingS = block.Summary.LackingS,
        Worth = block.Summary.Worth,
        WorthSquared = block.Summary.WorthSquared,
        RaDeg = block.Summary.RaDeg,
        DecDeg = block.Summary.DecDeg,
        IdHashes = block.IdHashes,
        Content = block.Content,
    };

    private static ProgrammeTileRow RowOf(string id, TileSummary tile, IReadOnlyList<string> targetIds) => new()
    {
        ProgrammeId = id,
        Tile = tile.Number,
        RaDeg = tile.RaDeg,
        DecDeg = tile.DecDeg,
        PositionAngleDeg = tile.PositionAngleDeg,
        Worth = tile.Worth,
        TargetIdsJson = JsonColumn.Write(targetIds),
    };

    private Task<T> ReadAsync<T>(Func<SwarmdeckContext, Task<T>> read, CancellationToken cancellation) =>
        PatientlyAsync(() => database.ReadAsync(read), cancellation);

    private async Task<T> PatientlyAsync<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await work();
            }
            catch (Exception error) when (WaitsOutOutages && Database.IsOutage(error))
            {
                await Task.Delay(RetryPeriod, database.Time, cancellation);
            }
        }
    }
}
