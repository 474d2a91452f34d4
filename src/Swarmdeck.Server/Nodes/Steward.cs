using Swarmdeck.Server.Control;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Nodes;

/// <summary>From the server's start to its end, sees to it that every stored installation is controlled, and by one node only.</summary>
internal sealed partial class Steward(
    Installations installations, Presence presence, Rounds rounds, INodes nodes, HostServices services, TimeProvider time,
    ILogger<Steward> logger) : IHostedLifecycleService, IDisposable
{
    /// <summary>Without Redis a node cannot join, but it can still answer and control.</summary>
    private static readonly TimeSpan LongestJoin = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource stopping = new();
    private readonly Dictionary<string, Task> underWay = [];
    private readonly HashSet<string> failed = [];
    private Task beating = Task.CompletedTask;
    private Task running = Task.CompletedTask;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Every stored installation is held before the port opens, so none is ever unknown. They are built side by side after.
        if (!services.Clustered)
        {
            foreach (var id in presence.Census.Holders.Keys)
                await TryAsync(id, () => installations.AdoptAsync(id));
        }

        var token = stopping.Token;
        beating = Task.Run(() => rounds.RunAsync(token), token);
        running = Task.WhenAll(Task.Run(() => nodes.RunAsync(token), token), WatchAsync(token));
    }

    /// <summary>Comes after the web server's own start.</summary>
    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        services.Listening.SetResult();
        await nodes.Joined.WaitAsync(LongestJoin, time, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Comes before the web server's own stop, so that robots never wait for a slow client. The leases last until they are still.
    /// </summary>
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        await installations.CloseAsync();
        await stopping.CancelAsync();
        await beating.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await presence.LeaveAsync();
    }

    public async Task StopAsync(CancellationToken cancellationToken) =>
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => stopping.Dispose();

    private async Task WatchAsync(CancellationToken token)
    {
        while (true)
        {
            await rounds.Ended.Next.WaitAsync(token);
            foreach (var (id, _) in underWay.Where(work => work.Value.IsCompleted).ToList())
                underWay.Remove(id);

            foreach (var host in installations.AllHeld)
                host.NoteNodes(presence.Census.Nodes.Select(node => node.Name));
            foreach (var host in installations.AllHeld.Where(host => !presence.Renews(host.Id, host.Room.Lease)))
                Begin(host.Id, () => installations.DropAsync(host));
            foreach (var (id, holder) in presence.Census.Holders.Where(_ => presence.Outage is null))
            {
                if ((holder is null || holder == presence.Self.Id) && installations.FindHeld(id) is null)
                    Begin(id, () => nodes.PlaceAsync(id));
            }
        }
    }

    private void Begin(string installationId, Func<Task> work)
    {
        if (!underWay.ContainsKey(installationId))
        {
            underWay[installationId] =
                Task.Run(async () => await Task.Delay(await TryAsync(installationId, work) ? TimeSpan.Zero : RetryPeriod, time));
        }
    }

    /// <summary>One installation that cannot start must not keep the others from starting, nor fill the log.</summary>
    private async Task<bool> TryAsync(string installationId, Func<Task> work)
    {
        try
        {
            await work();
            return true;
        }
        catch (Exception error)
        {
            lock (failed)
            {
                if (!Database.IsOutage(error) && failed.Add(installationId))
                    LogUnusable(logger, error, installationId);
            }

            return false;
        }
    }

    [LoggerMessage(LogLevel.Error, "Installation {InstallationId} cannot be started; it stays stored as it is, and is tried again")]
    private static partial void LogUnusable(ILogger logger, Exception error, string installationId);
}
