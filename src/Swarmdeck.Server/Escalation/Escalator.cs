using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>Does what time does to attention requests: ends shelving, and tells webhooks of those that nobody answers.</summary>
internal sealed partial class Escalator(
    AttentionStore attention, PagingState paging, DeliveryStore queue, MemoryPager fromMemory, WebhookSender sender, TimeProvider time,
    ILogger<Escalator> logger) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Perseverance = TimeSpan.FromDays(1);

    private readonly Dictionary<string, Task> sending = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, time);
        try
        {
            while (await timer.WaitForNextTickAsync(stoppingToken))
                await GuardedAsync(() => LookAsync(stoppingToken).WaitAsync(stoppingToken), stoppingToken);
        }
        finally
        {
            await Task.WhenAll([.. sending.Values]);
        }
    }

    private async Task LookAsync(CancellationToken stopping)
    {
        // The reading comes first, as it may work where writing does not. What went from memory is stored next, so it goes only once.
        await paging.ReloadAsync(CancellationToken.None);
        await fromMemory.RecordAsync();
        await attention.WakeShelvedAsync(CancellationToken.None);
        foreach (var (id, _) in sending.Where(batch => batch.Value.IsCompleted).ToList())
            sending.Remove(id);

        foreach (var recipient in paging.Recipients)
        {
            var webhook = recipient.Webhook;
            if (webhook.Format != WebhookFormat.Heartbeat)
                await queue.EscalateAsync(webhook, CancellationToken.None);
            if (sending.ContainsKey(webhook.Id) || stopping.IsCancellationRequested)
                continue;

            var attempts = await queue.ClaimAsync(webhook.Id, 2 * WebhookSender.Timeout, CancellationToken.None);
            sending[webhook.Id] = Task.WhenAll(
                attempts.Select(one => GuardedAsync(() => DeliverAsync(recipient, one, stopping), stopping)));
        }
    }

    private async Task DeliverAsync(Recipient recipient, Attempt attempt, CancellationToken stopping)
    {
        var message = JsonElement.Parse(attempt.Body).As<WebhookMessage>();
        var outcome = await sender.SendAsync(new Envelope(recipient, attempt.DeliveryId, message), stopping);
        if (outcome.Taken)
            paging.NoteTaken(attempt.DeliveryId);

        var worthRetrying = time.GetUtcNow().UtcDateTime - attempt.FirstDueAt < Perseverance;
        var state = (outcome.Taken, worthRetrying) switch
        {
            (true, _) => DeliveryState.Delivered,
            (false, true) => DeliveryState.Pending,
            (false, false) => DeliveryState.Failed,
        };
        await queue.SettleAsync(attempt, state, outcome.Words, WebhookSender.PauseAfter(attempt.Number)).WaitAsync(stopping);
    }

    /// <summary>All that is to do is in the database, so whatever fails here is found again, and nothing may stop the server.</summary>
    private async Task GuardedAsync(Func<Task> work, CancellationToken stopping)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            if (!stopping.IsCancellationRequested && !Database.IsOutage(error))
                LogFailure(logger, error);
        }
    }

    [LoggerMessage(LogLevel.Error, "Escalation met an error and will try again")]
    private static partial void LogFailure(ILogger logger, Exception error);
}
