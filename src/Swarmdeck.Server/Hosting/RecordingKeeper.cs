using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Hosting;

/// <summary>Measures the recordings, and deletes the oldest of them past <c>--recordings-gb</c>.</summary>
internal sealed partial class RecordingKeeper(
    Database database, ServerSettings settings, TimeProvider time, ILogger<RecordingKeeper> logger)
    : BackgroundService
{
    /// <summary>Measuring reads every row, so a large store is measured less often.</summary>
    private const double PausePerWork = 200;

    private const double ShortestPauseS = 15;
    private const double LongestPauseS = 600;

    /// <summary>Null until they have been measured.</summary>
    public long? Bytes { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var workS = 0.0; ;)
        {
            await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(PausePerWork * workS, ShortestPauseS, LongestPauseS)), time, stoppingToken);
            var began = time.GetTimestamp();
            try
            {
                var (kept, deleted) = await new RecordingCap(database).TrimAsync(
                    (long)(settings.MostRecordingsGb * (1L << 30)), stoppingToken);
                // The first look also compiles the queries, which says nothing of the store's size.
                workS = Bytes is null ? 0 : time.GetElapsedTime(began).TotalSeconds;
                Bytes = kept;
                if (deleted > 0)
                    LogTrimmed(logger, deleted, settings.MostRecordingsGb);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(logger, error.GetBaseException().Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Deleted the oldest {Bytes} bytes of recordings, to keep within {MostGb} GB")]
    private static partial void LogTrimmed(ILogger logger, long bytes, double mostGb);

    [LoggerMessage(LogLevel.Warning, "The recordings could not be measured or trimmed this time: {Cause}")]
    private static partial void LogFailure(ILogger logger, string cause);
}
