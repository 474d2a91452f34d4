using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>One attempt at a delivery, which this server alone has claimed.</summary>
public sealed record Attempt(string DeliveryId, int Number, DateTime FirstDueAt, string Url, string Secret, string Body);

/// <summary>Webhook messages from when they fall due until they are taken. Any number of servers may work on it at once.</summary>
public sealed class DeliveryStore(Database database)
{
    private const int MostAtOnce = 20;

    public Task<Delivery> AddTestAsync(string webhookId) => database.WriteAsync(async context =>
    {
        await WebhookStore.RowAsync(context, webhookId);
        var message = new WebhookMessage("test", "This is a test from Swarmdeck. Nothing needs you.", null);
        return Read(context.Add(Row(webhookId, Guid.NewGuid().ToString("N"), 0, message)).Entity);
    });

    /// <summary>Queues a message for each request or flood that has been open too long and of which the webhook has not heard.</summary>
    public async Task EscalateAsync(Webhook webhook, CancellationToken cancellation)
    {
        var openedBy = database.UtcNow.AddSeconds(-webhook.AfterS);
        var severities = Enum.GetValues<Severity>().Where(severity => severity >= webhook.LeastSeverity).ToList();
        IQueryable<AttentionRow> Overdue(SwarmdeckContext context) => context.Attention
            .Where(row => row.State == AttentionState.Open && row.OpenedAt <= openedBy && severities.Contains(row.Severity))
            .Where(row => webhook.InstallationId == null || row.InstallationId == webhook.InstallationId)
            .Where(row => !context.Deliveries.Any(sent =>
                sent.WebhookId == webhook.Id && sent.Subject == (row.FloodId ?? row.Id) && sent.Round == row.Round));

        if (!await database.ReadAsync(context => Overdue(context).AnyAsync(cancellation)))
            return;
        try
        {
            await database.WriteAsync(async context =>
            {
                var rows = await Overdue(context).OrderBy(row => row.Number).Take(MostAtOnce).ToListAsync(cancellation);
                foreach (var row in rows.DistinctBy(row => (row.FloodId ?? row.Id, row.Round)))
                {
                    var request = (await AttentionStore.WithFloodSizesAsync(context, [AttentionLedger.Read(row)], cancellation))[0];
                    context.Add(Row(webhook.Id, row.FloodId ?? row.Id, row.Round, MessageOf(request)));
                    new AttentionLedger(context, database.UtcNow).Note(row, "escalated", null, new Uri(webhook.Url).Host);
                }
            });
        }
        catch (DbUpdateException error) when (!Database.IsOutage(error))
        {
            // Another server queued it, or somebody changed the request or the webhook. The next look sees what is left.
        }
    }

    /// <summary>Claims attempts that are due. If this server then dies, they fall due again after <paramref name="lease"/>.</summary>
    /// <remarks>Each webhook has its own share, so that an address that hangs delays no other.</remarks>
    public Task<List<Attempt>> ClaimAsync(string webhookId, TimeSpan lease, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var now = database.UtcNow;
            var leasedUntil = database.UtcNow + lease;
            var claimed = new List<Attempt>();
            var due = await context.Deliveries
                .Where(row => row.WebhookId == webhookId && row.State == DeliveryState.Pending && row.DueAt <= now)
                .Join(context.Webhooks, row => row.WebhookId, webhook => webhook.Id, (row, webhook) => new { Row = row, Webhook = webhook })
                .OrderBy(pair => pair.Row.DueAt).Take(MostAtOnce).ToListAsync(cancellation);
            foreach (var (row, webhook) in due.Select(pair => (pair.Row, pair.Webhook)))
            {
                var same = context.Deliveries.Where(other => other.Id == row.Id && other.Attempts == row.Attempts);
                var unanswered = row.RequestId is null || await context.Attention.AnyAsync(request =>
                    request.State == AttentionState.Open && (request.Id == row.Subject || request.FloodId == row.Subject), cancellation);
                if (!unanswered)
                {
                    await same.ExecuteUpdateAsync(set => set.SetProperty(other => other.State, DeliveryState.Overtaken), cancellation);
                    continue;
                }

                // Of two servers that claim the same attempt, only one finds its count unchanged.
                var attempt = row.Attempts + 1;
                var taken = await same.ExecuteUpdateAsync(
                    set => set.SetProperty(other => other.Attempts, attempt).SetProperty(other => other.DueAt, leasedUntil), cancellation);
                if (taken == 1)
                    claimed.Add(new Attempt(row.Id, attempt, row.CreatedAt, webhook.Url, webhook.Secret, row.Body));
            }

            return claimed;
        });

    /// <param name="retryAfter">Counts only where the state is still pending.</param>
    public Task SettleAsync(Attempt attempt, DeliveryState state, string outcome, TimeSpan retryAfter) =>
        database.WriteAsync(async context =>
        {
            var claimed = context.Deliveries.Where(row => row.Id == attempt.DeliveryId && row.Attempts == attempt.Number);
            if (await claimed.SingleOrDefaultAsync() is { } row)
            {
                row.State = state;
                row.Outcome = outcome;
                row.DueAt = database.UtcNow + retryAfter;
            }
        });

    internal static Delivery Read(DeliveryRow row) => new(row.Id, row.RequestId, row.State, row.Attempts, row.CreatedAt, row.Outcome);

    private static WebhookMessage MessageOf(AttentionRequest request) => new(
        "attention.unanswered",
        $"{request.Severity} on {request.InstallationId}, unanswered since {request.OpenedAt:HH:mm} UTC: {request.Message} {request.Advice}"
            + (request.FloodSize > 1 ? $" There are {request.FloodSize} like it." : ""),
        request);

    private DeliveryRow Row(string webhookId, string subject, int round, WebhookMessage message) => new()
    {
        Id = Guid.NewGuid().ToString("N"),
        WebhookId = webhookId,
        Subject = subject,
        Round = round,
        RequestId = message.Request?.Id,
        Body = JsonColumn.Write(message),
        CreatedAt = database.UtcNow,
        DueAt = database.UtcNow,
    };
}
