using Microsoft.Extensions.Logging.Abstractions;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

/// <summary>A migrated database with one installation in it.</summary>
internal sealed class ScratchDatabase : IAsyncDisposable
{
    public const string InstallationId = "one";

    private readonly ScratchFolder folder = new();

    public string Folder => folder.Root;

    public DatabaseAddress Address { get; private set; }

    public Database Database { get; private set; }

    public Outbox Outbox { get; private set; }

    public static async Task<ScratchDatabase> CreateAsync(Store store)
    {
        var scratch = new ScratchDatabase();
        scratch.Address = store == Store.Sqlite
            ? DatabaseAddress.Sqlite(scratch.folder.PathOf("test.db"))
            : DatabaseAddress.Postgres(await TestDatabase.NewPostgresAsync());
        scratch.Database = new Database(scratch.Address, TimeProvider.System);
        await scratch.Database.MigrateAsync(default);
        await new InstallationStore(scratch.Database).AddAsync(new InstallationSpec { Id = InstallationId, Kind = "starbugs" });
        scratch.Outbox = new Outbox(InstallationId, scratch.Database, NullLogger.Instance);
        return scratch;
    }

    public Task<TaskInfo> AddTaskAsync(string id) => new TaskStore(Database).AddAsync(
        new TaskInfo { Id = id, InstallationId = InstallationId, Type = "park", Title = id, Parameters = WireJson.ToElement(new { }) });

    public async ValueTask DisposeAsync()
    {
        await Outbox.DisposeAsync();
        Database.Dispose();
        folder.Dispose();
    }
}
