using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

public class StoreTests
{
    public static TheoryData<Store> Both => [Store.Sqlite, Store.Postgres];

    [Theory]
    [MemberData(nameof(Both))]
    public async Task MigrationsMatchTheModelAndANewerDatabaseIsRefused(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        await using var context = scratch.Database.Open();
        Assert.False(context.Database.HasPendingModelChanges());

        await context.Database.ExecuteSqlRawAsync("""INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Future', '99')""");

        Assert.Contains(
            "newer Swarmdeck", (await Assert.ThrowsAsync<InputException>(() => scratch.Database.MigrateAsync(default))).Message);
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task AFieldComesBackAsItWentIn(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var fields = new FieldStore(scratch.Database);
        Target[] targets =
            [new("'; DROP TABLE \"Fields\"; --", 359.999999999, -0.1) { Role = TargetRole.Sky }, new("Čerenkov\0", 0, 90) { Mag = 17.25 }];

        await fields.AddAsync(new Field { Id = "f", Name = "Ω", Targets = targets });
        var stored = await fields.FindAsync("f", default);

        Assert.Equal(targets, stored.Targets);
        Assert.Equal(("Ω", 2, DateTimeKind.Utc), (stored.Name, stored.TargetCount, stored.CreatedAt.Kind));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task AFinishedTaskNeverChangesAgainAndEachChangeIsAnEvent(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var task = await scratch.AddTaskAsync("t");

        foreach (var state in new[] { TaskState.Running, TaskState.Cancelled, TaskState.Succeeded })
            await scratch.Outbox.WriteAsync(new TaskChanged(task with { State = state }));

        Assert.Equal(TaskState.Cancelled, (await new TaskStore(scratch.Database).FindAsync("t", default)).State);
        var events = await new EventStore(scratch.Database).AfterAsync(null, new PageRequest(), default);
        Assert.Equal(
            ["queued", "running", "cancelled"], events.Items.Where(change => change.Type == "task").Select(change => change.State));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task PagesHoldEveryRowOnceWhileMoreAreAdded(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        for (var n = 0; n < 7; n++)
            await scratch.AddTaskAsync($"{n}");

        var seen = new List<string>();
        var page = new Page<TaskInfo>([], "");
        while (page.Next is not null)
        {
            page = await new TaskStore(scratch.Database).ListAsync(null, null, null, new PageRequest(page.Next, 3), default);
            seen.AddRange(page.Items.Select(task => task.Id));
            await scratch.AddTaskAsync($"late{seen.Count}");
        }

        Assert.Equal(["6", "5", "4", "3", "2", "1", "0"], seen);
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task TheLatestCalibrationOfEachRobotIsFoundAndAllGoWithTheirInstallation(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        static Calibration Of(string robot, int version) =>
            new("personality", robot, version, DateTime.UtcNow, WireJson.ToElement(version));
        await scratch.Outbox.WriteAsync(new CalibrationsMade([Of("a", 1), Of("b", 1), Of(null, 1)]));
        await scratch.Outbox.WriteAsync(new CalibrationsMade([Of("a", 2)]));
        await scratch.AddTaskAsync("t");

        var latest = await scratch.Outbox.LatestCalibrationsAsync(default);
        Assert.Equal([(null, 1), ("a", 2), ("b", 1)], latest.Select(one => (one.RobotId, one.Version)).Order());

        await new InstallationStore(scratch.Database).RemoveAsync(ScratchDatabase.InstallationId);
        Assert.Empty(await scratch.Outbox.LatestCalibrationsAsync(default));
        Assert.Null(await new TaskStore(scratch.Database).FindAsync("t", default));
    }

    [Fact]
    public void AnAddressNeverShowsItsPassword()
    {
        Assert.Equal("PostgreSQL database 'sky' at db:6000", DatabaseAddress.Postgres("postgres://me:s%40cret@db:6000/sky").Description);
        Assert.DoesNotContain("secret", Assert.Throws<InputException>(() => DatabaseAddress.Postgres("Password=secret")).Message);
    }
}
