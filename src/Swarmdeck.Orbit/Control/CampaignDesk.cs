using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;

namespace Swarmdeck.Orbit.Control;

/// <summary>The keys of a <c>campaign</c> task. With neither of these two, the catalogue is the installation's <c>layout</c>.</summary>
internal sealed record CampaignRequest : CampaignOptions
{
    /// <summary>The text of an element file. It is stored once, and the task keeps its <see cref="CatalogueId"/>.</summary>
    public string? Elements { get; init; }

    /// <summary>A catalogue that an earlier task brought, or <c>generated</c>.</summary>
    public string? CatalogueId { get; init; }

    public bool IgnoreChecksums { get; init; }
}

/// <summary>
/// Works on <c>campaign</c> tasks. They move nothing, so they have a queue of their own and do not wait for the collector or a stop.
/// </summary>
internal sealed class CampaignDesk(ControlRoom room, ElementCatalogue generated)
{
    public const string Type = "campaign";
    public const string Generated = "generated";

    private readonly ElementCatalogue? own = room.Spec.Layout is { } text ? ElementFile.Read(text) : null;

    public async Task<AcceptedTask> AcceptAsync(TaskRequest given, CancellationToken cancellation)
    {
        var request = given.Read<CampaignRequest>();
        var planner = await PlannerAsync(request, cancellation);
        if (request.Elements is { } text)
        {
            var bytes = Encoding.UTF8.GetBytes(text);
            request = request with { Elements = null, CatalogueId = Convert.ToHexStringLower(SHA256.HashData(bytes))[..16] };
            await room.Store.WriteAsync(new DocumentWritten(DocumentOf(request.CatalogueId), bytes)).WaitAsync(cancellation);
        }

        return new AcceptedTask($"Plan the removal of {request.Capacity} of {planner.Candidates.Count} objects",
            WireJson.ToElement(request with { Method = planner.Method, Start = planner.Start }));
    }

    public async Task<Itinerary> PreviewAsync(TaskRequest given, CancellationToken cancellation)
    {
        var planner = await PlannerAsync(given.Read<CampaignRequest>(), cancellation);
        return await room.Jobs.RunHereAsync(token => planner.Plan(new PlanningBudget(Cancellation: token)), cancellation);
    }

    /// <summary>Ends at shutdown.</summary>
    public async Task RunAsync(CancellationToken shutdown)
    {
        while (true)
        {
            shutdown.ThrowIfCancellationRequested();
            var changed = room.Changed.Next;
            var task = room.Tasks.Open.FirstOrDefault(open => open.Info.Type == Type);
            await (task is null ? changed.WaitAsync(shutdown) : WorkAsync(task, shutdown));
        }
    }

    private static string DocumentOf(string catalogueId) => $"elements-{catalogueId}";

    private async Task WorkAsync(OpenTask task, CancellationToken shutdown)
    {
        try
        {
            using var work = new TaskScope(task, () => task.Cancelled, shutdown);
            task.Report(TaskState.Planning, "Choosing objects and screening the legs");
            var planner = await PlannerAsync(task.Info.Parameters.As<CampaignRequest>(), work.Token);
            var itinerary = await room.Jobs.RunHereAsync(token => planner.Plan(new PlanningBudget(Cancellation: token)), work.Token);
            using var csv = new MemoryStream();
            ItineraryFile.WriteCsv(itinerary, csv);
            task.Attach("itinerary.csv", csv.ToArray());
            task.AttachJson("itinerary.json", itinerary);
            task.AttachJson("globe.json", CampaignGlobe.Of(planner, itinerary));
            task.Succeed(
                itinerary, $"{itinerary.Visits.Count} objects in {itinerary.DurationDays:0} days for about {itinerary.DeltaVMPerS:0} m/s");
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested)
        {
            // A cancelled task is over already, and ignores this.
            task.Fail(error is InputException ? error.Message : $"An error in Swarmdeck: {error.Message}");
        }
    }

    private async Task<CampaignPlanner> PlannerAsync(CampaignRequest request, CancellationToken cancellation)
    {
        var catalogue = (request.Elements, request.CatalogueId) switch
        {
            (not null, not null) => throw new InputException("Give elements or catalogueId, not both."),
            ({ } text, _) => ElementFile.Read(text, request.IgnoreChecksums),
            (_, Generated) => generated,
            (_, { } id) => await room.Store.FindDocumentAsync(DocumentOf(Require.Text(id, 64, "catalogueId")), cancellation) is { } stored
                ? ElementFile.Read(Encoding.UTF8.GetString(stored), request.IgnoreChecksums)
                : throw new InputException($"There is no catalogue '{id}' in this installation. Send its text as elements."),
            _ => own ?? throw new InputException(
                $"elements is missing: give the text of a TLE or OMM file, or \"catalogueId\": \"{Generated}\"."),
        };
        return new CampaignPlanner(catalogue, request);
    }
}
