using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;

namespace Swarmdeck.Server.SignIn;

/// <summary>Where a browser trades a token for a cookie.</summary>
internal static class SessionRoutes
{
    public static RouteGroupBuilder MapSession(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/session").WithTags("Sign-in").AllowAnonymous();
        group.MapGet("", Get).WithSummary("Says who is signed in, if anyone.");
        group.MapPost("", SignInAsync).WithMetadata(new SecretReply()).WithSummary("Trades a token for a browser's cookie.");
        group.MapDelete("", SignOut).WithSummary("Removes the browser's cookie.");
        return api;
    }

    public static void MapSignInLink(this WebApplication app) => app.MapGet("/sign-in", FollowLinkAsync).AllowAnonymous().ExcludeFromDescription();

    private static Session Get(ClaimsPrincipal user) => new(user.Identity?.Name);

    private static async Task<Results<NoContent, ProblemHttpResult>> SignInAsync(Body<IssuedToken> body, AdminTokens tokens, HttpContext context) =>
        await TrySignInAsync(body.Value.Token.Trim(), tokens, context)
            ? TypedResults.NoContent()
            : TypedResults.Problem("This token is not valid.", statusCode: StatusCodes.Status401Unauthorized);

    private static SignOutHttpResult SignOut() => TypedResults.SignOut(authenticationSchemes: [SignInSetup.Cookie]);

    /// <summary>The redirect takes the token out of the address bar. With a wrong one, the dashboard asks for another.</summary>
    private static async Task<RedirectHttpResult> FollowLinkAsync(string? token, string? next, AdminTokens tokens, HttpContext context)
    {
        await TrySignInAsync(token, tokens, context);
        return TypedResults.Redirect(RedirectHttpResult.IsLocalUrl(next) && next.All(char.IsAscii) ? next : "/");
    }

    private static async Task<bool> TrySignInAsync(string? token, AdminTokens tokens, HttpContext context)
    {
        if (tokens.SignIn(token, SignInSetup.Cookie) is not { } user)
            return false;
        await context.SignInAsync(SignInSetup.Cookie, user, new AuthenticationProperties { IsPersistent = true });
        return true;
    }
}
