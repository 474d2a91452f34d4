using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>Every request passes here: it is held to its route's rule and, unless it only reads, entered in the audit log.</summary>
internal sealed class Gate(Callers callers, AuditTrail audit, Installations installations, TaskStore tasks, AttentionStore attention)
    : IMiddleware
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var endpoint = context.GetEndpoint() as RouteEndpoint;
        var caller = Caller.Of(context.User);
        var open = endpoint?.Metadata.GetMetadata<IAllowAnonymous>() is not null;
        if (caller is null)
        {
            await (open ? next(context) : context.ChallengeAsync());
            return;
        }

        // Without an endpoint the answer is 404 or 405.
        if (endpoint is not null && !open)
        {
            var rule = endpoint.Metadata.GetMetadata<AccessRule>() ?? AccessRule.Missing;
            var (installationId, known) = await SubjectAsync(context, endpoint);
            var reads = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method) || request.Path.StartsWithSegments("/hubs");
            if (!reads && endpoint.Metadata.GetMetadata<Unaudited>() is null)
                audit.Follow(context, caller.Name, caller.TokenName, installationId);

            // For an id that names nothing, the handler answers 404 to whoever has the role anywhere.
            if ((known ? rule : rule with { Anywhere = true }).Refusal(caller, installationId) is { } refusal)
            {
                await Problems.WriteAsync(context, StatusCodes.Status403Forbidden, refusal);
                return;
            }
        }

        await (context.WebSockets.IsWebSocketRequest || request.Query.ContainsKey("waitS")
            ? WatchedAsync(context, next, caller)
            : next(context));
    }

    /// <summary>A request that stays open ends when the access that let it in does.</summary>
    private async Task WatchedAsync(HttpContext context, RequestDelegate next, Caller caller)
    {
        using var over = new CancellationTokenSource();
        var watching = callers.WatchAsync(caller, context.Abort, over.Token);
        try
        {
            await next(context);
        }
        finally
        {
            await over.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>The installation that the first parameter of the route leads to, if it leads to any.</summary>
    public async Task<(string? InstallationId, bool Known)> SubjectAsync(HttpContext context, RouteEndpoint endpoint)
    {
        if (endpoint.RoutePattern.RawText?.Split('/') is not ["", "api", _, var collection, ['{', ..], ..]
            || context.GetRouteValue(endpoint.RoutePattern.Parameters[0].Name) is not string id)
        {
            return (null, true);
        }

        // An open task is found in memory, so that it can be cancelled while the database is away.
        var found = collection switch
        {
            "installations" => id,
            "tasks" => installations.All.FirstOrDefault(host => host.Room.Tasks.Find(id) is not null)?.Id
                ?? await tasks.InstallationOfAsync(id, context.RequestAborted),
            "attention" => (await attention.FindAsync(id, context.RequestAborted))?.InstallationId,
            _ => null,
        };
        return (found, found is not null || collection is not ("tasks" or "attention"));
    }
}
