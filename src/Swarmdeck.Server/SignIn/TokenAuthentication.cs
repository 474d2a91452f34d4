using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using Swarmdeck.Server.Api;

namespace Swarmdeck.Server.SignIn;

/// <summary>Signs in scripts by their bearer token, and answers for everyone who is not signed in.</summary>
internal sealed class TokenAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logger, UrlEncoder encoder, Callers callers)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "Bearer";

    /// <summary>
    /// A browser cannot put a header on a WebSocket, so the hub also takes the token in the query, as SignalR's clients send it.
    /// </summary>
    public static string? TokenOf(HttpRequest request)
    {
        var words = request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries);
        if (words is [var scheme, var token] && scheme.Equals(Name, StringComparison.OrdinalIgnoreCase))
            return token;
        return request.HttpContext.IsToHub() ? request.Query["access_token"].FirstOrDefault() : null;
    }

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        TokenOf(Request) is { } token && await callers.FindAsync(Secrets.Hash(token), Context.IsUrgent()) is { } caller
            ? AuthenticateResult.Success(new AuthenticationTicket(caller.AsPrincipal(Name), Name))
            : AuthenticateResult.NoResult();

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        return Problems.WriteAsync(Context, StatusCodes.Status401Unauthorized, TokenOf(Request) is null
            ? "Sign in on the dashboard, or send 'Authorization: Bearer TOKEN'."
            : "This token is not valid. It may have expired or been revoked.");
    }
}
