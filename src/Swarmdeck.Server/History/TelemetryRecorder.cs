using Swarmdeck.Core.Control;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Storage.Telemetry;

namespace Swarmdeck.Server.History;

/// <summary>Samples an installation's telemetry beside its loop, and stores it. Sampling never waits for the store.</summary>
internal sealed partial class TelemetryRecorder(ControlRoom room, IReadOnlyList<Gauge> gauges, TelemetryStore store)
{
    /// <summary>One row for each ten seconds, which is then how far a plot lags.</summary>
    private const int SamplesPerRow = 5;

    /// <summary>While the database is away, this much waits for it; what is older is dropped.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    private static readonly TimeSpan ThinningPeriod = TimeSpan.FromHours(1);

    private readonly List<Sample> waiting = [];
    private DateTime thinnedAt;

    public async Task RunAsync(CancellationToken closing)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(TelemetryStore.FinestStepS), room.Clock.Wall);
        var storing = Task.FromResult<List<Sample>>([]);
        for (var count = 1; await timer.WaitForNextTickAsync(closing); count++)
        {
            var now = TelemetryStore.StepOf(room.Clock.UtcNow, TelemetryStore.FinestStepS);
            foreach (var (channel, tally) in room.Readings.Sample(room, gauges))
                waiting.Add(new Sample(channel, now, TelemetryStore.FinestStepS, tally));
            if (count % SamplesPerRow != 0)
                continue;

            if (storing.IsCompleted)
                waiting.InsertRange(0, await storing);
            waiting.RemoveAll(sample => now - sample.Time > LongestWait);
            if (!storing.IsCompleted)
                continue;

            List<Sample> row = [.. waiting];
            waiting.Clear();
            storing = Task.Run(() => StoreAsync(row, closing), CancellationToken.None);
        }
    }

    /// <summary>Gives back what could not be stored.</summary>
    private async Task<List<Sample>> StoreAsync(List<Sample> samples, CancellationToken closing)
    {
        try
        {
            await store.AddAsync(room.Spec.Id, samples);
            samples = [];
            if (room.Clock.UtcNow - thinnedAt > ThinningPeriod)
            {
                thinnedAt = room.Clock.UtcNow;
                await store.ThinAsync(room.Spec.Id, closing);
            }
        }
        catch (Exception error)
        {
            LogUnstored(room.Log, error.GetBaseException().Message);
        }

        return samples;
    }

    /// <summary>The outbox says loudly enough that the database is away.</summary>
    [LoggerMessage(LogLevel.Debug, "Telemetry could not be stored this time: {Cause}")]
    private static partial void LogUnstored(ILogger logger, string cause);
}
