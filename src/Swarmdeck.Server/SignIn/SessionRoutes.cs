using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>Where a browser trades a password or a token for a cookie.</summary>
internal static class SessionRoutes
{
    public static RouteGroupBuilder MapSession(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/session").WithTags("Sign-in").WithMetadata(new SecretReply()).ChangesAccess();
        group.MapGet("", Get).AllowAnonymous()
            .Named("getSession", "Says who is signed in, if anyone, and with which roles.");
        group.MapPost("", SignInAsync).AllowAnonymous()
            .Named("signIn", "Trades a name and password, or a token, for a browser's cookie.");
        group.MapDelete("", SignOutAsync).AllowAnonymous()
            .Named("signOut", "Ends the browser's session.");
        group.MapPost("/password", ChangePasswordAsync).NeedsSignIn()
            .Named("changePassword", "Changes one's own password, and ends one's other sessions.");
        return api;
    }

    public static void MapSignInLink(this WebApplication app)
    {
        app.MapGet("/sign-in", FollowLinkAsync).AllowAnonymous().ExcludeFromDescription();
        app.MapGet("/sign-in/provider", OpenIdSignIn.BeginAsync).AllowAnonymous().ExcludeFromDescription();
    }

    /// <summary>Where to go after signing in: never to another site.</summary>
    public static string Landing(string? next) => RedirectHttpResult.IsLocalUrl(next) && next.All(char.IsAscii) ? next : "/";

    private static Session Get(ClaimsPrincipal user, ServerSettings settings) => Caller.Of(user) is { } caller
        ? new Session(caller.Name)
        {
            Grants = caller.Grants,
            HasPassword = caller.HasPassword,
            Provider = settings.OpenId?.Name,
            Demos = settings.Demo ? Demo.Ids : [],
        }
        : new Session(null) { Provider = settings.OpenId?.Name };

    private static Task<Results<NoContent, ProblemHttpResult>> SignInAsync(
        Body<SignInRequest> body, Accounts accounts, Sessions sessions, Callers callers, AuditTrail audit, HttpContext context)
    {
        return body.Value switch
        {
            { Token: { } token, Name: null, Password: null } => ThrottledAsync(context, "", () => WithTokenAsync(token)),
            { Token: null, Name: { } name, Password: { } password } => ThrottledAsync(
                context, Require.Text(name.Trim(), Accounts.LongestName, "name"), () => WithPasswordAsync(name.Trim(), password)),
            _ => throw new InputException("Give either a token, or a name and a password."),
        };

        async Task<ProblemHttpResult?> WithTokenAsync(string token) =>
            await TryTokenAsync(token, callers, sessions, audit, context) ? null : Unauthorized("This token is not valid.");

        async Task<ProblemHttpResult?> WithPasswordAsync(string name, string password)
        {
            // What was typed as a name may be a password, so only the name of an account is entered.
            var account = await accounts.CheckAsync(name, password);
            audit.Follow(context, account?.UserName ?? (await accounts.IsTakenAsync(name) ? name : "(unknown)"));
            AuditTrail.Describe(context, account is null ? "Failed to sign in" : "Signed in with a password");
            if (account is null)
                return Unauthorized("The name or the password is wrong.");

            await sessions.StartAsync(context, account.Id, tokenHash: null);
            return null;
        }
    }

    private static async Task<NoContent> SignOutAsync(CredentialStore credentials, AuditTrail audit, HttpContext context)
    {
        if (Caller.Of(context.User) is { } caller)
        {
            await credentials.EndSessionAsync(caller.Hash);
            audit.Follow(context, caller.Name, caller.TokenName);
            AuditTrail.Describe(context, "Signed out");
        }

        await context.SignOutAsync(SignInSetup.Cookie);
        return TypedResults.NoContent();
    }

    private static Task<Results<NoContent, ProblemHttpResult>> ChangePasswordAsync(
        Body<PasswordChange> body, Caller caller, Accounts accounts, CredentialStore credentials, HttpContext context) =>
            !caller.HasPassword
        ? throw new ConflictException("Only a person who has signed in, and has a password, can change it.")
        : ThrottledAsync(context, caller.Name, async () =>
        {
            if (await accounts.CheckAsync(caller.Name, body.Value.Current) is not { } account)
                return TypedResults.Problem("The current password is wrong.", statusCode: StatusCodes.Status400BadRequest);
            await accounts.SetPasswordAsync(account, body.Value.Password);
            await credentials.EndSessionsAsync(account.Id, caller.Hash);
            return null;
        });

    /// <summary>The redirect takes the token out of the address bar. With a wrong one, the dashboard asks for another.</summary>
    private static async Task<RedirectHttpResult> FollowLinkAsync(
        string? token, string? next, Callers callers, Sessions sessions, AuditTrail audit, HttpContext context)
    {
        await TryTokenAsync(token ?? "", callers, sessions, audit, context);
        return TypedResults.Redirect(Landing(next));
    }

    private static async Task<bool> TryTokenAsync(string token, Callers callers, Sessions sessions, AuditTrail audit, HttpContext context)
    {
        if (await callers.FindAsync(Secrets.Hash(token.Trim())) is not { } caller)
            return false;
        // A link's session outlasts the link.
        await sessions.StartAsync(context, accountId: null, caller.ParentHash ?? caller.Hash);
        audit.Follow(context, caller.Name, caller.TokenName);
        AuditTrail.Describe(context, "Signed in with a token");
        return true;
    }

    /// <param name="attempt">Gives the refusal, or null for success.</param>
    private static async Task<Results<NoContent, ProblemHttpResult>> ThrottledAsync(
        HttpContext context, string name, Func<Task<ProblemHttpResult?>> attempt)
    {
        var throttle = context.RequestServices.GetRequiredService<SignInThrottle>();
        var key = name.Normalize().ToUpperInvariant();
        var address = AuditTrail.AddressOf(context);
        if (await throttle.AttemptAsync(key, address) is { } wait)
        {
            context.Response.Headers.RetryAfter = Math.Ceiling(wait.TotalSeconds).ToString(CultureInfo.InvariantCulture);
            return TypedResults.Problem(
                $"Too many failed attempts. Try again in {Math.Ceiling(wait.TotalMinutes)} min.",
                statusCode: StatusCodes.Status429TooManyRequests);
        }

        if (await attempt() is { } refusal)
            return refusal;
        await throttle.SucceededAsync(key, address);
        return TypedResults.NoContent();
    }

    private static ProblemHttpResult Unauthorized(string detail) =>
        TypedResults.Problem(detail, statusCode: StatusCodes.Status401Unauthorized);
}
