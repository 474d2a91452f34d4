using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Sealing;

namespace Swarmdeck.Storage.Stores;

/// <summary>A webhook with its secrets. Those that the server has no key for are null, or for the address empty.</summary>
public sealed record Recipient(Webhook Webhook, string? SigningSecret, string? Password = null);

/// <summary>The addresses that unanswered requests escalate to.</summary>
public sealed class WebhookStore(Database database, Vault vault)
{
    private const int MostWebhooks = 20;

    public Task<List<Recipient>> AllAsync(CancellationToken cancellation) => database.ReadAsync(async context =>
        (await context.Webhooks.OrderBy(row => row.Number).ToListAsync(cancellation)).ConvertAll(Read));

    public Task AddAsync(Webhook webhook, string secret, string? password = null) => database.WriteAsync(async context =>
    {
        if (await context.Webhooks.CountAsync() >= MostWebhooks)
            throw new ConflictException($"There are {MostWebhooks} webhooks, which is the limit.");
        // Whoever has a chat's, a topic's or a monitor's address can post to it, so that is a secret too.
        var isSigned = webhook.Format == WebhookFormat.Json;
        var settings = new Settings(webhook.Format, webhook.To, webhook.From, webhook.Username, webhook.EveryS);
        context.Add(new WebhookRow
        {
            Id = webhook.Id,
            Url = isSigned ? webhook.Url : vault.Seal(webhook.Url),
            Secret = vault.Seal(secret),
            Password = password is null ? null : vault.Seal(password),
            SettingsJson = isSigned ? null : JsonColumn.Write(settings),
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

    private Recipient Read(WebhookRow row)
    {
        var settings = JsonColumn.Read<Settings>(row.SettingsJson ?? "{}");
        var secret = vault.Open(row.Secret);
        var webhook = new Webhook(row.Id, vault.Open(row.Url) ?? "", row.AfterS, row.LeastSeverity, row.InstallationId)
        {
            Format = settings.Format,
            To = settings.To,
            From = settings.From,
            Username = settings.Username,
            EveryS = settings.EveryS,
            Trouble = secret is not null
                ? null
                : $"Its secrets need the key that was in {Vault.KeyPathOf(row.Secret)}. Name it with --key-file, or add this again.",
        };
        return new Recipient(webhook, secret, row.Password is null ? null : vault.Open(row.Password));
    }

    private sealed record Settings(WebhookFormat Format, IReadOnlyList<string>? To, string? From, string? Username, double? EveryS);
}
