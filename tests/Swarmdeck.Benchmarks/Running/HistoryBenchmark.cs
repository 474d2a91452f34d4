using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Storage.Telemetry;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

internal sealed class HistoryBenchmark : IBenchmark
{
    private const string Installation = "plate";
    private const int StepS = TelemetryStore.FinestStepS;
    private const int SamplesPerRow = 5;

    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    public string Name => "history";

    public string Summary => "[FOLDER]: a week of telemetry, and the time to answer one channel. A folder gets the store, to be served.";

    public async Task RunAsync(string[] arguments)
    {
        using var server = await RunningServer.HostAsync(prepare: FillAsync);
        var path = $"installations/{Installation}/telemetry/vacuumKpa?points=600&from={DateTime.UtcNow - Week:O}";
        for (var run = 1; run <= 5; run++)
        {
            var began = Stopwatch.GetTimestamp();
            var series = await server.GetAsync<TelemetrySeries>(path);
            Console.WriteLine($"Request {run}: {series.Points.Count} points in {Stopwatch.GetElapsedTime(began).TotalMilliseconds:0} ms");
        }

        if (arguments is [var folder])
            await FillAsync(Directory.CreateDirectory(folder).FullName);
    }

    /// <summary>In rows as the recorder writes them. Those that will be thinned are written by the hour, which is quicker.</summary>
    private static async Task FillAsync(string folder)
    {
        using var database = new Database(DatabaseAddress.Sqlite(Path.Combine(folder, "swarmdeck.db")), TimeProvider.System);
        await database.MigrateAsync(default);
        await new InstallationStore(database).AddAsync(new InstallationSpec { Id = Installation, Kind = "starbugs" });

        var store = new TelemetryStore(database);
        var channels = Server.KnownKinds.Named("starbugs").AllGauges().Select(gauge => gauge.Channel.Name).ToList();
        var random = new Random(1);
        var now = TelemetryStore.StepOf(DateTime.UtcNow, 3600);
        for (var hour = now - Week; hour < now; hour = hour.AddHours(1))
        {
            var steps = Enumerable.Range(0, 3600 / StepS).Select(step => hour.AddSeconds(step * StepS));
            foreach (var row in steps.Chunk(now - hour > TimeSpan.FromHours(13) ? 3600 : SamplesPerRow))
                await store.AddAsync(Installation, [.. row.SelectMany(time => channels.Select(channel => SampleOf(channel, time)))]);
        }

        await store.ThinAsync(Installation, default);

        Sample SampleOf(string channel, DateTime time) =>
            new(channel, time, StepS, Tally.Of(60 + Math.Sin(time.TimeOfDay.TotalHours) + random.NextDouble()));
    }
}
