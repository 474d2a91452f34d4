using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Cluster;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Server.Api;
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
            .Named("getSystem", "Gives the nodes, and where and how well each installation runs.");
        return api;
    }

    public static void MapProbes(this WebApplication app)
    {
        app.MapGet("/livez", () => TypedResults.Ok(new ProbeAnswer("alive"))).AllowAnonymous().WithTags("Server")
            .Named("checkLiveness", "Answers for as long as the server runs, whatever else has failed.");
        app.MapGet("/healthz", Readiness).AllowAnonymous().WithTags("Server")
            .Named("checkReadiness", "Answers 200 while the server is ready, and 503 while its database is away or it is stopping.");
    }

    private static Results<Ok<ProbeAnswer>, ProblemHttpResult> Readiness(Presence presence, Installations installations)
    {
        if (installations.Closed)
            return TypedResults.Problem("The server is stopping.", statusCode: StatusCodes.Status503ServiceUnavailable);
        if (presence.Outage is not null)
            return TypedResults.Problem("The database does not answer.", statusCode: StatusCodes.Status503ServiceUnavailable);
        return TypedResults.Ok(new ProbeAnswer("ready"));
    }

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
