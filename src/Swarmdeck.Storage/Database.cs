using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage;

/// <summary>
/// The way in for every store. Writes take turns, so event numbers rise in the order of committing and a reader can miss none.
/// </summary>
public sealed class Database(DatabaseAddress address, TimeProvider time) : IDisposable
{
    private const int SqliteConstraint = 19;
    private const int SqliteTooBig = 18;

    // Keys of PostgreSQL's advisory locks. The timeout frees the writers' lock from a machine that lost its power while holding it.
    private const string TakeTurn = "SET LOCAL idle_in_transaction_session_timeout = '30s'; SELECT pg_advisory_xact_lock(5080001)";
    private const string TakeStartUpTurn = "SET LOCAL idle_in_transaction_session_timeout = '30min'; SELECT pg_advisory_xact_lock(5080002)";

    private readonly SemaphoreSlim turn = new(1);
    private readonly WriteHealth writes = new(time);
    private readonly (string InstallationId, long Epoch)? fence;

    private Database(Database whole, DatabaseAddress address, (string, long) fence)
        : this(address, whole.Time)
    {
        turn = whole.turn;
        writes = whole.writes;
        Written = whole.Written;
        Shared = whole.Shared;
        this.fence = fence;
    }

    /// <summary>Raised after each commit of this server, and soon after another server has stored an event.</summary>
    public Signal Written { get; } = new();

    /// <summary>Whether other servers write to this PostgreSQL too, so that writes must take their turns there.</summary>
    public bool Shared { get; init; }

    /// <summary>Why writes do not go through, while they do not.</summary>
    public string? WriteTrouble => writes.Trouble;

    public string Description => address.Description;

    internal TimeProvider Time => time;

    /// <summary>To the millisecond, which both databases keep exactly.</summary>
    internal DateTime UtcNow => DateTime.UnixEpoch.AddMilliseconds(time.GetUtcNow().ToUnixTimeMilliseconds());

    /// <summary>Whether an error means that the database is away or full, so that the same work may succeed later.</summary>
    public static bool IsOutage(Exception? error) => error switch
    {
        null => false,

        // Classes 22, 23 and 54: wrong data, a broken constraint, and a limit of the program. Waiting mends none of them.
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
            {
                await context.Database.ExecuteSqlRawAsync(
                    "PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock", cancellation);
            }

            await context.Database.MigrateAsync(cancellation);
        }
    }

    /// <summary>Runs what servers that start at the same moment must do one after another, such as migrating.</summary>
    public async Task StartUpAsync(Func<Task> work, CancellationToken cancellation)
    {
        await using var context = OpenUrgent();
        if (Shared && context.GetService<IRelationalDatabaseCreator>() is var creator && !await creator.ExistsAsync(cancellation))
        {
            // If another server has just made it, all is well; any other failure comes up again below.
            await creator.CreateAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        context.Database.SetCommandTimeout(0);
        await using var alone = await LockAsync(context, TakeStartUpTurn, cancellation);
        await work();
    }

    /// <summary>The same database for the holder of a lease: once the lease has a newer epoch, every write through it is refused.</summary>
    public Database FencedBy(string installationId, long epoch) => Shared ? new(this, address, (installationId, epoch)) : this;

    /// <summary>
    /// Tries a write to SQLite that changes no row, so that <see cref="WriteTrouble"/> is true of an idle server too. On PostgreSQL a
    /// node's beat does as much.
    /// </summary>
    public Task ProbeSqliteAsync() => WriteAsync(context => context.Database.ExecuteSqlRawAsync("PRAGMA user_version = 0"));

    /// <summary>Completes when the database has answered at all, by a connection that no crowd of requests can hold.</summary>
    public async Task PingAsync()
    {
        await using var context = OpenUrgent();
        await context.Database.ExecuteSqlRawAsync("SELECT 1");
    }

    public void Dispose() => turn.Dispose();

    internal SwarmdeckContext Open() => new(address.Options);

    internal SwarmdeckContext OpenUrgent() => new(address.UrgentOptions);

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
        writes.Begin();
        try
        {
            await using var context = Open();
            await using var transaction = await LockAsync(context, TakeTurn, CancellationToken.None);
            if (fence is var (id, epoch) && !await context.Leases.AnyAsync(lease => lease.InstallationId == id && lease.Epoch == epoch))
                throw new ReplacedException(id);

            var result = await write(context);
            await context.SaveChangesAsync();
            await (transaction?.CommitAsync() ?? Task.CompletedTask);
            Written.Raise();
            return result;
        }
        catch (Exception error) when (IsOutage(error))
        {
            writes.Fail(error);
            throw;
        }
        finally
        {
            writes.End();
            turn.Release();
        }
    }

    internal Task WriteAsync(Func<SwarmdeckContext, Task> write) => WriteAsync(async context =>
    {
        await write(context);
        return true;
    });

    internal Task AddAsync(params object[] rows) => WriteAsync(context => context.AddRangeAsync(rows));

    private async Task<IDbContextTransaction?> LockAsync(SwarmdeckContext context, string sql, CancellationToken cancellation)
    {
        if (!Shared)
            return null;
        var transaction = await context.Database.BeginTransactionAsync(cancellation);
        await context.Database.ExecuteSqlRawAsync(sql, cancellation);
        return transaction;
    }
}

/// <summary>A write came from a node that no longer controls its installation.</summary>
public sealed class ReplacedException(string installationId)
    : Exception($"Another node has taken over {installationId}. Nothing was changed; try again.");
