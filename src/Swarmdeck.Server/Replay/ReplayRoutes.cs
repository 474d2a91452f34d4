using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.OpenApi;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Recording;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Replay;

/// <summary>The flight recorder's routes. An installation's recording and an incident are read in the same way.</summary>
internal static class ReplayRoutes
{
    private const string IncidentContentType = "application/zip";

    public static RouteGroupBuilder MapReplay(this RouteGroupBuilder api)
    {
        var own = api.MapGroup("/installations/{id}/recording").WithTags("Replay").Needs(Role.Observer).About(Subject.Installation);
        own.MapGet("", DescribeAsync)
            .Named("getRecording", "Says from when to when the installation is recorded.");
        own.MapGet("/export", ExportAsync).WithMetadata(new DownloadMetadata([IncidentContentType]))
            .Named("exportIncident", "Gives a stretch of the recording as an incident file, which opens at the moment `at`.");
        MapReading(own, "Recording", route => new RecordingSource(InstallationId: $"{route["id"]}"));

        var incidents = api.MapGroup("/incidents").WithTags("Replay");
        incidents.MapPost("", OpenAsync).Needs(Role.Operator)
            .Named("openIncident", "Opens an incident file, which is the body.");
        incidents.MapGet("", ListAsync).Needs(Role.Observer)
            .Named("listIncidents", "Lists the incidents that were opened here, newest first.");
        incidents.MapDelete("/{incidentId}", DeleteAsync).Needs(Role.Operator).WithMetadata(new UndoesCreation())
            .Named("deleteIncident", "Deletes an incident.");

        var opened = incidents.MapGroup("/{incidentId}/recording").Needs(Role.Observer);
        opened.MapGet("", DescribeIncidentAsync)
            .Named("getIncidentRecording", "Says from when to when the incident runs.");
        MapReading(opened, "Incident", route => new RecordingSource(IncidentId: $"{route["incidentId"]}"));
        return api;
    }

    /// <param name="source">What is read, for the operations' names.</param>
    private static void MapReading(RouteGroupBuilder group, string source, Func<RouteValueDictionary, RecordingSource> sourceOf)
    {
        group.MapGet("/clip", GetClipAsync)
            .Named($"get{source}Clip", "Gives the frames and commands of the few seconds around a time.");
        group.MapGet("/scene", GetSceneAsync)
            .Named($"get{source}Scene", "Gives the scene, with its plan, as it was at a time.");
        group.MapGet("/events", ListEventsAsync)
            .Named($"list{source}Events", "Lists the events between two times, oldest first.");

        async Task<Clip> GetClipAsync(string at, HttpRequest request, RecordingStore store, CancellationToken cancellation) =>
            await store.FindClipAsync(sourceOf(request.RouteValues), Require.Time(at, "at"), cancellation) ?? throw Nothing(at);

        async Task<Scene> GetSceneAsync(string at, HttpRequest request, RecordingStore store, CancellationToken cancellation) =>
            await store.FindSceneAsync(sourceOf(request.RouteValues), Require.Time(at, "at"), cancellation) ?? throw Nothing(at);

        async Task<Page<LiveEvent>> ListEventsAsync(
            string from, string to, HttpRequest request, RecordingStore store, CancellationToken cancellation) =>
            new(await store.EventsAsync(sourceOf(request.RouteValues), Require.Time(from, "from"), Require.Time(to, "to"), cancellation));
    }

    private static async Task<Recording> DescribeAsync(
        string id, InstallationStore installations, RecordingStore store, CancellationToken cancellation)
    {
        var spec = await installations.SpecAsync(id, cancellation);
        var (from, to) = await store.SpanAsync(new RecordingSource(id), cancellation);
        return new Recording(spec.Kind, spec.Name ?? id, from, to);
    }

    private static async Task<Recording> DescribeIncidentAsync(string incidentId, RecordingStore store, CancellationToken cancellation) =>
        await store.FindIncidentAsync(incidentId, cancellation) is { } incident
            ? new Recording(incident.Kind, incident.Name, incident.From, incident.To) { At = incident.At }
            : throw new NotFoundException("incident", incidentId);

    private static async Task<FileContentHttpResult> ExportAsync(
        string id, string from, string to, string? at, InstallationStore installations, RecordingStore store,
        CancellationToken cancellation)
    {
        var spec = await installations.SpecAsync(id, cancellation);
        var source = new RecordingSource(id);
        var first = Require.Time(from, "from");
        var last = Require.Time(to, "to");
        var pieces = await store.PiecesAsync(source, first, last, cancellation);
        if (pieces.TrueForAll(piece => piece.IsScene))
            throw Nothing($"{from} to {to}");
        var file = new IncidentFile(id, spec.Kind, spec.Name ?? id, await store.EventsAsync(source, first, last, cancellation), pieces)
        {
            At = at is null ? null : Require.Time(at, "at"),
        };
        return TypedResults.File(file.Write(), IncidentContentType, $"{id}-{first:yyyyMMdd-HHmmss}.incident");
    }

    private static async Task<Created<Incident>> OpenAsync(Upload upload, RecordingStore store, HttpContext context)
    {
        var file = await Checkpoint.ComputeAsync(() => IncidentFile.Read(upload.Content), context.RequestAborted);
        KnownKinds.Named(file.Kind);
        var incident = await store.AddIncidentAsync(Idempotency.NewId(context), file);
        return TypedResults.Created($"/api/v1/incidents/{incident.Id}/recording", incident);
    }

    private static Task<Page<Incident>> ListAsync(string? cursor, int? limit, RecordingStore store, CancellationToken cancellation) =>
        store.ListIncidentsAsync(new PageRequest(cursor, limit), cancellation);

    private static async Task<NoContent> DeleteAsync(string incidentId, RecordingStore store) =>
        await store.RemoveIncidentAsync(incidentId) ? TypedResults.NoContent() : throw new NotFoundException("incident", incidentId);

    private static NotFoundException Nothing(string when) => new("recording of", when);
}
