using Swarmdeck.Cluster;
using Swarmdeck.Core.Planning;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Nodes;

/// <summary>The one place where a single node and a cluster are put together differently.</summary>
internal static class NodeSetup
{
    public static IServiceCollection AddNodes(this IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton<Presence>().AddSingleton<Rounds>().AddSingleton<Installations>().AddSingleton<LocalNode>()
            .AddSingleton<HostServices>().AddSingleton<Halts>().AddHostedService<Steward>();
        if (settings.Cluster is not { } cluster)
        {
            return services.AddSingleton<INodes, LoneNode>()
                .AddSingleton(provider => new JobRunner(provider.GetRequiredService<TimeProvider>()));
        }

        return services.AddSingleton(cluster.Silo).AddSingleton<SiloKeeper>().AddSingleton<Peers>().AddSingleton<INodes, ClusterNodes>()
            .AddSingleton(provider =>
                new JobRunner(provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<Placement>().RunJobAsync))
            .AddHttpForwarder().AddSingleton<Forwarding>().AddSingleton<HaltRelay>().AddSingleton<Placement>();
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

    /// <summary>Holds a request about an installation that is still being built, unless it is to halt it.</summary>
    public static void UseWaitForBuild(this WebApplication app)
    {
        var installations = app.Services.GetRequiredService<Installations>();
        app.Use(async (context, next) =>
        {
            if (context.Trait<SubjectTrait>()?.Subject == Subject.Installation && !context.Halts())
                await installations.UntilBuiltAsync((string)context.GetRouteValue("id")!, context.RequestAborted);
            await next(context);
        });
    }
}
