using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Nodes;

namespace Swarmdeck.Server.SignIn;

/// <summary>Keeps every node's roster of <see cref="Callers"/> true.</summary>
internal sealed class AccessNews(Callers callers, INodes nodes, ServerSettings settings, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromSeconds(2);

    /// <summary>A roster of thousands is read less often, so that it takes at most this small a share of the time.</summary>
    private const double PausePerWork = 30;

    private static readonly TimeSpan LongestPeriod = TimeSpan.FromSeconds(20);

    /// <summary>Makes a stored change of access count on every node that answers, even if the database fails right after.</summary>
    public Task SpreadAsync() => Task.WhenAll(callers.ReloadAsync(), nodes.ReloadOthersAccessAsync());

    /// <summary>For the news that a node missed. A single node makes every change itself.</summary>
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (settings.Cluster is not null)
        {
            var began = time.GetTimestamp();
            await callers.ReloadAsync()
                .WaitAsync(LongestPeriod, time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var pauseS = Math.Clamp(
                PausePerWork * time.GetElapsedTime(began).TotalSeconds, ShortestPeriod.TotalSeconds, LongestPeriod.TotalSeconds);
            await Task.Delay(TimeSpan.FromSeconds(pauseS), time, stoppingToken);
        }
    }
}
