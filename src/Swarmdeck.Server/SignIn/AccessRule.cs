using Swarmdeck.Contracts;

namespace Swarmdeck.Server.SignIn;

/// <summary>Who may call a route or a hub method. One that has no rule is for the server's administrators, and fails a test.</summary>
/// <param name="Role">Null for anyone who is signed in.</param>
/// <param name="Anywhere">The role on any installation will do, and the handler shows only what <see cref="Caller.Sees"/>.</param>
internal sealed record AccessRule(Role? Role, bool Anywhere = false)
{
    public static AccessRule Missing { get; } = new(Contracts.Role.Administrator);

    /// <summary>Why the caller may not, or null if they may.</summary>
    /// <param name="installationId">The installation concerned; null for the whole server.</param>
    public string? Refusal(Caller caller, string? installationId) =>
        Role is not { } role || (Anywhere ? caller.Grants.AllowAnywhere(role) : caller.Grants.Allow(role, installationId))
            ? null
            : $"This needs the role {new Grant(role, Anywhere ? "some installation" : installationId)}, which {caller.Name} does not have.";
}

/// <summary>A hub method's rule: the role on its <c>installationId</c> argument or, if it has none, on any installation.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NeedsAttribute(Role role) : Attribute
{
    public Role Role => role;
}

internal static class AccessRules
{
    /// <summary>
    /// The role on the installation that the route's installation, task or attention request is of; otherwise on the server.
    /// </summary>
    public static T Needs<T>(this T route, Role role)
        where T : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(role));

    /// <summary>
    /// The role on any installation: for what all share, and for lists that narrow themselves with <see cref="Caller.Sees"/>.
    /// </summary>
    public static T NeedsAnywhere<T>(this T route, Role role)
        where T : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(role, Anywhere: true));

    /// <summary>For what people do with their own account.</summary>
    public static T NeedsSignIn<T>(this T route)
        where T : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(Role: null));

    /// <summary>Marks routes that may change somebody's access, so that the change counts before the answer is sent.</summary>
    public static T ChangesAccess<T>(this T route)
        where T : IEndpointConventionBuilder => route.AddEndpointFilter(async (call, next) =>
    {
        var context = call.HttpContext;
        try
        {
            return await next(call);
        }
        finally
        {
            if (!HttpMethods.IsGet(context.Request.Method) && Caller.Of(context.User) is not null)
                await context.RequestServices.GetRequiredService<AccessNews>().SpreadAsync();
        }
    });
}
