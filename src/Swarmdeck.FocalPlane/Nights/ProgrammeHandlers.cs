using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>The tasks about programmes: <c>observe</c>, which is a night that chooses its own fields, and <c>tile</c>.</summary>
internal sealed class ProgrammeHandlers(ControlRoom room, IPositioner positioner, LoopWaiter waiter)
{
    private readonly NightEditor editor = new(room, positioner.Spec);

    public static IProgrammePlanner PlannerOf(ControlRoom room) =>
        room.Programmes ?? throw new InputException("Only a server has programmes.");

    public void AddTo(TaskHandlers handlers)
    {
        handlers.Add(FibreTasks.Observe, new()
        {
            AcceptAsync = AcceptAsync,
            Preview = PreviewAsync,
            Amend = AmendAsync,
            Work = (task, _, cancellation) => new NightRun(room, positioner, waiter, task).RunAsync(cancellation),
        });
        handlers.Add(FibreTasks.Tile, new() { AcceptAsync = AcceptAsync, WorkAside = TileAsync });
    }

    private static List<string> WarningsOf(Programme programme) => programme.Unobservable == 0
        ? []
        : [$"{programme.Unobservable} of the programme's {programme.Targets} targets can never be observed. Its ledger says why."];

    private async Task<TitledRequest<ObserveRequest>> AcceptAsync(ObserveRequest given, CancellationToken cancellation)
    {
        var request = await CompleteAsync(given, cancellation);
        var programme = await PlannerOf(room).AdoptAsync(request.ProgrammeId, cancellation);
        return new($"Observe {programme.Name}", request) { Warnings = WarningsOf(programme) };
    }

    private async Task<ObserveRequest> CompleteAsync(ObserveRequest given, CancellationToken cancellation)
    {
        if (given.Amended is { Count: > 0 })
            throw new InputException("amended is set by amending a night, not by submitting one.");

        var schedule = await editor.CompleteAsync(given.ScheduleAfter([], inHand: null), cancellation);
        return given with { Handshake = schedule.Handshake };
    }

    private async Task<ObserveRequest> AmendAsync(TaskInfo task, NightAmendment amendment, CancellationToken cancellation)
    {
        var schedule = await editor.AmendAsync(task, amendment, cancellation);
        return FibreTasks.Observe.RequestOf(task) with
        {
            Amended = [.. schedule.Fields.Where(entry => entry.Opportunity || entry.Skipped)],
            Pause = schedule.Pause,
            Weather = schedule.Weather,
        };
    }

    /// <summary>The likely fields with their estimated yields. None is stored, so none has an id, and none is routed.</summary>
    private async Task<NightReport> PreviewAsync(ObserveRequest given, CancellationToken cancellation)
    {
        var request = await CompleteAsync(given, cancellation);
        var start = room.Simulated ? request.StartTime : room.Clock.UtcNow;
        var first = new FieldQuestion(start, request.ExposureS) { Seed = room.Spec.Driver.Seed };
        var mostFields = request.MaxFields ?? FibreLimits.MostFields;
        var fields = new List<ObservedField>();
        var timeline = new List<NightSpan>();
        foreach (var likely in await PlannerOf(room).LikelyFieldsAsync(request.ProgrammeId, first, mostFields, cancellation))
        {
            var id = $"{fields.Count + 1}";
            var slewFromS = (likely.Time - start)?.TotalSeconds ?? timeline.LastOrDefault()?.ToS ?? 0;
            var openS = slewFromS + NightRun.LeadS;
            timeline.Add(new NightSpan(NightPhase.Slewing, slewFromS, openS, id));
            timeline.Add(new NightSpan(NightPhase.Exposing, openS, openS + request.ExposureS, id));
            var middle = start?.AddSeconds(openS + request.ExposureS / 2);
            fields.Add(new ObservedField(id, FieldId: "", $"RA {likely.RaDeg:0.##}, Dec {likely.DecDeg:0.##}")
            {
                Assigned = likely.Targets,
                OnTarget = likely.Targets,
                ExposureS = request.ExposureS,
                Sky = middle is { } time ? ObservingCheck.SkyAt(likely.RaDeg, likely.DecDeg, time, positioner.Spec.Telescope) : null,
            });
        }

        return new NightReport { Phase = NightPhase.Done, StartTime = start, Fields = fields, Timeline = timeline, Simulated = true };
    }

    private async Task<TitledRequest<TileRequest>> AcceptAsync(TileRequest request, CancellationToken cancellation)
    {
        var programme = await PlannerOf(room).AdoptAsync(request.ProgrammeId, cancellation);
        return new($"Tile {programme.Name}", request) { Warnings = WarningsOf(programme) };
    }

    private async Task<TaskOutcome<TilingResult>> TileAsync(OpenTask task, TileRequest request, CancellationToken cancellation)
    {
        var result = await PlannerOf(room).TileAsync(task, request, cancellation);
        return new(result, $"{FieldHandlers.CountOfFields(result.Fields)} for {result.Given} of the {result.Wanted} exposures of targets");
    }
}
