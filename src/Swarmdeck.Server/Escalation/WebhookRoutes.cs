using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

internal static class WebhookRoutes
{
    public static IServiceCollection AddEscalation(this IServiceCollection services) => services
        .AddSingleton<AttentionActions>().AddSingleton<WebhookStore>().AddSingleton<DeliveryStore>().AddSingleton<WebhookSender>()
        .AddHostedService<Escalator>();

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
        new(await webhooks.AllAsync(cancellation));

    private static async Task<Created<Webhook>> CreateAsync(
        Body<WebhookSpec> body, WebhookStore webhooks, InstallationStore installations, HttpContext context)
    {
        var spec = body.Value;
        if (!Uri.TryCreate(Require.Text(spec.Url, 2000, "url"), UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new InputException("url must begin with https:// or http://.");
        if (url.UserInfo.Length > 0)
            throw new InputException("url must hold no name or password. The receiver knows Swarmdeck by the signature.");

        var webhook = new Webhook(
            Guid.NewGuid().ToString("N"),
            url.AbsoluteUri,
            Require.InRange(spec.AfterS, 0, 86_400, "afterS"),
            spec.LeastSeverity,
            spec.InstallationId is { } id ? (await installations.SpecAsync(id, context.RequestAborted)).Id : null);
        var secret = WebhookSender.NewSecret();
        await webhooks.AddAsync(webhook, secret);
        AuditTrail.Describe(context, $"Added a webhook on {url.Host}");
        return TypedResults.Created($"/api/v1/webhooks/{webhook.Id}", webhook with { Secret = secret });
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
