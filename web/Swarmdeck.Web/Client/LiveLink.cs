using Microsoft.AspNetCore.SignalR.Client;
using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>The connection to the hub, which it keeps making again for as long as the page is open.</summary>
public sealed class LiveLink(HttpClient http) : IAsyncDisposable
{
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1.5);

    /// <summary>The server pings every two seconds, so one that is silent for this long has frozen, and a proxy may know another.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(8);

    private readonly HubConnection hub = new HubConnectionBuilder()
        .WithUrl(new Uri(http.BaseAddress!, "hubs/live"))
        .AddMessagePackProtocol()
        .WithServerTimeout(LongestSilence)
        .Build();

    private Task? running;
    private bool disposed;

    /// <summary>Raised for each stored change; with null when the link is lost or made, after which anything may have changed.</summary>
    public event Action<LiveEvent?>? Changed;

    public bool Connected { get; private set; }

    /// <summary>Since when the link has been down; null while it is up, or before the first try has failed.</summary>
    public DateTime? LostAt { get; private set; }

    public void Start() => running ??= RunAsync();

    /// <summary>The newest frame after the one named; null if the link or the installation is gone.</summary>
    public async Task<Frame?> NextFrameAsync(string installationId, long seenSequence, CancellationToken cancellation)
    {
        try
        {
            return Connected ? await hub.InvokeAsync<Frame>("NextFrame", installationId, seenSequence, cancellation) : null;
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    public ValueTask DisposeAsync()
    {
        disposed = true;
        return hub.DisposeAsync();
    }

    private async Task RunAsync()
    {
        while (true)
        {
            // However the link fails, the remedy is the same.
            await ListenAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (disposed)
                return;
            Connected = false;
            LostAt ??= DateTime.UtcNow;
            Changed?.Invoke(null);
            await hub.StopAsync();
            await Task.Delay(RetryPeriod);
        }
    }

    private async Task ListenAsync()
    {
        using var patience = new CancellationTokenSource(2 * LongestSilence);
        await hub.StartAsync(patience.Token);
        var events = await hub.StreamAsChannelAsync<LiveEvent>("Events", null);
        Connected = true;
        LostAt = null;
        Changed?.Invoke(null);
        await foreach (var change in events.ReadAllAsync())
            Changed?.Invoke(change);
    }
}
