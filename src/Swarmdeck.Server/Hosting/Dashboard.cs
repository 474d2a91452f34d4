using Swarmdeck.Server.Api;

namespace Swarmdeck.Server.Hosting;

/// <summary>Serves the dashboard's files. They hold no data, so they need no sign-in.</summary>
internal static class Dashboard
{
    private const string ContentPolicy =
        "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
        "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    public static void UseBrowserPolicy(this WebApplication app) => app.Use((context, next) =>
    {
        var headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers.XFrameOptions = "DENY";
        headers["Referrer-Policy"] = "same-origin";
        if (context.Request.IsHttps)
            headers.StrictTransportSecurity = "max-age=2592000";

        headers.ContentSecurityPolicy = context.Trait<InlineScript>() is not null
            ? ContentPolicy.Replace("'wasm-unsafe-eval'", "'unsafe-inline'", StringComparison.Ordinal)
            : ContentPolicy;
        return next(context);
    });

    public static void MapDashboard(this WebApplication app)
    {
        app.MapStaticAssets().AllowAnonymous();

        // Named one by one, so that a mistyped API route gets an error and not a page.
        var fresh = new StaticFileOptions { OnPrepareResponse = file => file.Context.Response.Headers.CacheControl = "no-cache" };
        string[] sections = ["installations", "fields", "programmes", "tasks", "attention", "incidents", "setup", "settings", "system"];
        foreach (var page in sections.Select(section => $"/{section}/{{**rest}}").Append("/"))
            app.MapFallbackToFile(page, "index.html", fresh).AllowAnonymous();
    }
}

/// <summary>Marks a page that starts from an inline script, as the API reference does.</summary>
internal sealed record InlineScript;
