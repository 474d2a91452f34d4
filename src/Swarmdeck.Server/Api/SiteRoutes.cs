using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.OpenApi;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Api;

internal static class SiteRoutes
{
    private const string GeoJson = "application/geo+json";

    public static RouteGroupBuilder MapSites(this RouteGroupBuilder api)
    {
        var one = api.MapGroup("/installations/{id}").WithTags("Sites").About(Subject.Installation);
        one.MapGet("/site", GetAsync).Needs(Role.Observer)
            .Named("getSite", "Gives a fleet's lanes, places, doors and supervised zones, with their revision and the check's findings.");
        one.MapGet("/site.geojson", ExportAsync).Needs(Role.Observer).WithMetadata(new DownloadMetadata([GeoJson]))
            .Named("exportSite", "Gives a fleet's whole site, with its edits, as GeoJSON that is itself a layout.");

        // The editor asks for a preview after every stroke, which would bury the edits themselves in the audit log.
        one.MapPost("/site/previews", PreviewAsync).Needs(Role.Administrator).CountsAs(Traffic.Preview).WithMetadata(new Unaudited())
            .Named("previewSiteEdit", "Says what an edit of a fleet's site would do now, with nothing stored and nothing halted.");
        one.MapPost("/site/edits", EditAsync).Needs(Role.Administrator).CountsAs(Traffic.Check)
            .Named("editSite", "Changes a fleet's site while it runs. Only the robots on whose way the change lies are halted.");
        return api;
    }

    private static Task<SiteDrawing> GetAsync(string id, Installations installations, CancellationToken cancellation) =>
        Checkpoint.ComputeAsync(SiteOf(installations[id]).Describe, cancellation);

    private static async Task<FileContentHttpResult> ExportAsync(string id, Installations installations, CancellationToken cancellation) =>
        TypedResults.File(await Checkpoint.ComputeAsync(SiteOf(installations[id]).Export, cancellation), GeoJson, $"{id}.geojson");

    private static Task<SiteEditResult> PreviewAsync(
        string id, Body<SiteEdit> edit, Installations installations, CancellationToken cancellation) =>
        Checkpoint.RunAsync(() => SiteOf(installations[id]).PreviewAsync(edit.Value, cancellation), cancellation);

    private static async Task<SiteEditResult> EditAsync(string id, Body<SiteEdit> edit, Installations installations, HttpContext context)
    {
        var cancellation = context.RequestAborted;
        var (result, stored) = await Checkpoint.RunAsync(() => SiteOf(installations[id]).EditAsync(edit.Value, cancellation), cancellation);
        AuditTrail.Describe(context, result.Summary);
        await stored.ConfirmedAsync();
        return result;
    }

    private static ISiteCalls SiteOf(InstallationHost host) =>
        host.Controller.Site ?? throw new ConflictException($"{host.Id} is no running fleet, so it has no site to edit.");
}
