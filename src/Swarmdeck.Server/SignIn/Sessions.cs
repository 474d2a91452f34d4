using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Swarmdeck.Server.Api;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>A browser's cookie holds only the secret of a stored session, so ending that session ends it on every server.</summary>
internal sealed class Sessions(CredentialStore credentials, Callers callers, AccessNews news, TimeProvider time)
{
    private const string SecretClaim = "session";

    public static TimeSpan Lifetime { get; } = TimeSpan.FromDays(30);

    /// <summary>For a person's account, or for as long as a token holds.</summary>
    public async Task StartAsync(HttpContext context, string? accountId, string? tokenHash)
    {
        var secret = Secrets.New();
        await credentials.AddSessionAsync(Secrets.Hash(secret), accountId, tokenHash, time.GetUtcNow().UtcDateTime + Lifetime);
        await news.SpreadAsync();
        var ticket = new ClaimsPrincipal(new ClaimsIdentity([new Claim(SecretClaim, secret)], SignInSetup.Cookie));
        await context.SignInAsync(SignInSetup.Cookie, ticket, new AuthenticationProperties { IsPersistent = true });
    }

    public async Task ValidateAsync(CookieValidatePrincipalContext context)
    {
        if (context.Principal?.FindFirstValue(SecretClaim) is { } secret
            && await callers.FindAsync(Secrets.Hash(secret), context.HttpContext.IsUrgent()) is { } caller)
        {
            context.ReplacePrincipal(caller.AsPrincipal(SignInSetup.Cookie));
        }
        else
        {
            context.RejectPrincipal();
        }
    }
}
