using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

internal static class WebhookRoutes
{
    public static IServiceCollection AddEscalation(this IServiceCollection services) => services
        .AddSingleton<AttentionActions>().AddSingleton<WebhookStore>().AddSingleton<DeliveryStore>().AddSingleton<WebhookSender>()
        .AddSingleton<PagingState>().AddWorker<MemoryPager>().AddHostedService<Escalator>().AddHostedService<Heartbeats>();

    public static RouteGroupBuilder MapWebhooks(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/webhooks").WithTags("Attention").Needs(Role.Administrator);
        group.MapGet("", ListAsync)
            .Named("listWebhooks", "Lists the addresses that unanswered requests escalate to.");
        group.MapPost("", CreateAsync).WithMetadata(new SecretReply())
            .Named("createWebhook", "Adds an address. Its signing secret is shown this once.");
        group.MapDelete("/{id}", DeleteAsync)
            .Named("deleteWebhook", "Removes an address, with what it has yet to be sent.");
        group.MapPost("/{id}/test", TestAsync)
            .Named("testWebhook", "Queues a test message.");
        group.MapGet("/{id}/deliveries", ListDeliveriesAsync)
            .Named("listWebhookDeliveries", "Lists an address's messages and what came of them, newest first.");
        return api;
    }

    private static async Task<Page<Webhook>> ListAsync(WebhookStore webhooks, CancellationToken cancellation) =>
        new((await webhooks.AllAsync(cancellation)).ConvertAll(recipient => recipient.Webhook));

    private static async Task<Created<Webhook>> CreateAsync(
        Body<WebhookSpec> body, WebhookStore webhooks, PagingState paging, InstallationStore installations, HttpContext context)
    {
        var webhook = WebhookCheck.WebhookOf(body.Value);
        if (webhook.InstallationId is { } id)
            await installations.SpecAsync(id, context.RequestAborted);

        var secret = WebhookSender.NewSecret();
        await webhooks.AddAsync(webhook, secret, body.Value.Password);

        // From now on it is paged even if the store fails.
        await paging.ReloadAsync(CancellationToken.None);
        AuditTrail.Describe(context, $"Added a webhook on {new Uri(webhook.Url).Host}");
        var isSigned = webhook.Format is WebhookFormat.Json or WebhookFormat.Heartbeat;
        return TypedResults.Created($"/api/v1/webhooks/{webhook.Id}", webhook with { Secret = isSigned ? secret : null });
    }

    private static async Task<NoContent> DeleteAsync(string id, WebhookStore webhooks)
    {
        await webhooks.RemoveAsync(id);
        return TypedResults.NoContent();
    }

    private static async Task<Accepted<Delivery>> TestAsync(string id, DeliveryStore queue) =>
        TypedResults.Accepted($"/api/v1/webhooks/{id}/deliveries", await queue.AddTestAsync(id));

    private static Task<Page<Delivery>> ListDeliveriesAsync(
        string id, string? cursor, int? limit, WebhookStore webhooks, CancellationToken cancellation) =>
        webhooks.DeliveriesAsync(id, new PageRequest(cursor, limit), cancellation);
}
