using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>The addresses that unanswered requests escalate to.</summary>
public sealed class WebhookStore(Database database)
{
    private const int MostWebhooks = 20;

    public Task<List<Webhook>> AllAsync(CancellationToken cancellation) => database.ReadAsync(context => context.Webhooks
        .OrderBy(row => row.Number)
        .Select(row => new Webhook(row.Id, row.Url, row.AfterS, row.LeastSeverity, row.InstallationId))
        .ToListAsync(cancellation));

    public Task AddAsync(Webhook webhook, string secret) => database.WriteAsync(async context =>
    {
        if (await context.Webhooks.CountAsync() >= MostWebhooks)
            throw new ConflictException($"There are {MostWebhooks} webhooks, which is the limit.");
        context.Add(new WebhookRow
        {
            Id = webhook.Id,
            Url = webhook.Url,
            Secret = secret,
            AfterS = webhook.AfterS,
            LeastSeverity = webhook.LeastSeverity,
            InstallationId = webhook.InstallationId,
        });
    });

    public Task RemoveAsync(string id) => database.WriteAsync(async context => context.Remove(await RowAsync(context, id)));

    public Task<Page<Delivery>> DeliveriesAsync(string id, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            await RowAsync(context, id);
            return await context.Deliveries.Where(row => row.WebhookId == id).NewestFirstAsync(page, DeliveryStore.Read, cancellation);
        });

    internal static async Task<WebhookRow> RowAsync(SwarmdeckContext context, string id) =>
        await context.Webhooks.SingleOrDefaultAsync(row => row.Id == id) ?? throw new NotFoundException("webhook", id);
}
