using Microsoft.AspNetCore.DataProtection;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Escalation;
using Swarmdeck.Server.Guidance;
using Swarmdeck.Server.History;
using Swarmdeck.Server.Live;
using Swarmdeck.Server.Manual;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.OpenApi;
using Swarmdeck.Server.Programmes;
using Swarmdeck.Server.Replay;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Storage.Telemetry;

namespace Swarmdeck.Server.Hosting;

/// <summary>Puts the server together.</summary>
internal static class SwarmdeckServer
{
    /// <summary>
    /// The pool adds threads slowly beyond its minimum, and a Stop or a control loop must find one free. So this is more than all that can
    /// block: every request that <see cref="Limits"/> lets in, waiting on SQLite or on a frozen PostgreSQL. Threads are made
    /// only as they are needed.
    /// </summary>
    private const int LeastThreads = 256;

    /// <summary>A second try finds its code compiled already, and is many times as quick.</summary>
    private const int MostStartUps = 3;

    /// <summary>Gives a server whose database is up to date, ready to be started.</summary>
    public static async Task<WebApplication> CreateAsync(ServerSettings settings, CancellationToken cancellation)
    {
        ThreadPool.SetMinThreads(Math.Max(LeastThreads, Environment.ProcessorCount), 1);
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(SwarmdeckServer).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.WebHost.UseStaticWebAssets().UseKestrelHttpsConfiguration().UseFrontDoor(settings);
        builder.Logging.AddLogs(settings);
        AddServices(builder.Services, settings);

        var app = builder.Build();
        try
        {
            await PrepareAsync(app.Services, cancellation);
            AddPipeline(app, settings);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    /// <summary>A hosted service that others can also ask for.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService => services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());

    private static void AddServices(IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton(settings).AddSingleton(TimeProvider.System);
        services.AddSingleton(_ => new DataFolder(settings.DataFolder));
        services.AddSingleton(provider => settings.Database is { } connection
            ? DatabaseAddress.Postgres(connection, Presence.ProcessName)
            : DatabaseAddress.Sqlite(DataFolder.StoreIn(provider.GetRequiredService<DataFolder>().Root)));
        services.AddSingleton(provider =>
            new Database(provider.GetRequiredService<DatabaseAddress>(), TimeProvider.System) { Shared = settings.Cluster is not null });
        services.AddSingleton<InstallationStore>().AddSingleton<TaskStore>().AddSingleton<FieldStore>()
            .AddSingleton<AttentionStore>().AddSingleton<CalibrationStore>().AddSingleton<EventStore>().AddSingleton<ReplyStore>()
            .AddSingleton<RecordingStore>().AddSingleton<TelemetryStore>().AddSingleton<TaskHistory>().AddSingleton<FieldSummaries>()
            .AddSingleton<AuditSentences>();

        services.AddSingleton(provider =>
            KeySetup.VaultOf(settings.KeyFile, provider.GetRequiredService<DataFolder>(), clustered: settings.Cluster is not null));
        services.AddNodes(settings).AddHostedService<Housekeeper>();
        services.AddSingleton<StoreHealth>().AddWorker<ServerWatch>().AddWorker<RecordingKeeper>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(15));
        if (settings.Demo)
            services.AddHostedService<Demo>();

        services.ConfigureHttpJsonOptions(json => WireJson.Configure(json.SerializerOptions));
        services.AddSingleton<LongPoll>().AddSingleton<Idempotency>().AddSingleton<Limits>().AddProgrammes();
        services.AddProblems().AddSignIn(settings).AddEscalation().AddLiveHub().AddApiReference().AddTelemetry(settings);
    }

    private static void AddPipeline(WebApplication app, ServerSettings settings)
    {
        app.UseProxies(settings);
        app.UseProblems();
        app.UsePeerPort();
        app.UseBrowserPolicy();
        app.UseWebSockets();
        app.UseSignIn();
        app.UseWaitForBuild();
        app.UseMiddleware<Limits>();
        app.UseMiddleware<Idempotency>();

        app.MapProbes();
        app.MapMetrics();
        app.MapApiReference();
        app.MapManual();
        app.MapHub<LiveHub>("/hubs/live").NeedsAnywhere(Role.Observer);
        app.MapGroup("/api/v1").CountsAs(Traffic.Ordinary)
            .MapSession().MapHalts().MapInstallations().MapDrivers().MapFields().MapTasks().MapAttention().MapEvents()
            .MapReplay().MapPeople().MapTokens().MapWebhooks().MapSystem().MapSupervision().MapSites()
            .MapTelemetry().MapTaskHistory().MapAudit().MapGuidance().MapProgrammes();
        app.MapSignInLink();
        app.MapDashboard();
    }

    private static async Task PrepareAsync(IServiceProvider services, CancellationToken cancellation)
    {
        var database = services.GetRequiredService<Database>();
        var presence = services.GetRequiredService<Presence>();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await database.StartUpAsync(() => LoadAsync(services, cancellation), cancellation);
                return;
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                // A node does not beat until it has started. If it is slow, the others take it for frozen and end its transaction.
                var hasJoined = presence.Self.Id != "";
                if (!hasJoined || attempt == MostStartUps)
                    throw new InputException($"Cannot open {database.Description}: {error.GetBaseException().Message}");
            }
        }
    }

    private static async Task LoadAsync(IServiceProvider services, CancellationToken cancellation)
    {
        var database = services.GetRequiredService<Database>();
        await database.MigrateAsync(cancellation);
        await services.GetRequiredService<Presence>().JoinAsync(cancellation);
        await KeySetup.ResealAsync(database, services.GetRequiredService<Vault>(), services.GetRequiredService<ILogger<Vault>>());
        await services.GetRequiredService<AdminTokens>().PrepareAsync();

        // What Stop and paging need is in memory from the start.
        await services.GetRequiredService<Callers>().ReloadAsync();
        await services.GetRequiredService<PagingState>().ReloadAsync(cancellation);

        // The first use makes the key for cookies. Nodes that each made their own would not take each other's.
        _ = services.GetDataProtector(nameof(PrepareAsync)).Protect([]);
    }
}
