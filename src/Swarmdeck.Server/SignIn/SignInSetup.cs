using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.SignalR;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>Closes every route that does not say otherwise: scripts bring a token, browsers a cookie.</summary>
internal static class SignInSetup
{
    public const string Cookie = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string Either = "Either";

    public static IServiceCollection AddSignIn(this IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton<PeopleStore>().AddSingleton<CredentialStore>().AddSingleton<SignInThrottle>().AddSingleton<AuditStore>()
            .AddSingleton<AdminTokens>().AddSingleton<Callers>().AddSingleton<Sessions>().AddSingleton<AuditTrail>().AddSingleton<Gate>();
        services.AddSingleton<KeyStore>().AddWorker<AccessNews>();
        services.AddOptions<HubOptions>().Configure<Callers>((hubs, callers) => hubs.AddFilter(new HubGate(callers)));
        services.AddScoped<Accounts>().AddScoped(provider => provider.GetRequiredService<PeopleStore>().OpenAccounts())
            .AddIdentityCore<Account>(Accounts.Configure);

        services.AddDataProtection().SetApplicationName("Swarmdeck");
        services.AddOptions<KeyManagementOptions>()
            .Configure<KeyStore, StoreHealth>((keys, store, health) => keys.XmlRepository = new CookieKeys(store, health));

        var authentication = services.AddAuthentication(Either)
            .AddScheme<AuthenticationSchemeOptions, TokenAuthentication>(TokenAuthentication.Name, null)
            .AddCookie(Cookie)
            .AddPolicyScheme(Either, null, either =>
            {
                either.ForwardDefaultSelector = context =>
                    TokenAuthentication.TokenOf(context.Request) is null ? Cookie : TokenAuthentication.Name;
                either.ForwardChallenge = TokenAuthentication.Name;
                either.ForwardForbid = TokenAuthentication.Name;
            });
        if (settings.OpenId is { } openId)
            authentication.AddOpenIdSignIn(openId);
        services.AddOptions<CookieAuthenticationOptions>(Cookie).Configure<Database, Sessions>(ConfigureCookie);
        return services;
    }

    public static void UseSignIn(this WebApplication app)
    {
        app.UseAuthentication();
        app.Use((context, next) => IsCrossSite(context.Request)
            ? Problems.WriteAsync(
                context, StatusCodes.Status403Forbidden, "A page of another site may not act with this browser's sign-in.")
            : next(context));
        app.UseForwarding();
        app.UseMiddleware<Gate>();
    }

    private static void ConfigureCookie(CookieAuthenticationOptions options, Database database, Sessions sessions)
    {
        // Browsers share cookies between the ports of a host, so servers with different databases there need different names.
        options.Cookie.Name = $"swarmdeck-{Secrets.Hash(database.Description)[..8]}";
        options.Cookie.SameSite = SameSiteMode.Strict;
        options.ExpireTimeSpan = Sessions.Lifetime;
        options.SlidingExpiration = false;
        options.Events.OnValidatePrincipal = sessions.ValidateAsync;
    }

    /// <summary>
    /// SameSite alone would let in a page from another port of the same host, so a browser must also say that the page is ours.
    /// </summary>
    private static bool IsCrossSite(HttpRequest request)
    {
        var harmless =
            (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method)) && !request.HttpContext.IsToHub();
        if (harmless || TokenAuthentication.TokenOf(request) is not null)
            return false;
        if (request.Headers["Sec-Fetch-Site"].FirstOrDefault() is { } site)
            return site is not ("same-origin" or "none");
        return request.Headers.Origin.FirstOrDefault() is { } origin
            && !(Uri.TryCreate(origin, UriKind.Absolute, out var page)
                && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase));
    }
}
