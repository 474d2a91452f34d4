using System.Diagnostics.Metrics;
using OpenTelemetry.Metrics;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary><c>/metrics</c>, for Prometheus.</summary>
internal static class MetricsPage
{
    private const string MeterName = "Swarmdeck";

    public static IServiceCollection AddMetricsPage(this IServiceCollection services)
    {
        services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(MeterName, "System.Runtime", "Microsoft.AspNetCore.Hosting", "Microsoft.AspNetCore.Http.Connections")
            .AddPrometheusExporter());
        return services;
    }

    public static void MapMetricsPage(this WebApplication app)
    {
        var installations = app.Services.GetRequiredService<Installations>();
        var meter = app.Services.GetRequiredService<IMeterFactory>().Create(MeterName);

        meter.CreateObservableGauge("swarmdeck.robots", description: "Robots in each state.", observeValues: () => installations.All.SelectMany(
            host => host.Describe(withRobots: false).RobotCounts.Select(count => new Measurement<long>(count.Value, Of(host), new("state", count.Key)))));
        meter.CreateObservableGauge("swarmdeck.open_tasks", description: "Tasks that are not over.", observeValues: () =>
            installations.All.Select(host => new Measurement<long>(host.Room.Tasks.Open.Count, Of(host))));
        meter.CreateObservableCounter("swarmdeck.frames", description: "Frames published.", observeValues: () =>
            installations.All.Select(host => new Measurement<long>(host.Room.View.Newest.Frame.Sequence, Of(host))));
        app.MapPrometheusScrapingEndpoint().Needs(Role.Observer);
    }

    private static KeyValuePair<string, object?> Of(InstallationHost host) => new("installation", host.Id);
}
