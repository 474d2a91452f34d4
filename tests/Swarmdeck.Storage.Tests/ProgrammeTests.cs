using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Storage.Backups;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

public class ProgrammeTests
{
    private const string Id = "survey";

    private static readonly ExposureCredit Credit =
        new(Id, "chosen", new SkyPlace(0, -30), 3, OnTarget: ["a"], Missed: ["b"]) { EntryId = "1", ExposureS = 900, Tile = 1 };

    [Theory]
    [InlineData(Store.Sqlite, Store.Postgres)]
    [InlineData(Store.Postgres, Store.Sqlite)]
    public async Task AnExposureIsBookedOnceAndOnlyWithItsNightAndABackupCarriesItAll(Store from, Store to)
    {
        await using var source = await ScratchDatabase.CreateAsync(from);
        await FillAsync(source.Database);
        var night = await source.AddTaskAsync("night") with { State = TaskState.Running };

        await source.Outbox.WriteAsync(new TaskChanged(night) { Credit = Credit });
        await source.Outbox.WriteAsync(new TaskChanged(night) { Credit = Credit });
        await source.Outbox.WriteAsync(new TaskChanged(night with { State = TaskState.Cancelled }));
        await source.Outbox.WriteAsync(new TaskChanged(night) { Credit = Credit with { EntryId = "2" } });

        await using var target = await ScratchDatabase.CreateAsync(to);
        using var backup = new MemoryStream();
        await Backup.WriteAsync(source.Database, backup, keys: [], default);
        await Restore.ReadAsync(target.Database, new MemoryStream(backup.ToArray()), replace: true, Vault.None, default);

        var store = new ProgrammeStore(target.Database);
        var programme = await new Bookkeeper(store, TimeProvider.System).AddAsync(Id, new([new Entry(new Target("c", 90, 0))]), default);
        var exposed = await new LedgerReader(store).TargetAsync(programme, "a", default);
        Assert.Equal((3, 1, 1), (programme.Targets, programme.Completed, programme.Exposures));
        Assert.Equal("night", Assert.Single(exposed.History).Exposure.TaskId);
        Assert.Equal([2], (await store.TilesAsync(Id, default)).Select(tile => tile.Number));
        Assert.Equal(["b"], await store.TileTargetsAsync(Id, 2, default));
    }

    [Theory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task ChangesThatRaceAreAllKeptAndADeletedProgrammeLeavesNothing(Store sort)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(sort);
        var store = await FillAsync(scratch.Database);
        var registry = new ProgrammeRegistry(scratch.Database);
        var fields = new FieldStore(scratch.Database);
        var night = await scratch.AddTaskAsync("night") with { State = TaskState.Running };
        var keeper = new Bookkeeper(store, TimeProvider.System);

        await Task.WhenAll(Enumerable.Range(2, 6).SelectMany(number => new[]
        {
            scratch.Outbox.WriteAsync(new TaskChanged(night) { Credit = Credit with { EntryId = $"{number}" } }),
            Task.Run(() => keeper.ChangeAsync(Id, [new() { TargetId = "a", Priority = number }], default)),
        }));

        var raced = await new LedgerReader(store).TargetAsync(await registry.GetAsync(Id, default), "a", default);
        Assert.Equal((6, 12), (raced.Exposures, raced.History.Count));
        Assert.Empty((await fields.ListAsync(new PageRequest(), default)).Items);
        Assert.NotNull(await fields.FindAsync("chosen", default));

        await registry.RemoveAsync(Id);
        await scratch.Outbox.WriteAsync(new TaskChanged(night) { Credit = Credit });

        Assert.Null(await fields.FindAsync("chosen", default));
        Assert.Empty(await store.SummariesAsync(Id, null, default));
        Assert.Empty((await registry.ListExposuresAsync(Id, new PageRequest(), default)).Items);
    }

    private static async Task<ProgrammeStore> FillAsync(Database database)
    {
        var catalogue = new ProgrammeCatalogue([new Entry(new Target("a", 359.5, -30)), new Entry(new Target("b", 0.5, -30))]);
        await new ProgrammeRegistry(database).AddAsync(new Programme { Id = Id, Name = "Survey" }, catalogue, default);
        var store = new ProgrammeStore(database);
        await store.ReplaceTilesAsync(Id, [(new TileSummary(1, 0, -30, 0, 1), ["a"]), (new TileSummary(2, 1, -30, 0, 1), ["b"])], default);
        await store.AddFieldAsync(new Field { Id = "chosen", Name = "Chosen", ProgrammeId = Id }, default);
        return store;
    }
}
