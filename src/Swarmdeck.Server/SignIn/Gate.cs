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
        var open = context.Trait<IAllowAnonymous>() is not null;
        if (Caller.Of(context.User) is not { } caller)
        {
            await (open ? next(context) : context.ChallengeAsync());
            return;
        }

        // Without an endpoint the answer is 404 or 405.
        var ruled = context.GetEndpoint() is RouteEndpoint && !open;
        if (ruled && await RefusalAsync(context, caller) is { } refusal)
            await Problems.WriteAsync(context, StatusCodes.Status403Forbidden, refusal);
        else if (context.WebSockets.IsWebSocketRequest || context.Request.Query.ContainsKey("waitS"))
            await WatchedAsync(context, next, caller);
        else
            await next(context);
    }

    /// <summary>The installation that the route's subject leads to, if it has a subject; and whether that subject exists.</summary>
    public async Task<(string? InstallationId, bool Known)> SubjectAsync(HttpContext context)
    {
        if (context.Trait<SubjectTrait>() is not { } trait || context.GetRouteValue("id") is not string id)
            return (null, true);

        var found = trait.Subject switch
        {
            // An open task is found in memory, so that it can be cancelled while the database is away.
            Subject.Task => installations.WithOpenTask(id)?.Id
                ?? await tasks.InstallationOfAsync(id, context.RequestAborted),
            Subject.AttentionRequest => (await attention.FindAsync(id, context.RequestAborted))?.InstallationId,
            _ => id,
        };
        return (found, found is not null);
    }

    /// <summary>Why the caller may not, or null if they may. A refused attempt is audited too.</summary>
    private async Task<string?> RefusalAsync(HttpContext context, Caller caller)
    {
        var (installationId, known) = await SubjectAsync(context);
        var method = context.Request.Method;
        var reads = HttpMethods.IsGet(method) || HttpMethods.IsHead(method) || context.IsToHub();
        if (!reads && context.Trait<Unaudited>() is null)
            audit.Follow(context, caller.Name, caller.TokenName, installationId);

        // For an id that names nothing, the handler answers 404 to whoever has the role anywhere.
        var rule = context.Trait<AccessRule>() ?? AccessRule.Missing;
        return (known ? rule : rule with { Anywhere = true }).Refusal(caller, installationId);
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
}
