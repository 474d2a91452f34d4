using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>A night's dry run: every field is assigned and routed, and the simulated observatory's times are added.</summary>
internal static class NightEstimate
{
    public static async Task<NightReport> MakeAsync(
        ControlRoom room, IPositioner positioner, NightSchedule schedule, CancellationToken cancellation)
    {
        var entries = schedule.Fields.Where(entry => !entry.Skipped).ToList();
        var placed = await PlaceAllAsync(new FieldLoader(room, positioner.Spec), entries, schedule, cancellation);
        var observable = placed.Where(field => field.Sky?.Obstacle is null).ToAsyncEnumerable();
        var preparing = positioner.PrepareAsync(observable, schedule.Method, keep: false, cancellation);
        var estimates = new Queue<FieldEstimate>(await preparing.ToListAsync(cancellation));

        var fields = new List<ObservedField>();
        var timeline = new List<NightSpan>();
        Field? pointing = null;
        foreach (var (entry, field, sky) in entries.Zip(placed, (entry, one) => (entry, one.Field, one.Sky)))
        {
            var begun = new ObservedField(entry.Id, field.Id, field.Name) { Sky = sky };
            if (sky?.Obstacle is { } obstacle)
            {
                fields.Add(begun with { Failure = obstacle, Warnings = [obstacle] });
                continue;
            }

            var estimate = estimates.Dequeue();
            var slewLeftS = Math.Max(0, SimulatedObservatory.SlewS(pointing, field) - estimate.DurationS);
            pointing = field;
            Append(timeline, NightPhase.Slewing, estimate.DurationS, entry);
            Append(timeline, NightPhase.Configured, slewLeftS + Overheads.AcquisitionS, entry);
            Append(timeline, NightPhase.Exposing, entry.ExposureS, entry);
            fields.Add(begun with
            {
                Assigned = estimate.Assigned,
                OnTarget = estimate.Assigned,
                ReconfigurationS = estimate.DurationS,
                ExposureS = entry.ExposureS,
                Warnings = estimate.Warnings,
            });
        }

        return new NightReport
        {
            Phase = NightPhase.Done,
            StartTime = schedule.StartTime ?? (room.Simulated ? null : room.Clock.UtcNow),
            Fields = fields,
            Timeline = timeline,
            Simulated = true,
            FieldsSkipped = schedule.Fields.Count - entries.Count,
        };
    }

    /// <summary>Each field is projected before any move is planned, so its moment allows the usual time for every move before it.</summary>
    private static async Task<List<PlacedField>> PlaceAllAsync(
        FieldLoader fields, List<NightEntry> entries, NightSchedule schedule, CancellationToken cancellation)
    {
        var time = schedule.StartTime ?? fields.DefaultTime();
        var placed = new List<PlacedField>();
        var exposures = new Dictionary<string, int>();
        foreach (var entry in entries)
        {
            var earlier = exposures.GetValueOrDefault(entry.FieldId);
            var placing = new Placing(time?.AddSeconds(NightRun.LeadS), entry.ExposureS, schedule.Weather) { ExposuresAhead = earlier };
            var field = await fields.PlaceAsync(entry.FieldId, placing, cancellation);
            placed.Add(field);
            if (field.Sky?.Obstacle is not null)
                continue;
            exposures[entry.FieldId] = earlier + 1;
            time = time?.AddSeconds(NightRun.LeadS + entry.ExposureS);
        }

        return placed;
    }

    private static void Append(List<NightSpan> timeline, NightPhase phase, double durationS, NightEntry entry)
    {
        var fromS = timeline.LastOrDefault()?.ToS ?? 0;
        timeline.Add(new NightSpan(phase, fromS, Math.Round(fromS + durationS, 2), entry.Id));
    }
}
