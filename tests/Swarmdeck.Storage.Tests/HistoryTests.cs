using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Storage.Backups;
using Swarmdeck.Storage.Recording;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

/// <summary>What a reader is told when history has gone, and which of it goes first.</summary>
public class HistoryTests
{
    public static TheoryData<Store> Both => [Store.Sqlite, Store.Postgres];

    [Theory]
    [MemberData(nameof(Both))]
    public async Task ACursorFromAfterTheBackupOrFromBeforeRetentionHasAGapAndNoOtherHas(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var events = new EventStore(scratch.Database);
        async Task<string> AfterAsync(string cursor)
        {
            var page = await events.AfterAsync(null, new PageRequest(cursor), default);
            return string.Join(' ', page.Items.Select(item => item.SubjectId).Prepend(page.Gap == true ? "gap" : "whole"));
        }

        await scratch.AddTaskAsync("kept");
        var inBackup = await events.PresentAsync(default);
        using var backup = new MemoryStream();
        await Backup.WriteAsync(scratch.Database, backup, keys: [], default);
        await scratch.AddTaskAsync("lost");
        var sinceBackup = await events.PresentAsync(default);
        Assert.Equal("whole one kept lost", await AfterAsync("0"));
        Assert.Equal("gap one kept lost", await AfterAsync("999999"));

        // More events follow the restore than were lost, so a store that went on counting would have passed the cursor.
        await Restore.ReadAsync(scratch.Database, new MemoryStream(backup.ToArray()), replace: true, Vault.None, default);
        await scratch.AddTaskAsync("a");
        await scratch.AddTaskAsync("b");
        Assert.Equal("gap a b", await AfterAsync(sinceBackup));
        Assert.Equal("whole a b", await AfterAsync(inBackup));

        var present = await events.PresentAsync(default);
        await new Retention(scratch.Database).PruneAsync(DateTime.UtcNow.AddDays(1), default);
        Assert.Equal("gap b", await AfterAsync(inBackup));
        Assert.Equal("whole", await AfterAsync(present));
        Assert.Equal("whole b", await AfterAsync(null));

        // The gap is told once, even to someone who may see none of the events.
        Assert.Equal(present, (await events.AfterAsync(["another"], new PageRequest(inBackup), default)).Next);
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task PastTheirSizeTheOldestClipsGoAndTheirSceneStays(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var start = scratch.Database.UtcNow;
        await scratch.Outbox.WriteAsync(new Piece(IsScene: true, start, start, new byte[100]));
        for (var second = 0; second < 10; second++)
            await scratch.Outbox.WriteAsync(new Piece(IsScene: false, start.AddSeconds(second), start.AddSeconds(second), new byte[1000]));

        var cap = new RecordingCap(scratch.Database);
        Assert.Equal((10_100, 0), await cap.TrimAsync(10_100, default));
        Assert.Equal((3100, 7000), await cap.TrimAsync(3500, default));

        await using var context = scratch.Database.Open();
        var left = await context.Recordings.OrderBy(row => row.Number).Select(row => row.From).ToListAsync();
        Assert.Equal([0, 7, 8, 9], left.Select(time => (time - start).TotalSeconds));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task TheLatestCalibrationsAreTheNewestOfEachTypeForEachRobotOrForNone(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var random = new Random(1);
        string[] robots = [null, "1", "10", "2"];
        var made = Enumerable.Range(1, 60)
            .Select(version => new Calibration(
                $"type{random.Next(5)}", robots[random.Next(robots.Length)], version, scratch.Database.UtcNow, WireJson.ToElement(0)))
            .ToList();
        foreach (var calibration in made)
            await scratch.Outbox.WriteAsync(new CalibrationsMade([calibration]));

        var newest = made.GroupBy(one => (one.Type, one.RobotId), (_, versions) => versions.Last()).OrderByDescending(one => one.Version);
        var filter = new CalibrationFilter(ScratchDatabase.InstallationId, RobotId: "10", Latest: true);
        Assert.Equal(
            newest.Select(one => one.Version),
            (await scratch.Outbox.LatestCalibrationsAsync(default)).Select(one => one.Version).OrderDescending());
        Assert.Equal(
            newest.Where(one => one.RobotId == "10").Select(one => one.Version),
            (await new CalibrationStore(scratch.Database).ListAsync(filter, new PageRequest(), default)).Items.Select(one => one.Version));
    }
}
