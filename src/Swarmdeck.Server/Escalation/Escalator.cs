using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>Does what time does to attention requests: ends shelving, and tells webhooks of those that nobody answers.</summary>
internal sealed partial class Escalator(
    AttentionStore attention, WebhookStore webhooks, DeliveryStore queue, WebhookSender sender, TimeProvider time,
    ILogger<Escalator> logger)
    : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Task> sending = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, time);
        try
        {
            while (await timer.WaitForNextTickAsync(stoppingToken))
                await GuardedAsync(() => LookAsync(stoppingToken), stoppingToken);
        }
        finally
        {
            await Task.WhenAll(sending.Values);
        }
    }

    private async Task LookAsync(CancellationToken stopping)
    {
        await attention.WakeShelvedAsync(stopping);
        foreach (var (id, _) in sending.Where(batch => batch.Value.IsCompleted).ToList())
            sending.Remove(id);

        foreach (var webhook in await webhooks.AllAsync(stopping))
        {
            await queue.EscalateAsync(webhook, stopping);
            if (sending.ContainsKey(webhook.Id))
                continue;
            var attempts = await queue.ClaimAsync(webhook.Id, 2 * WebhookSender.Timeout, stopping);
            sending[webhook.Id] =
                Task.WhenAll(attempts.Select(attempt => GuardedAsync(() => sender.SendAsync(attempt, stopping), stopping)));
        }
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
