using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Hosting;

/// <summary>Deletes history that is past its retention: at the start, and then each hour.</summary>
internal sealed partial class Housekeeper(Database database, ServerSettings settings, TimeProvider time, ILogger<Housekeeper> logger)
    : BackgroundService
{
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestPeriod = TimeSpan.FromHours(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A short retention is also looked after more often, and the first look leaves the start-up in peace.
        var kept = TimeSpan.FromDays(settings.RetentionDays);
        var period = new[] { LongestPeriod, kept / 4 }.Min();
        for (var pause = new[] { Settling, period }.Min(); ; pause = period)
        {
            await Task.Delay(pause, time, stoppingToken);
            try
            {
                if (await new Retention(database).PruneAsync((time.GetUtcNow() - kept).UtcDateTime, stoppingToken) is > 0 and var rows)
                    LogPruned(logger, rows, settings.RetentionDays);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(logger, error.GetBaseException().Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Deleted {Rows} rows of history older than {Days} days")]
    private static partial void LogPruned(ILogger logger, long rows, double days);

    [LoggerMessage(LogLevel.Warning, "Old history could not be deleted this time: {Cause}")]
    private static partial void LogFailure(ILogger logger, string cause);
}
