namespace Swarmdeck.Contracts;

// Events, attention requests, and the webhooks that those escalate to.
public sealed partial class SwarmdeckClient
{
    public Task<Page<LiveEvent>> ListEventsAsync(EventQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<LiveEvent>>($"events", query, cancellation);

    public Task<Page<AttentionRequest>> ListAttentionAsync(AttentionQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<AttentionRequest>>($"attention", query, cancellation);

    public Task<AttentionRequest> GetAttentionAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<AttentionRequest>($"attention/{id}", null, cancellation);

    public Task<AttentionRequest> AcknowledgeAttentionAsync(string id, bool flood = false, CancellationToken cancellation = default) =>
        ActOnAsync(id, "acknowledge", null, flood, cancellation);

    public Task<AttentionRequest> AssignAttentionAsync(
        string id, string? to, bool flood = false, CancellationToken cancellation = default) =>
        ActOnAsync(id, "assign", new AttentionAssignment(to), flood, cancellation);

    public Task<AttentionRequest> ShelveAttentionAsync(
        string id, AttentionShelving shelving, bool flood = false, CancellationToken cancellation = default) =>
        ActOnAsync(id, "shelve", shelving, flood, cancellation);

    public Task<AttentionRequest> UnshelveAttentionAsync(string id, bool flood = false, CancellationToken cancellation = default) =>
        ActOnAsync(id, "unshelve", null, flood, cancellation);

    public Task<AttentionRequest> ResolveAttentionAsync(
        string id, string? text = null, bool flood = false, CancellationToken cancellation = default) =>
        ActOnAsync(id, "resolve", new AttentionResolution(text), flood, cancellation);

    public Task<AttentionRequest> CommentOnAttentionAsync(string id, string text, CancellationToken cancellation = default) =>
        PostAsync<AttentionRequest>($"attention/{id}/comments", new AttentionComment(text), cancellation);

    public Task<Page<Webhook>> ListWebhooksAsync(CancellationToken cancellation = default) =>
        GetAsync<Page<Webhook>>($"webhooks", null, cancellation);

    public Task<Webhook> CreateWebhookAsync(WebhookSpec spec, CancellationToken cancellation = default) =>
        PostAsync<Webhook>($"webhooks", spec, cancellation);

    public Task DeleteWebhookAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"webhooks/{id}", cancellation);

    public Task<Delivery> TestWebhookAsync(string id, CancellationToken cancellation = default) =>
        PostAsync<Delivery>($"webhooks/{id}/test", null, cancellation);

    public Task<Page<Delivery>> ListWebhookDeliveriesAsync(string id, PageQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<Delivery>>($"webhooks/{id}/deliveries", query, cancellation);

    private Task<AttentionRequest> ActOnAsync(string id, string action, object? body, bool flood, CancellationToken cancellation) =>
        CallAsync<AttentionRequest>(HttpMethod.Post, $"attention/{id}/{action}", flood ? new { flood } : null, body, null, cancellation);
}
