using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Guidance;

/// <summary>The routes that help a person to set an installation up, to plan its night, and to mend it.</summary>
internal static class GuidanceRoutes
{
    private static readonly TimeSpan LongestChart = TimeSpan.FromDays(2);

    public static RouteGroupBuilder MapGuidance(this RouteGroupBuilder api)
    {
        api.MapGet("/kinds/{kind}/forms", GetForms).NeedsAnywhere(Role.Observer).WithTags("Installations")
            .Named("getKindForms", "Describes a kind's settings and tasks key by key, with units, defaults and help, for making forms.");

        var one = api.MapGroup("/installations/{id}").About(Subject.Installation);
        one.MapPost("/remedies", ApplyRemedyAsync).Needs(Role.Operator).WithTags("Attention")
            .Named("applyRemedy", "Uses one of the kind's remedies on an attention request, and notes that in its history.");
        one.MapPost("/sample-field", MakeSampleFieldAsync).Needs(Role.Scheduler).WithTags("Fields")
            .Named("makeSampleField", "Stores a field of made-up targets that suits a fibre instrument, and is overhead now.");
        one.MapGet("/sky", GetSkyAsync).Needs(Role.Observer).WithTags("Fields")
            .Named("getSkyChart", "Gives twilight, the Moon and some fields' altitudes at a fibre instrument's site, for up to two days.");
        return api;
    }

    private static KindForms GetForms(string kind) => new FormBook(KnownKinds.Named(kind)).Forms();

    private static async Task<NoContent> ApplyRemedyAsync(
        string id, Body<RemedyRequest> body, Caller caller, Installations installations, AttentionStore attention,
        AttentionActions actions, TaskStore tasks, HttpContext context)
    {
        var host = installations[id];
        var cancellation = context.RequestAborted;
        var (requestId, name) = body.Value;
        if (await attention.FindAsync(requestId, cancellation) is not { } request || request.InstallationId != id)
            throw new NotFoundException($"attention request of {id} named", requestId);
        if (request is { State: AttentionState.Resolved, Active: false })
            throw new ConflictException("This request is over, so nothing was done.");

        var offered = host.Kind.AllRemedies()
            .Where(handler => handler.Remedy.Codes.Contains(request.Code) && (host.Room.Simulated || !handler.Remedy.SimulatedOnly));
        var (remedy, apply) = Spelling.Pick("remedy", name, offered, handler => handler.Remedy.Name);
        var task = request.TaskId is { } taskId ? await tasks.FindAsync(taskId, cancellation) : null;
        AuditTrail.Describe(context, remedy.Title);
        await apply(new RemedyContext(host.Room, host.Controller, request, task, SubmitAsync)).ConfirmedAsync();
        await actions.NoteRemedyAsync(requestId, caller.Name, remedy.Title);
        return TypedResults.NoContent();

        Task SubmitAsync(JsonElement given) =>
            host.SubmitAsync(Idempotency.NewId(context), TaskRequest.From(given, host.Kind.Info.TaskTypes), cancellation);
    }

    private static async Task<Created<Field>> MakeSampleFieldAsync(
        string id, Installations installations, FieldStore fields, TimeProvider time, HttpContext context)
    {
        var host = installations[id];
        var robots = host.Room.View.Newest.Scene.RobotIds.Count;
        var seed = Random.Shared.Next(1, 10_000);
        var sample = GeneratedSky.Sample(Idempotency.NewId(context), PlaneOf(host), robots, time.GetUtcNow().UtcDateTime, seed);
        var field = await fields.AddAsync(sample);
        return TypedResults.Created($"/api/v1/fields/{field.Id}", field);
    }

    private static async Task<SkyChart> GetSkyAsync(
        string id, string from, string to, string? fieldIds, Installations installations, FieldSummaries fields,
        CancellationToken cancellation)
    {
        var start = Require.Time(from, "from");
        var end = Require.Time(to, "to");
        Require.InRange(start.Year, FibreLimits.FirstYear, FibreLimits.LastYear, "The year of from");
        Require.InRange((end - start).TotalSeconds, 1, LongestChart.TotalSeconds, "The seconds between from and to");

        var ids = (fieldIds ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries).Distinct().ToList();
        Require.InRange(ids.Count, 0, FibreLimits.MostFields, "The number of fieldIds");
        var found = await fields.OfAsync(ids, cancellation);
        return SkyCharts.Of(PlaneOf(installations[id]).Telescope.Site, start, end, found.OrderBy(field => ids.IndexOf(field.Id)));
    }

    private static FocalPlaneSpec PlaneOf(InstallationHost host) => host.Controller is FibreController fibres
        ? fibres.Plane
        : throw new ConflictException($"{host.Id} places no fibres, so it has no fields and no sky.");
}
