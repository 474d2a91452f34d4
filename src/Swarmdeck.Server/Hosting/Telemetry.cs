using System.Diagnostics;
using System.Diagnostics.Metrics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Escalation;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>Traces and metrics. Nothing leaves the machine unless OTEL_EXPORTER_OTLP_ENDPOINT says where to.</summary>
internal static class Telemetry
{
    private const string Name = "Swarmdeck";

    private static readonly Meter Counters = new(Name);

    public static ActivitySource Traces { get; } = new(Name);

    public static Counter<long> FinishedTasks { get; } =
        Counters.CreateCounter<long>("swarmdeck.finished_tasks", description: "Tasks ended here.");

    public static Counter<long> Jobs { get; } =
        Counters.CreateCounter<long>("swarmdeck.placed_jobs", description: "Planning jobs placed on this node.");

    public static Counter<long> Refusals { get; } =
        Counters.CreateCounter<long>("swarmdeck.refusals", description: "Requests past a limit.");

    public static Counter<long> FrameEncodings { get; } =
        Counters.CreateCounter<long>("swarmdeck.frame_encodings", description: "Frames encoded, each once for all its viewers.");

    public static IServiceCollection AddTelemetry(this IServiceCollection services, ServerSettings settings)
    {
        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource.AddService("swarmdeck", serviceInstanceId: settings.NodeName).AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics
                .AddMeter(Name, "System.Runtime", "Microsoft.AspNetCore.Hosting", "Microsoft.AspNetCore.Http.Connections")
                .AddPrometheusExporter());
        services.ConfigureOpenTelemetryMeterProvider(IgnoreOtherServers);
        if (Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT") is { Length: > 0 })
        {
            telemetry.WithTracing(traces => traces.AddSource(Name).AddAspNetCoreInstrumentation(
                requests => requests.Filter = context => context.Request.Path.StartsWithSegments("/api"))).UseOtlpExporter();
        }

        return services;
    }

    /// <summary><c>/metrics</c>, for Prometheus. Each node tells of the installations that it controls.</summary>
    public static void MapMetrics(this WebApplication app)
    {
        var installations = app.Services.GetRequiredService<Installations>();
        var presence = app.Services.GetRequiredService<Presence>();
        var limits = app.Services.GetRequiredService<Limits>();
        var meter = app.Services.GetRequiredService<IMeterFactory>().Create(Name);

        meter.CreateObservableGauge("swarmdeck.robots", description: "Robots in each state.", observeValues: () =>
            installations.All.SelectMany(
            host => host.Describe(withRobots: false)
                .RobotCounts.Select(count => new Measurement<long>(count.Value, Of(host), new("state", count.Key)))));
        meter.CreateObservableGauge("swarmdeck.subsystem_healthy", description: "1 while a part of an installation works.",
            observeValues: () =>
            installations.All.SelectMany(host => host.Room.Subsystems.Select(
                part => new Measurement<long>(part.Healthy ? 1 : 0, Of(host), new("subsystem", part.Name)))));
        Gauge("faulted", "1 while a fault halts the installation.", host => host.Room.Status.State == InstallationState.Faulted ? 1 : 0);
        Gauge("open_tasks", "Tasks that are not over.", host => host.Room.Tasks.Open.Count);
        Gauge("unstored_changes", "Changes that wait for the database.", host => host.Outbox.Backlog);
        Gauge("worst_tick_seconds", "The longest of the recent ticks.", host => host.Room.Clock.Meter.Read().WorstMs / 1000);
        Counter("frames", "Frames published.", host => host.Room.View.Newest.Frame.Sequence);
        Counter("ticks", "Ticks of the control loop.", host => host.Room.Clock.Meter.Read().Ticks);
        Counter("missed_ticks", "Ticks that outlasted their period.", host => host.Room.Clock.Meter.Read().MissedTicks);
        meter.CreateObservableGauge("swarmdeck.viewers", () => limits.Viewers, description: "Hub connections.");
        meter.CreateObservableGauge(
            "swarmdeck.nodes", () => Math.Max(1, presence.Census.Nodes.Count), description: "Nodes on the database.");
        MeasureServer(meter, app.Services);
        app.MapPrometheusScrapingEndpoint().Needs(Role.Observer).WithMetadata(new ProbeTrait());

        void Gauge(string name, string description, Func<InstallationHost, double> read) =>
            meter.CreateObservableGauge($"swarmdeck.{name}", () => Each(read), description: description);

        void Counter(string name, string description, Func<InstallationHost, double> read) =>
            meter.CreateObservableCounter($"swarmdeck.{name}", () => Each(read), description: description);

        IEnumerable<Measurement<double>> Each(Func<InstallationHost, double> read) =>
            installations.All.Select(host => new Measurement<double>(read(host), Of(host)));
    }

    /// <summary>Meters are found by name in the whole process, which may host several servers.</summary>
    private static void IgnoreOtherServers(IServiceProvider services, MeterProviderBuilder metrics)
    {
        var own = services.GetRequiredService<IMeterFactory>();
        metrics.AddView(instrument => instrument.Meter.Scope is { } scope && scope != own ? MetricStreamConfiguration.Drop : null);
    }

    private static void MeasureServer(Meter meter, IServiceProvider services)
    {
        var installations = services.GetRequiredService<Installations>();
        var store = services.GetRequiredService<StoreHealth>();
        var paging = services.GetRequiredService<PagingState>();
        var recordings = services.GetRequiredService<RecordingKeeper>();
        var nodes = services.GetRequiredService<INodes>();

        Gauge("database_up", "1 while the database answers and can be written.", () => store.Trouble is null ? 1 : 0);
        Gauge("disk_free_bytes", "Where the data folder is.", () => store.Disk.FreeBytes);
        Gauge("disk_size_bytes", "Where the data folder is.", () => store.Disk.TotalBytes);
        Gauge("recordings_bytes", "All recordings, as last measured.", () => recordings.Bytes ?? 0);
        Gauge("failing_pages", "Messages that a webhook has refused, and that are still being tried.", () => paging.FailingDeliveries);
        if (services.GetRequiredService<ServerSettings>().Cluster is not null)
            Gauge("redis_up", "1 while Redis answers and this node is a member of the cluster.", () => nodes.Trouble is null ? 1 : 0);

        meter.CreateObservableGauge(
            "swarmdeck.open_attention_requests", description: "Requests that nobody has answered.", observeValues: () =>
            from host in installations.AllHeld
            from severity in Enum.GetValues<Severity>()
            select new Measurement<long>(paging.OpenOf(host.Id, severity), Of(host), new("severity", $"{WireJson.ToElement(severity)}")));

        void Gauge(string name, string description, Func<long> read) =>
            meter.CreateObservableGauge($"swarmdeck.{name}", read, description: description);
    }

    private static KeyValuePair<string, object?> Of(InstallationHost host) => new("installation", host.Id);
}
