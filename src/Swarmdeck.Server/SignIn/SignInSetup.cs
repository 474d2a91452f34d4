using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.SignIn;

/// <summary>Closes every route that does not say otherwise: scripts bring a token, browsers a cookie.</summary>
internal static class SignInSetup
{
    public const string Cookie = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string Either = "Either";

    public static IServiceCollection AddSignIn(this IServiceCollection services)
    {
        services.AddSingleton<AdminTokens>();
        services.AddDataProtection().SetApplicationName("Swarmdeck");
        services.AddOptions<KeyManagementOptions>().Configure<DataFolder, ILoggerFactory>((keys, data, logs) =>
            keys.XmlRepository = new FileSystemXmlRepository(new DirectoryInfo(data.PathOf("keys")), logs));

        services.AddAuthentication(Either)
            .AddScheme<AuthenticationSchemeOptions, TokenAuthentication>(TokenAuthentication.Name, null)
            .AddCookie(Cookie)
            .AddPolicyScheme(Either, null, either =>
            {
                either.ForwardDefaultSelector = context => TokenAuthentication.TokenOf(context.Request) is null ? Cookie : TokenAuthentication.Name;
                either.ForwardChallenge = either.ForwardForbid = TokenAuthentication.Name;
            });
        services.AddOptions<CookieAuthenticationOptions>(Cookie).Configure<DataFolder, AdminTokens>(ConfigureCookie);
        services.AddAuthorizationBuilder().SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build());
        return services;
    }

    public static void UseSignIn(this WebApplication app)
    {
        app.UseAuthentication();
        app.Use((context, next) => IsCrossSite(context.Request)
            ? Problems.WriteAsync(context, StatusCodes.Status403Forbidden, "A page of another site may not act with this browser's sign-in.")
            : next(context));
        app.UseAuthorization();
    }

    private static void ConfigureCookie(CookieAuthenticationOptions options, DataFolder data, AdminTokens tokens)
    {
        // Browsers share cookies between the ports of a host, so two servers there need two names.
        options.Cookie.Name = $"swarmdeck-{Secrets.Hash(data.Root)[..8]}";
        options.Cookie.SameSite = SameSiteMode.Strict;
        options.ExpireTimeSpan = TimeSpan.FromDays(30);
        options.Events.OnValidatePrincipal = context =>
        {
            if (!tokens.StillHolds(context.Principal))
                context.RejectPrincipal();
            return Task.CompletedTask;
        };
    }

    /// <summary>SameSite alone would let in a page from another port of the same host, so a browser must also say that the page is ours.</summary>
    private static bool IsCrossSite(HttpRequest request)
    {
        var harmless = (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method)) && !request.Path.StartsWithSegments("/hubs");
        if (harmless || TokenAuthentication.TokenOf(request) is not null)
            return false;
        if (request.Headers["Sec-Fetch-Site"].FirstOrDefault() is { } site)
            return site is not ("same-origin" or "none");
        return request.Headers.Origin.FirstOrDefault() is { } origin
            && !(Uri.TryCreate(origin, UriKind.Absolute, out var page) && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase));
    }
}
