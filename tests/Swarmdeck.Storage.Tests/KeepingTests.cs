using System.IO.Compression;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Storage.Backups;
using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Recording;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

/// <summary>Leases, retention, and backups.</summary>
public class KeepingTests
{
    private const string Id = ScratchDatabase.InstallationId;

    [Fact]
    public async Task ALeasePassesOnlyFromAStillNodeWhoseWritesAreThenRefusedEvenIfItFrozeInMidTransaction()
    {
        var connection = await TestDatabase.NewPostgresAsync();
        using var first = new Database(DatabaseAddress.Postgres(connection, "a"), TimeProvider.System) { Shared = true };
        using var second = new Database(DatabaseAddress.Postgres(connection, "b"), TimeProvider.System) { Shared = true };
        await Task.WhenAll(
            new[] { first, second }.Select(database => database.StartUpAsync(() => database.MigrateAsync(default), default)));
        await new InstallationStore(first).AddAsync(new InstallationSpec { Id = Id, Kind = "starbugs" });
        var ofA = new NodeStore(first);
        var ofB = new NodeStore(second);
        var a = await ofA.JoinAsync(new Node("a/1", "a", "A", DateTime.UtcNow) { ClusterId = "first" });
        var b = await ofB.JoinAsync(new Node("b/1", "b", "B", DateTime.UtcNow) { ClusterId = "second" });
        var held = await ofA.ClaimAsync(Id, a);
        var fenced = new InstallationStore(first.FencedBy(Id, held.Epoch));
        await fenced.WriteDocumentAsync(Id, "note", [1]);

        Assert.Equal("first", b.ClusterId);
        Assert.Null(await ofB.ClaimAsync(Id, b));
        Assert.True(await ofA.BeatAsync(a.Id, null, default));
        Assert.False(await ofB.ExpelAsync(a, default));

        var inside = new TaskCompletionSource();
        var wake = new TaskCompletionSource();
        var frozen = first.WriteAsync(async _ =>
        {
            inside.SetResult();
            await wake.Task;
        });
        await inside.Task;
        Assert.True(await ofB.ExpelAsync(a with { Beat = 1 }, default));
        var taken = await ofB.ClaimAsync(Id, b);
        wake.SetResult();

        Assert.True(Database.IsOutage(await Record.ExceptionAsync(() => frozen)));
        Assert.True(taken.Epoch > held.Epoch && taken.LostNode == "A");
        Assert.False(await ofA.BeatAsync(a.Id, null, default));
        await Assert.ThrowsAsync<ReplacedException>(() => fenced.WriteDocumentAsync(Id, "note", [2]));
        Assert.Equal([1], await fenced.FindDocumentAsync(Id, "note", default));
    }

