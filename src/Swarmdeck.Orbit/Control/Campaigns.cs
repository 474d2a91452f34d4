using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;

namespace Swarmdeck.Orbit.Control;

/// <summary>Handles <c>campaign</c> tasks. They move nothing, so they do not wait for the collector or a stop.</summary>
/// <param name="layout">The installation's own catalogue, if it has one.</param>
/// <param name="generated">The invented cloud that any task may name.</param>
internal sealed class Campaigns(ControlRoom room, ElementCatalogue? layout, ElementCatalogue generated)
{
    /// <summary>A catalogue's id is this many hexadecimal digits of its hash: short enough to type, and too long to clash.</summary>
    private const int IdDigits = 16;

    /// <summary>What the reader of the installation's own catalogue had to say.</summary>
    public IReadOnlyList<string> LayoutWarnings => layout?.Warnings ?? [];

    public TaskHandler<CampaignRequest, Itinerary, Itinerary> Handler => new()
    {
        AcceptAsync = AcceptAsync,
        Preview = async (request, cancellation) => await PlanAsync(await PlannerAsync(request, cancellation), cancellation),
        WorkAside = WorkAsync,
    };

    private static string DocumentOf(string catalogueId) => $"elements-{catalogueId}";

    private async Task<TitledRequest<CampaignRequest>> AcceptAsync(CampaignRequest given, CancellationToken cancellation)
    {
        var planner = await PlannerAsync(given, cancellation);
        var request = given with { Method = planner.Method, Start = planner.Start };
        if (given.Elements is { } text)
            request = request with { Elements = null, CatalogueId = await StoreAsync(text, cancellation) };

        var title = $"Plan the removal of {planner.Wanted} of {planner.Candidates.Count} objects";
        return new TitledRequest<CampaignRequest>(title, request) { Warnings = planner.Catalogue.Warnings };
    }

    private async Task<TaskOutcome<Itinerary>> WorkAsync(OpenTask task, CampaignRequest request, CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, "Choosing objects and screening the legs");
        var planner = await PlannerAsync(request, cancellation);
        var itinerary = await PlanAsync(planner, cancellation);

        using var csv = new MemoryStream();
        ItineraryFile.WriteCsv(itinerary, csv);
        task.Attach("itinerary.csv", csv.ToArray());
        task.AttachJson("itinerary.json", itinerary);
        task.AttachJson("globe.json", CampaignGlobe.Of(planner, itinerary));
        var missions = itinerary.Missions?.Count > 1 ? $"{itinerary.Missions.Count} missions and " : "";
        var summary = $"{itinerary.Visits.Count} objects in {missions}{itinerary.DurationDays:0} days "
            + $"for about {itinerary.DeltaVMPerS:0} m/s";
        return new TaskOutcome<Itinerary>(itinerary, summary);
    }

    private async Task<Itinerary> PlanAsync(CampaignPlanner planner, CancellationToken cancellation)
    {
        var stopwatch = Stopwatch.StartNew();
        var itinerary = await room.Jobs.RunHereAsync(token => planner.Plan(new PlanningBudget(Cancellation: token)), cancellation);
        room.Log.CampaignPlanned(itinerary.Visits.Count, itinerary.Method, stopwatch.Elapsed, itinerary.DeltaVMPerS);
        return itinerary;
    }

    /// <summary>Making a planner propagates every object of its catalogue, so that too is a job.</summary>
    private async Task<CampaignPlanner> PlannerAsync(CampaignRequest request, CancellationToken cancellation)
    {
        var catalogue = await CatalogueAsync(request, cancellation);
        return await room.Jobs.RunHereAsync(_ => new CampaignPlanner(catalogue, request), cancellation);
    }

    private async Task<ElementCatalogue> CatalogueAsync(CampaignRequest request, CancellationToken cancellation)
    {
        switch (request.Elements, request.CatalogueId)
        {
            case (not null, not null):
                throw new InputException("Give elements or catalogueId, not both.");
            case ({ } text, _):
                return ElementFile.Read(text, request.IgnoreChecksums);
            case (_, CampaignRequest.GeneratedCatalogue):
                return generated;
            case (_, { } id):
                return ElementFile.Read(await RecallAsync(id, cancellation), request.IgnoreChecksums);
            default:
                return layout ?? throw new InputException(
                    "elements is missing: give the text of a TLE or OMM file, or \"catalogueId\": \"generated\".");
        }
    }

    /// <returns>The id by which later tasks can name the catalogue.</returns>
    private async Task<string> StoreAsync(string elements, CancellationToken cancellation)
    {
        var bytes = Encoding.UTF8.GetBytes(elements);
        var id = Convert.ToHexStringLower(SHA256.HashData(bytes))[..IdDigits];
        await room.Store.WriteAsync(new DocumentWritten(DocumentOf(id), bytes)).WaitAsync(cancellation);
        return id;
    }

    private async Task<string> RecallAsync(string catalogueId, CancellationToken cancellation)
    {
        var bytes = await room.Store.FindDocumentAsync(DocumentOf(catalogueId), cancellation)
            ?? throw new InputException($"There is no catalogue '{catalogueId}' in this installation. Send its text as elements.");
        return Encoding.UTF8.GetString(bytes);
    }
}
