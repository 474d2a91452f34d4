using System.Reflection;
using Microsoft.AspNetCore.SignalR;

namespace Swarmdeck.Server.SignIn;

/// <summary>Holds each hub call to its method's rule, and closes a connection when its caller's access changes.</summary>
internal sealed class HubGate(Callers callers) : IHubFilter
{
    public Task OnConnectedAsync(HubLifetimeContext context, Func<HubLifetimeContext, Task> next)
    {
        _ = callers.WatchAsync(CallerOf(context.Context), context.Context.Abort, context.Context.ConnectionAborted);
        return next(context);
    }

    public ValueTask<object?> InvokeMethodAsync(HubInvocationContext invocationContext, Func<HubInvocationContext, ValueTask<object?>> next)
    {
        var method = invocationContext.HubMethod;
        var position = Array.FindIndex(method.GetParameters(), parameter => parameter.Name == "installationId");
        var rule = method.GetCustomAttribute<NeedsAttribute>() is { } needs ? new AccessRule(needs.Role, position < 0) : AccessRule.Missing;
        var installationId = position < 0 ? null : invocationContext.HubMethodArguments[position] as string;
        return rule.Refusal(CallerOf(invocationContext.Context), installationId) is { } refusal
            ? throw new HubException(refusal)
            : next(invocationContext);
    }

    public static Caller CallerOf(HubCallerContext connection) => Caller.Of(connection.User) ?? throw new HubException("Sign in first.");
}
