using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>Makes, lists and deletes programmes. A programme is there for its users either whole or not at all.</summary>
public sealed class ProgrammeRegistry(Database database)
{
    /// <summary>A few megabytes, so that a write which waits its turn behind one batch is not noticed.</summary>
    private const int BatchRows = 100;

    /// <summary>No upload takes this long, so one that is still being filled was cut short by a crash.</summary>
    private static readonly TimeSpan LongestFilling = TimeSpan.FromHours(6);

    /// <summary>Stores a new programme, unless one has its id already, and gives the stored one.</summary>
    /// <param name="empty">Its id, its name and its rules.</param>
    public async Task<Programme> AddAsync(Programme empty, ProgrammeCatalogue catalogue, CancellationToken cancellation)
    {
        if (await FindAsync(empty.Id, cancellation) is { } earlier)
            return earlier;

        await SweepAsync(empty.Id, cancellation);
        var summary = JsonColumn.Write(empty with { CreatedAt = database.UtcNow });
        await database.AddAsync(new ProgrammeRow { Id = empty.Id, CreatedAt = database.UtcNow, SummaryJson = summary });
        try
        {
            var filled = await new Bookkeeper(new ProgrammeStore(database), database.Time).AddAsync(empty.Id, catalogue, cancellation);
            await SetStageAsync(empty.Id, ProgrammeStage.Ready);
            return filled;
        }
        catch (Exception error) when (!Database.IsOutage(error))
        {
            await RemoveAsync(empty.Id);
            throw;
        }
    }

    public Task<Programme?> FindAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
        await Ready(context).SingleOrDefaultAsync(row => row.Id == id, cancellation) is { } row ? Read(row) : null);

    /// <exception cref="NotFoundException">There is none.</exception>
    public async Task<Programme> GetAsync(string id, CancellationToken cancellation) =>
        await FindAsync(id, cancellation) ?? throw new NotFoundException("programme", id);

    public Task<Page<Programme>> ListAsync(PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => Ready(context).NewestFirstAsync(page, Read, cancellation));

    public Task<Page<ProgrammeExposure>> ListExposuresAsync(string id, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => context.ProgrammeExposures.Where(row => row.ProgrammeId == id)
            .NewestFirstAsync(page, row => JsonColumn.Read<ProgrammeExposure>(row.ExposureJson), cancellation));

    /// <summary>Its ledger, its tiling and the fields that were made of it go with it.</summary>
    public async Task RemoveAsync(string id)
    {
        await SetStageAsync(id, ProgrammeStage.Deleting);
        await DeleteAsync(context => context.ProgrammeBlocks.Where(row => row.ProgrammeId == id));
        await DeleteAsync(context => context.Fields.Where(row => row.ProgrammeId == id));
        await DeleteAsync(context => context.Programmes.Where(row => row.Id == id));
    }

    private static IQueryable<ProgrammeRow> Ready(SwarmdeckContext context) =>
        context.Programmes.Where(row => row.Stage == ProgrammeStage.Ready);

    private static Programme Read(ProgrammeRow row) => JsonColumn.Read<Programme>(row.SummaryJson);

    /// <summary>Deletes what crashes have left half stored or half deleted, and any earlier try at one id.</summary>
    private async Task SweepAsync(string id, CancellationToken cancellation)
    {
        var longAgo = database.UtcNow - LongestFilling;
        var left = await database.ReadAsync(context => context.Programmes
            .Where(row => row.Stage != ProgrammeStage.Ready
                && (row.Stage == ProgrammeStage.Deleting || row.CreatedAt < longAgo || row.Id == id))
            .Select(row => row.Id)
            .ToListAsync(cancellation));
        foreach (var one in left)
            await RemoveAsync(one);
    }

    private Task<int> SetStageAsync(string id, ProgrammeStage stage) => database.WriteAsync(context =>
        context.Programmes.Where(row => row.Id == id).ExecuteUpdateAsync(set => set.SetProperty(row => row.Stage, stage)));

    private async Task DeleteAsync<TRow>(Func<SwarmdeckContext, IQueryable<TRow>> rows)
    {
        var deleted = BatchRows;
        while (deleted == BatchRows)
            deleted = await database.WriteAsync(context => rows(context).Take(BatchRows).ExecuteDeleteAsync());
    }
}
