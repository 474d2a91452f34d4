using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>Nearly all rows are of one installation, type and state, so that a filter for any other has the most to pass over.</summary>
internal sealed class ListBenchmark : IBenchmark
{
    private const int Rows = 1_000_000;

    public string Name => "lists";

    public string Summary => "[postgres] Milliseconds for a page of each list, with a million rows in each table.";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new ScratchFolder();
        var address = arguments is ["postgres"]
            ? DatabaseAddress.Postgres(await TestDatabase.NewPostgresAsync()) : DatabaseAddress.Sqlite(folder.PathOf("lists.db"));
        using var database = new Database(address, TimeProvider.System);
        await FillAsync(database);

        var tasks = new TaskStore(database);
        var attention = new AttentionStore(database);
        var calibrations = new CalibrationStore(database);
        var events = new EventStore(database);
        var audit = new AuditStore(database);
        var first = new PageRequest();
        var deep = new PageRequest("5000");
        string[] busy = ["busy"], quiet = ["quiet"], both = ["busy", "quiet"];
        (string Name, Func<Task> Read)[] lists =
        [
            ("tasks", () => tasks.ListAsync(null, null, null, first, default)),
            ("tasks, a deep page", () => tasks.ListAsync(busy, null, null, deep, default)),
            ("tasks of a quiet installation", () => tasks.ListAsync(quiet, null, null, first, default)),
            ("tasks of two installations", () => tasks.ListAsync(both, null, null, first, default)),
            ("tasks in a rare state", () => tasks.ListAsync(busy, TaskState.Failed, null, first, default)),
            ("tasks of a rare type", () => tasks.ListAsync(busy, null, "night", first, default)),
            ("open tasks", () => tasks.OpenAsync("busy", default)),
            ("attention, open and grouped", () => attention.ListAsync(new(null, AttentionState.Open) { Grouped = true }, first, default)),
            ("attention of a busy installation", () => attention.ListAsync(new(busy) { Grouped = true }, first, default)),
            ("open attention of a busy installation", () => attention.ListAsync(new(busy, AttentionState.Open), first, default)),
            ("attention of one person", () => attention.ListAsync(new() { AssignedTo = "someone" }, first, default)),
            ("calibrations", () => calibrations.ListAsync(new("busy"), first, default)),
            ("calibrations of one robot", () => calibrations.ListAsync(new("busy", RobotId: "7"), first, default)),
            ("calibrations of a rare type", () => calibrations.ListAsync(new("busy", "camera"), first, default)),
            ("latest calibrations", () => calibrations.ListAsync(new("busy", Latest: true), first, default)),
            ("events of a quiet installation", () => events.AfterAsync(quiet, first, default)),
            ("events of two installations", () => events.AfterAsync(both, deep, default)),
            ("audit of one person", () => audit.ListAsync(null, "someone", first, default)),
            ("audit of two installations", () => audit.ListAsync(both, null, first, default)),
        ];
        Console.WriteLine("| List | Best of 10, ms |\n| --- | --- |");
        foreach (var (name, read) in lists)
            Console.WriteLine($"| {name} | {await BestOfTenAsync(read):0.0} |");

        await using var context = database.Open();
        await context.Database.EnsureDeletedAsync();
    }

    private static async Task<double> BestOfTenAsync(Func<Task> read)
    {
        var bestMs = double.PositiveInfinity;
        for (var round = 0; round < 10; round++)
        {
            var clock = Stopwatch.StartNew();
            await read();
            bestMs = Math.Min(bestMs, clock.Elapsed.TotalMilliseconds);
        }

        return bestMs;
    }

    private static async Task FillAsync(Database database)
    {
        await database.MigrateAsync(default);
        foreach (var id in new[] { "busy", "quiet" })
            await new InstallationStore(database).AddAsync(new InstallationSpec { Id = id, Kind = "starbugs" });

        const string Then = "'2026-01-01 00:00:00'", Key = "CAST(1000000000 + n AS TEXT)";
        (string Table, string Columns, string Values)[] tables =
        [
            ("Tasks", "Id Type Title State Progress ParametersJson CreatedAt FinishedAt",
                $"{Key}, 'park', 'Park', 'Succeeded', 1, '[]', {Then}, {Then}"),
            ("Events", "Time Type SubjectId State", $"{Then}, 'task', {Key}, 'succeeded'"),
            ("Calibrations", "Type RobotId Version Time ValuesJson", $"'step', CAST(n % 300 AS TEXT), n / 300, {Then}, '[]'"),
            ("Audit", "Time Who Action Status", $"{Then}, 'administrator', 'POST /', 200"),
            ("AttentionRequests",
                "Id Severity Code Message Advice State Active Count Personal RaisedAt LastRaisedAt OpenedAt Round Version",
                $"{Key}, 'Warning', 'stuck', 'It is stuck.', 'Look.', 'Resolved', FALSE, 1, FALSE, {Then}, {Then}, {Then}, 0, 1"),
        ];
        await using var context = database.Open();
        context.Database.SetCommandTimeout(0);
        foreach (var (table, columns, values) in tables)
        {
            var sql = $"WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {Rows}) "
                + $"INSERT INTO \"{table}\" (\"InstallationId\", \"{columns.Replace(" ", "\", \"")}\") "
                + $"SELECT CASE WHEN n <= 10 THEN 'quiet' ELSE 'busy' END, {values} FROM numbers";
            await context.Database.ExecuteSqlRawAsync(sql);
        }

        // PostgreSQL does this by itself in time.
        if (context.Database.IsNpgsql())
            await context.Database.ExecuteSqlRawAsync("VACUUM ANALYZE");
    }
}
