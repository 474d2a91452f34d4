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
        var placed = await PlaceAllAsync(new FieldLoader(room, positioner.Spec), entries, schedule.StartTime, cancellation);
        var preparing = positioner.PrepareAsync(placed.ToAsyncEnumerable(), schedule.Method, keep: false, cancellation);
        var estimates = await preparing.ToListAsync(cancellation);

        var fields = new List<ObservedField>();
        var timeline = new List<NightSpan>();
        Field? pointing = null;
        foreach (var (entry, field, estimate) in entries.Zip(placed.Select(one => one.Field), estimates))
        {
            var slewLeftS = Math.Max(0, SimulatedObservatory.SlewS(pointing, field) - estimate.DurationS);
            pointing = field;
            Append(timeline, NightPhase.Slewing, estimate.DurationS, entry);
            Append(timeline, NightPhase.Configured, slewLeftS + SimulatedObservatory.AcquisitionS, entry);
            Append(timeline, NightPhase.Exposing, entry.ExposureS, entry);
            fields.Add(new ObservedField(entry.Id, field.Id, field.Name)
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
            Fields = fields,
            Timeline = timeline,
            Simulated = true,
            FieldsSkipped = schedule.Fields.Count - entries.Count,
        };
    }

    /// <summary>Each field is projected before any move is planned, so its moment allows the usual time for every move before it.</summary>
    private static async Task<List<PlacedField>> PlaceAllAsync(
        FieldLoader fields, List<NightEntry> entries, DateTime? startTime, CancellationToken cancellation)
    {
        var time = startTime ?? fields.DefaultTime();
        var placed = new List<PlacedField>();
        foreach (var entry in entries)
        {
            placed.Add(await fields.PlaceAsync(entry.FieldId, time?.AddSeconds(NightRun.LeadS), entry.ExposureS, cancellation));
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
