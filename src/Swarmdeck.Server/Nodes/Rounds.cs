using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Nodes;

/// <summary>Makes this node's <see cref="Presence"/> felt again and again, and lets others wait for a fresh census.</summary>
internal sealed partial class Rounds(
    Presence presence, ServerSettings settings, TimeProvider time, IHostApplicationLifetime lifetime, ILogger<Rounds> logger)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(25);

    /// <summary>Often enough to renew a cluster's leases, or else to find within 3 s that PostgreSQL has frozen.</summary>
    private readonly TimeSpan period = TimeSpan.FromSeconds(settings switch
    {
        { Cluster: not null } => 0.4,
        { Database: not null } => 0.6,
        _ => 1.5,
    });

    private readonly Signal wanted = new();
    private TaskCompletionSource coming = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Raised after each round, whether or not the database answered.</summary>
    public Signal Ended { get; } = new();

    /// <summary>Waits for a round that begins after this call.</summary>
    public Task RecountAsync(CancellationToken cancellation)
    {
        var round = Volatile.Read(ref coming).Task;
        wanted.Raise();
        return round.WaitAsync(cancellation);
    }

    public async Task RunAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var hurry = wanted.Next;
            var round = Interlocked.Exchange(ref coming, new(TaskCreationOptions.RunContinuationsAsynchronously));
            await GuardedRoundAsync(stopping);
            round.SetResult();
            Ended.Raise();
            await Task.Delay(ShortestPause, time, CancellationToken.None);
            await hurry.WaitAsync(period, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        coming.SetResult();
    }

    private async Task GuardedRoundAsync(CancellationToken stopping)
    {
        try
        {
            await presence.RoundAsync(stopping);
        }
        catch (InputException rival)
        {
            LogRival(logger, rival.Message);
            lifetime.StopApplication();
        }
        catch (Exception error)
        {
            if (!stopping.IsCancellationRequested)
                LogFailure(logger, error);
        }
    }

    [LoggerMessage(LogLevel.Critical, "Stopping, because another server has taken this one's place: {Cause}")]
    private static partial void LogRival(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "Renewing this node's leases met an error, and will be tried again")]
    private static partial void LogFailure(ILogger logger, Exception error);
}
