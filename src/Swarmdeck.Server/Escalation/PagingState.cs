using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>All that paging and its metrics need of the store, as it was last read, so that they can go on without it.</summary>
internal sealed class PagingState(WebhookStore webhooks, DeliveryStore queue, AttentionStore attention, Presence presence)
{
    private readonly Lock gate = new();

    /// <summary>Deliveries that were taken, and that the last reading still had as untold.</summary>
    private readonly ConcurrentDictionary<string, bool> taken = new();
    private List<Notice> lastUntold = [];
    private long readings;
    private long newestReading;
    private List<OpenRequests> open = [];
    private long countedAtEvent = -1;

    public IReadOnlyList<Recipient> Recipients { get; private set; } = [];

    /// <summary>The recipients but for the heartbeats.</summary>
    public IEnumerable<Recipient> Pagers => Recipients.Where(one => one.Webhook.Format != WebhookFormat.Heartbeat);

    /// <summary>What the pagers have yet to take of the open requests.</summary>
    public IEnumerable<Notice> Untold => lastUntold.Where(notice => !taken.ContainsKey(notice.DeliveryId));

    public int FailingDeliveries { get; private set; }

    public int OpenOf(string installationId, Severity severity) =>
        open.Find(count => count.InstallationId == installationId && count.Severity == severity)?.Count ?? 0;

    /// <summary>The store may fail before it has been told, or been read again.</summary>
    public void NoteTaken(string deliveryId) => taken[deliveryId] = true;

    public async Task ReloadAsync(CancellationToken cancellation)
    {
        var reading = Interlocked.Increment(ref readings);
        var read = await webhooks.AllAsync(cancellation);
        lock (gate)
        {
            // A slow reading must not take back a webhook that a later one has found.
            if (reading > newestReading)
            {
                newestReading = reading;
                Recipients = read.ConvertAll(WithKnownSecrets);
            }
        }

        var untold = new List<Notice>();
        var failing = 0;
        foreach (var (webhook, _, _) in Pagers)
        {
            untold.AddRange(await queue.UntoldAsync(webhook, cancellation));
            failing += await queue.CountFailingAsync(webhook.Id, cancellation);
        }

        lastUntold = untold;
        FailingDeliveries = failing;
        foreach (var deliveryId in taken.Keys.Except(untold.Select(notice => notice.DeliveryId)))
            taken.TryRemove(deliveryId, out _);

        // Every change of a request leaves an event.
        if (presence.Census.LastEvent is var lastEvent && lastEvent != countedAtEvent)
        {
            open = await attention.CountOpenAsync(cancellation);
            countedAtEvent = lastEvent;
        }
    }

    /// <summary>A node that started before the others were given a key goes on with the secrets that it has.</summary>
    private Recipient WithKnownSecrets(Recipient read) =>
        read.SigningSecret is null ? Recipients.FirstOrDefault(known => known.Webhook.Id == read.Webhook.Id) ?? read : read;
}
