using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>
/// Shows outside monitors that the server lives and can store. A dead machine or a cut network pages nobody, so it is the silence that
/// makes a monitor call for help.
/// </summary>
internal sealed class Heartbeats(
    PagingState paging, StoreHealth store, DeliveryStore queue, WebhookSender sender, ServerSettings settings, TimeProvider time)
    : BackgroundService
{
    public const double UsualPeriodS = 60;

    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(0.25);

    /// <summary>A beat that was refused is tried again this soon, so that one lost packet wakes nobody.</summary>
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(5);

    /// <summary>For each webhook, its last beat and the pause after that.</summary>
    private readonly Dictionary<string, Task> beats = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(LookPeriod, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (var (id, _) in beats.Where(beat => beat.Value.IsCompleted).ToList())
                beats.Remove(id);

            foreach (var monitor in paging.Recipients.Where(one => one.Webhook.Format == WebhookFormat.Heartbeat))
            {
                if (store.Trouble is null && !beats.ContainsKey(monitor.Webhook.Id))
                    beats[monitor.Webhook.Id] = BeatAsync(monitor, stoppingToken);
            }
        }
    }

    private async Task BeatAsync(Recipient monitor, CancellationToken stopping)
    {
        // It is noticed up to one look late, and a beat should rather be early.
        var period = Task.Delay(TimeSpan.FromSeconds(monitor.Webhook.EveryS ?? UsualPeriodS) - LookPeriod, time, stopping);
        var message = new WebhookMessage("heartbeat", $"Swarmdeck on {settings.NodeName} is alive, and can write to its database.", null);
        var outcome = await sender.SendAsync(new Envelope(monitor, Guid.NewGuid().ToString("N"), message), stopping);

        // Only the last is kept, for people to see.
        var state = outcome.Taken ? DeliveryState.Delivered : DeliveryState.Failed;
        await queue.RecordAsync(new Notice(monitor.Webhook.Id, "heartbeat", 0, message), state, attempts: 1, outcome.Words)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await (outcome.Taken ? period : Task.WhenAny(period, Task.Delay(RetryPeriod, time, stopping)));
    }
}
