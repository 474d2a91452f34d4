using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Tiling;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Programmes;

/// <summary>What one fibre instrument would make of a programme: next, tonight, and in the end.</summary>
internal static class NextFieldRoutes
{
    private const double UsualExposureS = 900;
    private const double UsualBadWeatherShare = 0.3;
    private const int UsualCount = 5;

    public static RouteGroupBuilder MapNextFields(this RouteGroupBuilder api)
    {
        var one = api.MapGroup("/installations/{id}/programmes/{programmeId}")
            .WithTags("Programmes").About(Subject.Installation).CountsAs(Traffic.Preview);
        one.MapGet("/next", RankAsync).Needs(Role.Observer)
            .Named("rankNextFields", "Ranks the fields that could be observed at some time, with reasons. It is empty by day.");
        one.MapGet("/tonight", ListTonightsAsync).Needs(Role.Observer)
            .Named("listTonightsFields", "Lists up to 60 fields that the night at some time, or the next, would have if clear.");
        one.MapGet("/forecast", ForecastAsync).Needs(Role.Observer)
            .Named("forecastProgramme", "Estimates when the programme would be finished if it had every night from some time on.");
        one.MapPost("/fields", MakeFieldAsync).Needs(Role.Scheduler).CountsAs(Traffic.Check)
            .Named("makeProgrammeField", "Stores a field of what remains at some centre. A night that observes it credits the ledger.");
        return api;
    }

    private static async Task<Page<RankedField>> RankAsync(
        string id, string programmeId, Query<NextFieldsQuery> query, HttpContext context, CancellationToken cancellation)
    {
        var asked = query.Exactly();
        var question = QuestionOf(asked, context) with
        {
            Pointing = (asked.FromRaDeg, asked.FromDecDeg) switch
            {
                ({ } raDeg, { } decDeg) => new SkyPlace(raDeg, decDeg),
                (null, null) => null,
                _ => throw new InputException("Where the telescope points needs both fromRaDeg and fromDecDeg."),
            },
        };
        var count = asked.Count ?? UsualCount;
        return new(await AskAsync(id, context, planner => planner.RankAsync(programmeId, question, count, cancellation)));
    }

    private static async Task<Page<RankedField>> ListTonightsAsync(
        string id, string programmeId, Query<ObservingQuery> query, HttpContext context, CancellationToken cancellation)
    {
        var question = QuestionOf(query.Exactly(), context);
        return new(
            await AskAsync(id, context, planner => planner.LikelyFieldsAsync(programmeId, question, FibreLimits.MostFields, cancellation)));
    }

    private static Task<ProgrammeForecast> ForecastAsync(
        string id, string programmeId, Query<ForecastQuery> query, HttpContext context, CancellationToken cancellation)
    {
        var asked = query.Exactly();
        var (time, exposureS) = QuestionOf(asked, context);
        var badShare = asked.BadWeatherShare ?? UsualBadWeatherShare;
        return AskAsync(id, context, planner => planner.ForecastAsync(programmeId, time!.Value, exposureS, badShare, cancellation));
    }

    private static async Task<Created<Field>> MakeFieldAsync(
        string id, string programmeId, Body<ProgrammeFieldRequest> body, HttpContext context, CancellationToken cancellation)
    {
        var field = await AskAsync(id, context, planner => planner.MakeFieldAsync(programmeId, body.Value, cancellation));
        return TypedResults.Created($"/api/v1/fields/{field.Id}", field);
    }

    private static FieldQuestion QuestionOf(ObservingQuery query, HttpContext context) => new(
        query.Time ?? context.RequestServices.GetRequiredService<TimeProvider>().GetUtcNow().UtcDateTime,
        query.ExposureS ?? UsualExposureS);

    /// <summary>Not the control loop's own planner, which would wait out an outage that a caller should be told of.</summary>
    private static Task<T> AskAsync<T>(string id, HttpContext context, Func<ProgrammePlanner, Task<T>> ask)
    {
        var services = context.RequestServices;
        var host = services.GetRequiredService<Installations>()[id];
        var kind = host.Kind as IFibreKind ?? throw new ConflictException($"{id} places no fibres, so it cannot observe a programme.");
        var store = services.GetRequiredService<IProgrammeStore>();
        var planner = new ProgrammePlanner(store, kind, host.Room.Spec, ParallelJobs.Here, services.GetRequiredService<TimeProvider>());
        return Checkpoint.RunAsync(() => ask(planner), context.RequestAborted);
    }
}
