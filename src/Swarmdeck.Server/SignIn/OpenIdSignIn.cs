using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.SignIn;

/// <summary>An OpenID Connect provider that people may sign in with.</summary>
/// <param name="Name">What the sign-in button calls it.</param>
internal sealed record OpenIdSettings(Uri Authority, string ClientId, string? ClientSecret, string Name)
{
    /// <summary>Null where no authority is set.</summary>
    public static OpenIdSettings? From(Func<string, string?> variable)
    {
        if (variable("SWARMDECK_OIDC_AUTHORITY") is not { } address)
            return null;
        if (!Uri.TryCreate(address, UriKind.Absolute, out var authority)
            || !(authority is { Scheme: "https" } or { Scheme: "http", IsLoopback: true }))
        {
            throw new InputException("SWARMDECK_OIDC_AUTHORITY must be an https address, or an http one on loopback.");
        }

        return new OpenIdSettings(
            authority,
            variable("SWARMDECK_OIDC_CLIENT_ID") ?? throw new InputException("SWARMDECK_OIDC_AUTHORITY needs SWARMDECK_OIDC_CLIENT_ID."),
            variable("SWARMDECK_OIDC_CLIENT_SECRET"),
            variable("SWARMDECK_OIDC_NAME") ?? authority.Host);
    }
}

/// <summary>The code flow with PKCE. The provider says who someone is; only an administrator here gives them a role.</summary>
internal static partial class OpenIdSignIn
{
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    public static void AddOpenIdSignIn(this AuthenticationBuilder authentication, OpenIdSettings provider) =>
        authentication.AddOpenIdConnect(options => Configure(options, provider));

    private static void Configure(OpenIdConnectOptions options, OpenIdSettings provider)
    {
        options.Authority = provider.Authority.AbsoluteUri;
        options.ClientId = provider.ClientId;
        options.ClientSecret = provider.ClientSecret;
        options.SignInScheme = SignInSetup.Cookie;
        options.CallbackPath = "/sign-in/callback";
        options.RemoteSignOutPath = PathString.Empty;
        options.SignedOutCallbackPath = PathString.Empty;
        options.RequireHttpsMetadata = !provider.Authority.IsLoopback;
        options.MapInboundClaims = false;
        options.BackchannelHttpHandler = new SocketsHttpHandler { UseProxy = !provider.Authority.IsLoopback };

        // The provider sends the browser back with a GET, which carries lax cookies over plain HTTP too.
        options.ResponseType = OpenIdConnectResponseType.Code;
        options.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in new[] { options.CorrelationCookie, options.NonceCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }

        options.Events.OnTokenValidated = context =>
        {
            context.Properties!.Items["issuer"] = context.SecurityToken.Issuer;
            return Task.CompletedTask;
        };
        options.Events.OnTicketReceived = FinishAsync;
        options.Events.OnRemoteFailure = context =>
        {
            context.HandleResponse();
            Fail(context.HttpContext, context.Failure);
            return Task.CompletedTask;
        };
    }

    public static async Task BeginAsync(string? next, ServerSettings settings, HttpContext context)
    {
        if (settings.OpenId is null)
            throw new ConflictException("This server has no OpenID Connect provider.");
        try
        {
            await context.ChallengeAsync(Scheme, new AuthenticationProperties { RedirectUri = SessionRoutes.Landing(next) });
        }
        catch (Exception error) when (error is InvalidOperationException or HttpRequestException or OpenIdConnectProtocolException)
        {
            Fail(context, error);
        }
    }

    private static async Task FinishAsync(TicketReceivedContext context)
    {
        var http = context.HttpContext;
        var user = context.Principal!;
        context.HandleResponse();
        var account = await http.RequestServices.GetRequiredService<Accounts>().OfProviderAsync(
            context.Properties!.Items["issuer"]!,
            user.FindFirstValue("sub")!,
            user.FindFirstValue("preferred_username") ?? user.FindFirstValue("email") ?? user.FindFirstValue("name"));
        http.RequestServices.GetRequiredService<AuditTrail>().Follow(http, account.UserName!);
        AuditTrail.Describe(http, account.Disabled ? "Failed to sign in" : "Signed in through the provider");
        if (!account.Disabled)
            await http.RequestServices.GetRequiredService<Sessions>().StartAsync(http, account.Id, tokenHash: null);
        http.Response.Redirect(account.Disabled ? "/?signIn=disabled" : SessionRoutes.Landing(context.ReturnUri));
    }

    private static void Fail(HttpContext context, Exception? error)
    {
        var cause = error?.GetBaseException().Message;
        LogFailure(context.RequestServices.GetRequiredService<ILogger<OpenIdSettings>>(), cause);
        context.Response.Redirect("/?signIn=failed");
    }

    [LoggerMessage(LogLevel.Warning, "A sign-in through the OpenID Connect provider failed: {Cause}")]
    private static partial void LogFailure(ILogger logger, string? cause);
}
