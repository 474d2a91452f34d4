using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs;
using Swarmdeck.Starbugs.Tests.Control;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Recording;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class RecorderBenchmark : IBenchmark
{
    private const double HourS = 3600;
    private static readonly DateTime Start = new(2027, 3, 1, 3, 0, 0, DateTimeKind.Utc);

    public string Name => "recorder";

    public string Summary => "The size of a simulated hour of 309 bugs at 4 frames a second on SQLite, and the time of a seek in it.";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Hour | Fields | Frames | Pieces, MB | Database, MB | Seek, ms (median, worst of 200) |\n| --- | --- | --- | --- | --- | --- |");
        await MeasureAsync("Observing, 15 minutes a field", exposureS: 900);
        await MeasureAsync("Moving without a pause", exposureS: 0);
    }

    private static async Task MeasureAsync(string title, double exposureS)
    {
        var spec = new InstallationSpec { Id = "plate", Kind = "starbugs", Preset = "taipan-309" };
        var (pieces, fields, frames) = await RecordAsync(spec, exposureS);

        using var folder = new ScratchFolder();
        using var database = new Database(DatabaseAddress.Sqlite(folder.PathOf("hour.db")), TimeProvider.System);
        await database.MigrateAsync(default);
        await new InstallationStore(database).AddAsync(spec);
        await using (var outbox = new Outbox(spec.Id, database, NullLogger.Instance))
            await Task.WhenAll(pieces.Select(outbox.WriteAsync));

        var store = new RecordingStore(database);
        var source = new RecordingSource(spec.Id);
        var random = new Random(1);
        var seeksMs = new List<double>();
        for (var seek = -1; seek < 200; seek++)
        {
            var began = Stopwatch.GetTimestamp();
            var clip = await store.FindClipAsync(source, Start.AddSeconds(HourS * random.NextDouble()), default);
            JsonSerializer.SerializeToUtf8Bytes(
                new { clip, scene = await store.FindSceneAsync(source, clip.SceneAt, default) }, WireJson.Options);
            if (seek >= 0)
                seeksMs.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        Console.WriteLine($"| {title} | {fields} | {frames} | {pieces.Sum(piece => piece.Content.Length) / 1e6:0.0} " +
            $"| {new FileInfo(folder.PathOf("hour.db")).Length / 1e6:0.0} | {seeksMs.Order().ElementAt(100):0.0}, {seeksMs.Max():0.0} |");
    }

    /// <summary>Runs the real controller unpaced, and stamps each frame with the robots' time.</summary>
    private static async Task<(List<Piece> Pieces, int Fields, int Frames)> RecordAsync(InstallationSpec spec, double exposureS)
    {
        await using var rig = new Rig(spec);
        var pieces = new List<Piece>();
        var frames = 0;
        var fields = 0;
        var restUntil = 0;
        var rested = new TaskCompletionSource();
        var cutter = new ClipCutter(rig.Room.Commands, pieces.Add);
        rig.BeforeReading = () =>
        {
            var (scene, frame) = rig.Room.View.Newest;
            if (frames < 4 * HourS)
                cutter.Add(new Sight(scene, frame with { Time = Start.AddSeconds(frames++ / 4.0) }));

            // At rest an unpaced loop waits for the wall clock, unless it is woken.
            if (frames < Math.Min(restUntil, 4 * HourS))
                rig.Room.Changed.Raise();
            else
                rested.TrySetResult();
        };

        while (frames < 4 * HourS)
        {
            await rig.ConfigureAsync(
                GeneratedSky.Field($"{++fields}", $"{fields}", 150, -30, new StarbugInstrument(spec).Spec, 1200, 60, fields));
            restUntil = frames + (int)(4 * exposureS);
            rested = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            await rested.Task;
        }

        return (pieces, fields, frames);
    }
}
