using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>A night's dry run: every field is assigned and routed, and the simulated observatory's times are added.</summary>
internal static class NightEstimate
{
    /// <summary>Only for the moment that each field is projected for, which is needed before its move is planned.</summary>
    private const double UsualOverheadS = 60;

    public static async Task<NightReport> MakeAsync(FieldDesk desk, NightSchedule schedule, CancellationToken cancellation)
    {
        var entries = schedule.Fields.Where(entry => !entry.Skipped).ToList();
        var time = schedule.StartTime ?? (desk.Room.Simulated ? null : desk.Room.Clock.UtcNow);
        var placed = new List<PlacedField>();
        foreach (var entry in entries)
        {
            placed.Add(await desk.PlaceAsync(entry.FieldId, time?.AddSeconds(UsualOverheadS), entry.ExposureS, cancellation));
            time = time?.AddSeconds(UsualOverheadS + entry.ExposureS);
        }

        var fields = new List<ObservedField>();
        var timeline = new List<NightSpan>();
        await foreach (var estimate in desk.Positioner.PrepareAsync(placed, schedule.Method, keep: false, cancellation))
        {
            var entry = entries[fields.Count];
            var field = placed[fields.Count].Field;
            var slewS = SimulatedObservatory.SlewS(placed.ElementAtOrDefault(fields.Count - 1)?.Field, field);
            Add(timeline, NightPhase.Slewing, estimate.DurationS, entry);
            Add(timeline, NightPhase.Configured, Math.Max(0, slewS - estimate.DurationS) + SimulatedObservatory.AcquisitionS, entry);
            Add(timeline, NightPhase.Exposing, entry.ExposureS, entry);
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

    private static void Add(List<NightSpan> timeline, NightPhase phase, double durationS, NightEntry entry)
    {
        var fromS = timeline.LastOrDefault()?.ToS ?? 0;
        timeline.Add(new NightSpan(phase, fromS, Math.Round(fromS + durationS, 2), entry.Id));
    }
}
