using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>How the server itself is. None of these waits for the database.</summary>
internal static class HealthRoutes
{
    private const double BytesPerGb = 1L << 30;

    public static RouteGroupBuilder MapSystem(this RouteGroupBuilder api)
    {
        api.MapGet("/system", GetAsync).NeedsAnywhere(Role.Observer).WithTags("Server")
            .Named("getSystem", "Gives the nodes, and where and how well each installation runs.");
        return api;
    }

    public static void MapProbes(this WebApplication app)
    {
        var probes = app.MapGroup("").AllowAnonymous().WithMetadata(new ProbeTrait()).WithTags("Server");
        probes.MapGet("/livez", () => TypedResults.Ok(new ProbeAnswer("alive")))
            .Named("checkLiveness", "Answers for as long as the server runs, whatever else has failed.");
        probes.MapGet("/healthz", Readiness)
            .Named("checkReadiness", "Answers 200 while the server is ready, and 503 while it cannot store, is joining or is stopping.");
    }

    private static Results<Ok<ProbeAnswer>, ProblemHttpResult> Readiness(
        StoreHealth store, ServerWatch watch, Installations installations, ServerSettings settings, IHostApplicationLifetime lifetime)
    {
        if (installations.Closed)
            return NotReady("The server is stopping.");
        if (settings.Cluster is not null && !lifetime.ApplicationStarted.IsCancellationRequested)
            return NotReady("The node is joining its cluster.");
        if (store.Trouble is not null)
            return NotReady("The database does not answer, or cannot be written.");

        var codes = watch.Present.Select(trouble => trouble.Code).Distinct().ToList();
        return TypedResults.Ok(new ProbeAnswer("ready") { Troubles = codes.Count == 0 ? null : codes });
    }

    private static ProblemHttpResult NotReady(string why) => TypedResults.Problem(why, statusCode: StatusCodes.Status503ServiceUnavailable);

    /// <summary>The addresses of the database and Redis, and the warnings, are for those who run the server.</summary>
    private static async Task<SystemStatus> GetAsync(
        Caller caller, INodes nodes, ServerWatch watch, RecordingKeeper recordings, ServerSettings settings, CancellationToken cancellation)
    {
        var status = await nodes.ReportAsync(cancellation);
        return status with
        {
            Services = [.. status.Services.Select(service => caller.RunsServer ? service : service with { Detail = "" })],
            Installations = [.. status.Installations.Where(health => caller.Grants.Allow(Role.Observer, health.Installation.Id))],
            Warnings = caller.RunsServer ? watch.Warnings : [],
            RecordingsGb = recordings.Bytes / BytesPerGb,
            MostRecordingsGb = settings.MostRecordingsGb,
        };
    }
}
