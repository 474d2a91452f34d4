using System.Security.Claims;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class AttentionRoutes
{
    public static RouteGroupBuilder MapAttention(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/attention").WithTags("Attention");
        group.MapGet("", ListAsync).WithSummary("Lists attention requests, newest first.");
        group.MapPost("/{id}/acknowledge", AcknowledgeAsync).WithSummary("Says that a person is dealing with a request.");
        return api;
    }

    private static Task<Page<AttentionRequest>> ListAsync(
        string? installationId, string? state, string? cursor, int? limit, AttentionStore attention, CancellationToken cancellation) =>
        attention.ListAsync(installationId, Query.Choice<AttentionState>(state, "state"), new PageRequest(cursor, limit), cancellation);

    private static Task<AttentionRequest> AcknowledgeAsync(string id, ClaimsPrincipal user, AttentionStore attention) =>
        attention.AcknowledgeAsync(id, user.Identity?.Name ?? "");
}