    [Theory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task RetentionTakesOldHistoryAndLeavesWhatIsOpenOrInUse(Store store)
    {
        await using var scratch = await FilledAsync(store);
        var retention = new Retention(scratch.Database);
        Assert.Equal(0, await retention.PruneAsync(DateTime.UtcNow.AddDays(-1), default));

        await retention.PruneAsync(DateTime.UtcNow.AddDays(1), default);

        await using var context = scratch.Database.Open();
        Assert.Equal(["open"], await context.Tasks.Select(row => row.Id).ToListAsync());
        Assert.Equal(["lasting"], await context.Attention.Select(row => row.Code).ToListAsync());
        Assert.Equal([("7", 2), (null, 2)],
            (await context.Calibrations.OrderBy(row => row.Number).ToListAsync()).Select(row => (row.RobotId, row.Version)));
        int[] left = [await context.Events.CountAsync(), await context.TaskFiles.CountAsync(), await context.Audit.CountAsync(),
            await context.Recordings.CountAsync()];
        Assert.Equal([1, 0, 0, 0], left);
        Assert.Equal((1, 1), (await context.Fields.CountAsync(), await context.Documents.CountAsync()));
    }

    [Theory, Slow]
    [InlineData(Store.Sqlite, Store.Postgres)]
    [InlineData(Store.Postgres, Store.Sqlite)]
    public async Task ARestoredStoreBacksUpToTheSameRowsAndNumbersOnFromThem(Store from, Store to)
    {
        await using var source = await FilledAsync(from);
        await using var target = await ScratchDatabase.CreateAsync(to);
        var backup = await BackUpAsync(source);

        Assert.Contains(
            "--replace", (await Assert.ThrowsAsync<InputException>(() => RestoreAsync(target, backup, replace: false))).Message);
        await RestoreAsync(target, backup);

        Assert.Equal(RowsOf(backup), RowsOf(await BackUpAsync(target)));
        await target.AddTaskAsync("later");
        Assert.Equal("later", (await new TaskStore(target.Database).ListAsync(null, null, null, new PageRequest(), default)).Items[0].Id);
    }

    [Slow]
    [Fact]
    public async Task ADamagedBackupIsRefusedCleanlyAndChangesNothing()
    {
        await using var scratch = await FilledAsync(Store.Sqlite);
        var backup = await BackUpAsync(scratch);

        await Assert.ThrowsAsync<InputException>(() => RestoreAsync(scratch, backup[..^5]));
        await Assert.ThrowsAsync<InputException>(() => RestoreAsync(scratch, Zipped(new MemoryStream(Unzipped(backup)[..^3]))));
        Assert.Equal(RowsOf(backup), RowsOf(await BackUpAsync(scratch)));

        Mutations.FailOnlyWith<InputException>(Unzipped(backup), 150, text => RestoreAsync(scratch, Zipped(text)).GetAwaiter().GetResult());
        Mutations.FailOnlyWith<InputException>(backup, 40, file =>
            Restore.ReadAsync(scratch.Database, file, true, Vault.None, default).GetAwaiter().GetResult());
    }

    private static async Task<ScratchDatabase> FilledAsync(Store store)
    {
        var scratch = await ScratchDatabase.CreateAsync(store);
        var done = await scratch.AddTaskAsync("done");
        _ = await scratch.AddTaskAsync("open");
        await new FieldStore(scratch.Database)
            .AddAsync(new Field { Id = "f", Name = "Étoile \"1\"\n", RaDeg = 1, DecDeg = 2, Targets = [new("t", 1, 2)] });
        await new AuditStore(scratch.Database).AddAsync(new AuditEntry(scratch.Database.UtcNow, "someone", "POST /", 200));
        await scratch.Database.AddAsync(
            new Account { Id = "1", UserName = "someone", LockoutEnd = DateTimeOffset.UnixEpoch, Disabled = true });
        var now = scratch.Database.UtcNow;
        Calibration Made(string robotId, int version) => new("step", robotId, version, now, WireJson.ToElement(version));
        Change[] changes =
        [
            new TaskFileWritten("done", "plan.json", [0, 255, 10]),
            new TaskChanged(done with { State = TaskState.Succeeded, Progress = 1 / 3.0 }),
            new DocumentWritten("note", []),
            new CalibrationsMade([Made("7", 1), Made(null, 1), Made("7", 2), Made(null, 2)]),
            new AttentionRaised(new Alarm(Severity.Warning, "lasting", "It lasts.", "Look.")),
            new AttentionRaised(new Alarm(Severity.Critical, "passing", "It passes.", "Wait.")),
            new AttentionWithdrawn("passing", null, "It has passed."),
            new Piece(false, now, now, [1, 2, 3]),
        ];
        await Task.WhenAll(changes.Select(scratch.Outbox.WriteAsync));
        return scratch;
    }

    private static async Task<byte[]> BackUpAsync(ScratchDatabase scratch)
    {
        using var file = new MemoryStream();
        await Backup.WriteAsync(scratch.Database, file, keys: [], default);
        return file.ToArray();
    }

    private static Task<Restored> RestoreAsync(ScratchDatabase scratch, byte[] backup, bool replace = true) =>
        Restore.ReadAsync(scratch.Database, new MemoryStream(backup), replace, Vault.None, default);

    private static string[] RowsOf(byte[] backup) => System.Text.Encoding.UTF8.GetString(Unzipped(backup)).Split('\n')[1..];

    private static byte[] Unzipped(byte[] backup)
    {
        using var text = new MemoryStream();
        new GZipStream(new MemoryStream(backup), CompressionMode.Decompress).CopyTo(text);
        return text.ToArray();
    }

    private static byte[] Zipped(Stream text)
    {
        using var file = new MemoryStream();
        using (var packing = new GZipStream(file, CompressionLevel.Fastest))
            text.CopyTo(packing);
        return file.ToArray();
    }
}
