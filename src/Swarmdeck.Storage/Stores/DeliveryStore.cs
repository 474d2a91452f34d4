using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>One attempt at a delivery, which this server alone has claimed.</summary>
public sealed record Attempt(string DeliveryId, int Number, DateTime FirstDueAt, string Body);

/// <summary>Something that a webhook is to hear once.</summary>
/// <param name="Subject">The id of a request or of its flood, or a name for anything else.</param>
/// <param name="Round">How often the subject has come up again.</param>
public sealed record Notice(string WebhookId, string Subject, int Round, WebhookMessage Message)
{
    /// <summary>The same on every node, from memory as from the store, so that a receiver can drop what it gets twice.</summary>
    public string DeliveryId => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{WebhookId} {Subject} {Round}")))[..32];
}

/// <summary>Webhook messages from when they fall due until they are taken. Any number of servers may work on it at once.</summary>
public sealed class DeliveryStore(Database database)
{
    private const int MostAtOnce = 20;

    /// <summary>Enough to wake somebody, however many more are open.</summary>
    private const int MostRemembered = 100;

    public Task<Delivery> AddTestAsync(string webhookId) => database.WriteAsync(async context =>
    {
        await WebhookStore.RowAsync(context, webhookId);
        var message = new WebhookMessage("test", "This is a test from Swarmdeck. Nothing needs you.", null);
        return Read(context.Add(Row(new Notice(webhookId, Guid.NewGuid().ToString("N"), 0, message))).Entity);
    });

    /// <summary>Queues a message for each request or flood that has been open too long and of which the webhook has not heard.</summary>
    public async Task EscalateAsync(Webhook webhook, CancellationToken cancellation)
    {
        var openedBy = database.UtcNow.AddSeconds(-webhook.AfterS);
        IQueryable<AttentionRow> Overdue(SwarmdeckContext context) => OpenFor(context, webhook)
            .Where(row => row.OpenedAt <= openedBy)
            .Where(row => !context.Deliveries.Any(sent =>
                sent.WebhookId == webhook.Id && sent.Subject == (row.FloodId ?? row.Id) && sent.Round == row.Round));

        if (!await database.ReadAsync(context => Overdue(context).AnyAsync(cancellation)))
            return;
        try
        {
            await database.WriteAsync(async context =>
            {
                var rows = await Overdue(context).OrderBy(row => row.Number).Take(MostAtOnce).ToListAsync(cancellation);
                foreach (var (row, notice) in await NoticesAsync(context, webhook, rows, cancellation))
                {
                    context.Add(Row(notice));
                    var host = Uri.TryCreate(webhook.Url, UriKind.Absolute, out var url) ? url.Host : null;
                    new AttentionLedger(context, database.UtcNow).Note(row, "escalated", null, host);
                }
            });
        }
        catch (DbUpdateException error) when (!Database.IsOutage(error))
        {
            // Another server queued it, or somebody changed the request or the webhook. The next look sees what is left.
        }
    }

    /// <summary>What a webhook has yet to take of the open requests, due or not: what must go from memory if the store fails.</summary>
    public Task<List<Notice>> UntoldAsync(Webhook webhook, CancellationToken cancellation) => database.ReadAsync(async context =>
    {
        var rows = await OpenFor(context, webhook)
            .Where(row => !context.Deliveries.Any(sent => sent.WebhookId == webhook.Id && sent.Subject == (row.FloodId ?? row.Id)
                && sent.Round == row.Round && sent.State != DeliveryState.Pending))
            .OrderBy(row => row.Number)
            .Take(MostRemembered)
            .ToListAsync(cancellation);
        return (await NoticesAsync(context, webhook, rows, cancellation)).ConvertAll(pair => pair.Notice);
    });

    /// <summary>Stores what came of a message that went from memory, in place of any earlier delivery of it.</summary>
    public Task RecordAsync(Notice notice, DeliveryState state, int attempts, string outcome) => database.WriteAsync(async context =>
    {
        if (!await context.Webhooks.AnyAsync(row => row.Id == notice.WebhookId))
            return;

        await context.Deliveries
            .Where(row => row.WebhookId == notice.WebhookId && row.Subject == notice.Subject && row.Round == notice.Round)
            .ExecuteDeleteAsync();
        var made = context.Add(Row(notice)).Entity;
        made.State = state;
        made.Attempts = attempts;
        made.Outcome = outcome;
    });

    /// <summary>How many messages an address has refused, and that are still being tried.</summary>
    public Task<int> CountFailingAsync(string webhookId, CancellationToken cancellation) => database.ReadAsync(context => context.Deliveries
        .CountAsync(row => row.WebhookId == webhookId && row.State == DeliveryState.Pending && row.Outcome != null, cancellation));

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
                .OrderBy(row => row.DueAt)
                .Take(MostAtOnce)
                .ToListAsync(cancellation);

            foreach (var row in due)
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
                    claimed.Add(new Attempt(row.Id, attempt, row.CreatedAt, row.Body));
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

    public static WebhookMessage MessageOf(AttentionRequest request)
    {
        var heading = $"{request.Severity} on {request.InstallationId}, unanswered since {request.OpenedAt:HH:mm} UTC";
        var others = request.FloodSize > 1 ? $" There are {request.FloodSize} like it." : "";
        var repeats = request.Count > 1 ? $" It has come up {request.Count} times." : "";
        return new WebhookMessage("attention.unanswered", $"{heading}: {request.Message} {request.Advice}{others}{repeats}", request)
        {
            Severity = request.Severity,
        };
    }

    internal static Delivery Read(DeliveryRow row) => new(row.Id, row.RequestId, row.State, row.Attempts, row.CreatedAt, row.Outcome);

    private static IQueryable<AttentionRow> OpenFor(SwarmdeckContext context, Webhook webhook)
    {
        var severities = Enum.GetValues<Severity>().Where(severity => severity >= webhook.LeastSeverity).ToList();
        return context.Attention
            .Where(row => row.State == AttentionState.Open && severities.Contains(row.Severity))
            .Where(row => webhook.InstallationId == null || row.InstallationId == webhook.InstallationId);
    }

    /// <summary>One for each request or flood.</summary>
    private static async Task<List<(AttentionRow Row, Notice Notice)>> NoticesAsync(
        SwarmdeckContext context, Webhook webhook, List<AttentionRow> rows, CancellationToken cancellation)
    {
        var firsts = rows.DistinctBy(row => (row.FloodId ?? row.Id, row.Round)).ToList();
        var requests = await AttentionStore.WithFloodSizesAsync(context, firsts.ConvertAll(AttentionLedger.Read), cancellation);
        return firsts.Zip(requests, (row, request) => (row, new Notice(webhook.Id, row.FloodId ?? row.Id, row.Round, MessageOf(request))))
            .ToList();
    }

    private DeliveryRow Row(Notice notice) => new()
    {
        Id = notice.DeliveryId,
        WebhookId = notice.WebhookId,
        Subject = notice.Subject,
        Round = notice.Round,
        RequestId = notice.Message.Request is { Id: not "" } request ? request.Id : null,
        Body = JsonColumn.Write(notice.Message),
        CreatedAt = database.UtcNow,
        DueAt = database.UtcNow,
    };
}
