using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Escalation;
using Swarmdeck.Server.Live;
using Swarmdeck.Server.Replay;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Hosting;

/// <summary>Puts the server together.</summary>
internal static class SwarmdeckServer
{
    /// <summary>Gives a server whose database is up to date, ready to be started.</summary>
    public static async Task<WebApplication> CreateAsync(ServerSettings settings, CancellationToken cancellation)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(SwarmdeckServer).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.WebHost.UseStaticWebAssets().UseUrls(settings.Urls).ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        AddLogging(builder.Logging);
        AddServices(builder.Services, settings);

        var app = builder.Build();
        try
        {
            await MigrateAsync(app.Services.GetRequiredService<Database>(), cancellation);
            await app.Services.GetRequiredService<AdminTokens>().PrepareAsync();
            AddPipeline(app);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private static void AddLogging(ILoggingBuilder logging) => logging
        .ClearProviders()
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddSimpleConsole(console => (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "HH:mm:ss "))
        .AddFilter("Microsoft", LogLevel.Warning)
        .AddFilter("Swarmdeck.Server.SignIn", LogLevel.Warning)
        .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)
        .AddFilter("Microsoft.AspNetCore.StaticFiles", LogLevel.Error)
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);

    private static void AddServices(IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton(settings).AddSingleton(TimeProvider.System);
        services.AddSingleton(_ => new DataFolder(settings.DataFolder));
        services.AddSingleton(provider => settings.Database is { } connection
            ? DatabaseAddress.Postgres(connection)
            : DatabaseAddress.Sqlite(provider.GetRequiredService<DataFolder>().PathOf("swarmdeck.db")));
        services.AddSingleton<Database>().AddSingleton<InstallationStore>().AddSingleton<TaskStore>().AddSingleton<FieldStore>()
            .AddSingleton<AttentionStore>().AddSingleton<CalibrationStore>().AddSingleton<EventStore>().AddSingleton<ReplyStore>()
            .AddSingleton<RecordingStore>();

        services.AddSingleton<Installations>().AddHostedService(provider => provider.GetRequiredService<Installations>());
        if (settings.Demo)
            services.AddHostedService<Demo>();

        services.ConfigureHttpJsonOptions(json => WireJson.Configure(json.SerializerOptions));
        services.AddSingleton<LongPoll>().AddSingleton<Idempotency>();
        services.AddProblems().AddSignIn(settings).AddEscalation().AddLiveHub().AddApiReference().AddMetricsPage();
    }

    private static void AddPipeline(WebApplication app)
    {
        app.UseProblems();
        app.UseBrowserPolicy();
        app.UseWebSockets();
        app.UseSignIn();
        app.UseMiddleware<Idempotency>();

        app.MapGet("/healthz", () => TypedResults.Ok(new { status = "ready" })).AllowAnonymous().WithTags("Server")
            .WithSummary("Answers once the server is ready.");
        app.MapMetricsPage();
        app.MapApiReference();
        app.MapHub<LiveHub>("/hubs/live").NeedsAnywhere(Role.Observer);
        app.MapGroup("/api/v1").MapSession().MapInstallations().MapDrivers().MapFields().MapTasks().MapAttention().MapEvents()
            .MapReplay().MapPeople().MapTokens().MapWebhooks();
        app.MapSignInLink();
        app.MapDashboard();
    }

    private static async Task MigrateAsync(Database database, CancellationToken cancellation)
    {
        try
        {
            await database.MigrateAsync(cancellation);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            throw new InputException($"Cannot open {database.Description}: {error.GetBaseException().Message}");
        }
    }
}
