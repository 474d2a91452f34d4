using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.History;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Programmes;

/// <summary>Programmes and their ledgers. <see cref="NextFieldRoutes"/> has what depends on an instrument.</summary>
internal static class ProgrammeRoutes
{
    private static readonly object?[] LedgerColumns =
        ["target_id", "exposures", "exposed_s", "state", "needed_exposures", "needed_s", "priority", "ra_deg", "dec_deg", "reason"];

    public static IServiceCollection AddProgrammes(this IServiceCollection services) => services
        .AddSingleton<IProgrammeStore, ProgrammeStore>()
        .AddSingleton<ProgrammeRegistry>()
        .AddSingleton<Bookkeeper>()
        .AddSingleton<LedgerReader>()
        .AddSingleton<ProgrammeMaker>();

    public static RouteGroupBuilder MapProgrammes(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/programmes").WithTags("Programmes");
        group.MapPost("", CreateAsync).NeedsAnywhere(Role.Scheduler)
            .Named("createProgramme", "Makes a programme from a catalogue, which is the body, and is read as for a field.");
        group.MapGet("", ListAsync).NeedsAnywhere(Role.Observer)
            .Named("listProgrammes", "Lists programmes, newest first.");

        var one = group.MapGroup("/{id}");
        one.MapGet("", GetAsync).NeedsAnywhere(Role.Observer)
            .Named("getProgramme", "Gives a programme's rules, and its progress by priority.");
        one.MapDelete("", DeleteAsync).Needs(Role.Scheduler).WithMetadata(new UndoesCreation())
            .Named("deleteProgramme", "Deletes a programme with its ledger and its fields. An open task that names it will fail.");
        one.MapPost("/targets", AddTargetsAsync).NeedsAnywhere(Role.Scheduler)
            .Named("addProgrammeTargets", "Adds the targets of a catalogue, which is the body, but for ids that the programme has.");
        one.MapPost("/changes", ChangeAsync).NeedsAnywhere(Role.Scheduler).CountsAs(Traffic.Check)
            .Named("changeProgrammeTargets", "Gives verdicts on targets, reprioritises them, withdraws them or puts them back.");
        one.MapGet("/targets.csv", ExportAsync).NeedsAnywhere(Role.Observer).WithMetadata(CsvDownload.Metadata)
            .Named("exportProgrammeTargets", "Gives the ledger, with a row for each science target.");
        one.MapGet("/target", GetTargetAsync).NeedsAnywhere(Role.Observer)
            .Named("getProgrammeTarget", "Gives one science target with its history.");
        one.MapGet("/exposures", ListExposuresAsync).NeedsAnywhere(Role.Observer)
            .Named("listProgrammeExposures", "Lists the exposures in the ledger, newest first.");
        one.MapGet("/map", MapAsync).NeedsAnywhere(Role.Observer)
            .Named("getProgrammeMap", "Gives a part of the sky: its targets if they are few, or their completeness in bins.");
        return api.MapNextFields();
    }

    private static async Task<Created<Programme>> CreateAsync(
        Upload file, Query<ProgrammeQuery> query, ProgrammeMaker maker, HttpContext context)
    {
        var id = Idempotency.NewId(context);
        var cancellation = context.RequestAborted;
        var made =
            await Checkpoint.RunAsync(() => maker.CreateAsync(id, file.Content, query.Value, query.Warnings, cancellation), cancellation);
        return TypedResults.Created($"/api/v1/programmes/{id}", Bookkeeper.Shown(made));
    }

    private static async Task<Page<Programme>> ListAsync(
        string? cursor, int? limit, ProgrammeRegistry registry, CancellationToken cancellation)
    {
        var page = await registry.ListAsync(new PageRequest(cursor, limit), cancellation);
        return page with { Items = [.. page.Items.Select(Bookkeeper.Shown)] };
    }

    private static async Task<Programme> GetAsync(string id, ProgrammeRegistry registry, CancellationToken cancellation) =>
        Bookkeeper.Shown(await registry.GetAsync(id, cancellation));

    private static async Task<NoContent> DeleteAsync(string id, ProgrammeRegistry registry, CancellationToken cancellation)
    {
        await registry.GetAsync(id, cancellation);
        await registry.RemoveAsync(id);
        return TypedResults.NoContent();
    }

    private static async Task<Programme> AddTargetsAsync(
        string id, Upload file, Query<TargetsQuery> query, ProgrammeMaker maker, CancellationToken cancellation) =>
        Bookkeeper.Shown(
            await Checkpoint.RunAsync(() => maker.AddAsync(id, file.Content, query.Value, query.Warnings, cancellation), cancellation));

    private static async Task<Programme> ChangeAsync(
        string id, Body<TargetChanges> body, Bookkeeper bookkeeper, CancellationToken cancellation) =>
        Bookkeeper.Shown(await Checkpoint.RunAsync(() => bookkeeper.ChangeAsync(id, body.Value.Changes, cancellation), cancellation));

    private static async Task<PushStreamHttpResult> ExportAsync(
        string id, ProgrammeRegistry registry, LedgerReader ledger, CancellationToken cancellation)
    {
        var targets = ledger.TargetsAsync(await registry.GetAsync(id, cancellation), cancellation);
        var states = Enum.GetValues<TargetState>()
            .ToDictionary(state => state, state => JsonNamingPolicy.CamelCase.ConvertName($"{state}"));
        return CsvDownload.Of("targets", LedgerColumns, targets.Select(RowOf));

        object?[] RowOf(ProgrammeTarget one) =>
        [
            one.Id, one.Exposures, one.ExposedS, states[one.State], one.NeededExposures, one.NeededS, one.Priority, one.RaDeg, one.DecDeg,
            one.Reason,
        ];
    }

    private static async Task<ProgrammeTarget> GetTargetAsync(
        string id, string targetId, ProgrammeRegistry registry, LedgerReader ledger, CancellationToken cancellation)
    {
        Require.Text(targetId, ProgrammeLimits.LongestTargetId, "targetId");
        return await ledger.TargetAsync(await registry.GetAsync(id, cancellation), targetId, cancellation);
    }

    private static async Task<Page<ProgrammeExposure>> ListExposuresAsync(
        string id, string? cursor, int? limit, ProgrammeRegistry registry, CancellationToken cancellation)
    {
        await registry.GetAsync(id, cancellation);
        return await registry.ListExposuresAsync(id, new PageRequest(cursor, limit), cancellation);
    }

    private static async Task<ProgrammeMap> MapAsync(
        string id, Query<MapQuery> query, ProgrammeRegistry registry, LedgerReader ledger, CancellationToken cancellation)
    {
        var programme = await registry.GetAsync(id, cancellation);
        return await Checkpoint.RunAsync(() => ledger.MapAsync(programme, query.Exactly(), cancellation), cancellation);
    }
}
