using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage;

/// <summary>The way in for every store. Writes take turns, so event numbers rise in the order of committing and a reader can miss none.</summary>
public sealed class Database(DatabaseAddress address, TimeProvider time) : IDisposable
{
    private const int SqliteConstraint = 19;
    private const int SqliteTooBig = 18;

    private readonly SemaphoreSlim turn = new(1);

    /// <summary>Raised after each commit.</summary>
    public Signal Written { get; } = new();

    public string Description => address.Description;

    internal TimeProvider Time => time;

    /// <summary>To the millisecond, which both databases keep exactly.</summary>
    internal DateTime UtcNow => DateTime.UnixEpoch.AddMilliseconds(time.GetUtcNow().ToUnixTimeMilliseconds());

    /// <summary>Whether an error means that the database is away or full, so that the same work may succeed later.</summary>
    public static bool IsOutage(Exception? error) => error switch
    {
        null => false,
        PostgresException { SqlState: ['2', '2' or '3', ..] or ['5', '4', ..] } => false,
        SqliteException { SqliteErrorCode: SqliteConstraint or SqliteTooBig } => false,
        DbException => true,
        _ => IsOutage(error.InnerException),
    };

    public async Task MigrateAsync(CancellationToken cancellation)
    {
        await using var context = Open();
        var applied = await context.Database.GetAppliedMigrationsAsync(cancellation);
        if (applied.Except(context.Database.GetMigrations()).FirstOrDefault() is { } newer)
            throw new InputException($"{Description} was written by a newer Swarmdeck (migration {newer}). Upgrade this one.");

        // Migrating takes a lock that SQLite keeps in a table, where a killed process would leave it; most starts need not risk that.
        if (context.Database.GetMigrations().Except(applied).Any())
        {
            if (context.Database.IsSqlite())
                await context.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock", cancellation);
            await context.Database.MigrateAsync(cancellation);
        }
    }

    public void Dispose() => turn.Dispose();

    internal SwarmdeckContext Open() => new(address.Options);

    internal async Task<T> ReadAsync<T>(Func<SwarmdeckContext, Task<T>> read)
    {
        await using var context = Open();
        context.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        return await read(context);
    }

    /// <summary>Stores all that <paramref name="write"/> did to the context, or none of it.</summary>
    internal async Task<T> WriteAsync<T>(Func<SwarmdeckContext, Task<T>> write)
    {
        await turn.WaitAsync();
        try
        {
            await using var context = Open();
            var result = await write(context);
            await context.SaveChangesAsync();
            Written.Raise();
            return result;
        }
        finally
        {
            turn.Release();
        }
    }

    internal Task WriteAsync(Func<SwarmdeckContext, Task> write) => WriteAsync(async context =>
    {
        await write(context);
        return true;
    });

    internal Task AddAsync(params object[] rows) => WriteAsync(context => context.AddRangeAsync(rows));
}
