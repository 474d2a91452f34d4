using Swarmdeck.Cluster;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Nodes;

/// <summary>The one place where a single node and a cluster are put together differently.</summary>
internal static class NodeSetup
{
    public static IServiceCollection AddNodes(this IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton<Presence>().AddSingleton<Rounds>().AddSingleton<Installations>().AddSingleton<LocalNode>()
            .AddHostedService<Steward>();
        if (settings.Cluster is not { } cluster)
        {
            return services.AddSingleton<INodes, LoneNode>()
                .AddSingleton(provider => new JobRunner(provider.GetRequiredService<TimeProvider>()));
        }

        return services.AddSingleton(cluster.Silo).AddSingleton<SiloKeeper>().AddSingleton<Peers>().AddSingleton<INodes, ClusterNodes>()
            .AddSingleton(provider =>
                new JobRunner(provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<Peers>().RunJobAsync))
            .AddHttpForwarder().AddSingleton<Forwarding>();
    }

    public static void UsePeerPort(this WebApplication app)
    {
        if (app.Services.GetService<Forwarding>() is { } forwarding)
            app.Use(forwarding.AdmitPeersAsync);
    }

    public static void UseForwarding(this WebApplication app)
    {
        if (app.Services.GetService<Forwarding>() is { } forwarding)
            app.Use(forwarding.InvokeAsync);
    }

    public static RouteGroupBuilder MapSystem(this RouteGroupBuilder api)
    {
        api.MapGet("/system", GetAsync).NeedsAnywhere(Role.Observer).WithTags("Server")
            .WithSummary("Gives the nodes, and where and how well each installation runs.");
        return api;
    }

    public static void MapProbes(this WebApplication app)
    {
        app.MapGet("/livez", () => TypedResults.Ok(new { status = "alive" })).AllowAnonymous().WithTags("Server")
            .WithSummary("Answers for as long as the server runs, whatever else has failed.");
        app.MapGet("/healthz", Readiness).AllowAnonymous().WithTags("Server")
            .WithSummary("Answers 200 while the server is ready, and 503 while its database is away or it is stopping.");
    }

    private static IResult Readiness(Presence presence, Installations installations) =>
        (installations.Closed ? "The server is stopping." : presence.Outage is null ? null : "The database does not answer.") is { } why
            ? TypedResults.Problem(why, statusCode: StatusCodes.Status503ServiceUnavailable)
            : TypedResults.Ok(new { status = "ready" });

    /// <summary>The addresses of the database and Redis are for those who run the server.</summary>
    private static async Task<SystemStatus> GetAsync(Caller caller, INodes nodes, CancellationToken cancellation)
    {
        var status = await nodes.ReportAsync(cancellation);
        return status with
        {
            Services = [.. status.Services.Select(service => caller.RunsServer ? service : service with { Detail = "" })],
            Installations = [.. status.Installations.Where(health => caller.Grants.Allow(Role.Observer, health.Installation.Id))],
        };
    }
}
