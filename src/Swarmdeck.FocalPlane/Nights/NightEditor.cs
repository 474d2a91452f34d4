using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Checks a night's schedule, and applies amendments to it.</summary>
internal sealed class NightEditor(FieldDesk desk)
{
    public async Task<NightSchedule> AcceptAsync(NightSchedule schedule, CancellationToken cancellation)
    {
        Require.InRange(schedule.Fields.Count, 1, FieldLimits.MostFields, "The number of fields");
        FieldLimits.CheckTime(schedule.StartTime, "startTime");
        desk.CheckMethod(schedule.Method);
        if (schedule.Pause is not null)
            throw new InputException("pause is set by amending a night, not by submitting one.");
        if (schedule.StartTime is not null && !desk.Room.Simulated)
            throw new InputException("startTime is for a simulated installation; a real night runs in the present.");

        var entries = new List<NightEntry>();
        foreach (var entry in schedule.Fields)
            entries.Add(await NamedAsync(entry, entries.Count + 1, $"fields[{entries.Count}].", cancellation));
        var usual = desk.Room.Simulated ? Handshake.Simulated : Handshake.External;
        return schedule with { Fields = entries, Handshake = schedule.Handshake ?? usual };
    }

    public async Task<NightSchedule> AmendAsync(TaskInfo task, NightAmendment amendment, CancellationToken cancellation)
    {
        var schedule = task.Parameters.As<NightSchedule>();
        var report = task.Result?.As<NightReport>() ?? new NightReport();
        var over = report.Fields.Select(field => field.EntryId).ToHashSet();
        bool Over(NightEntry entry) => over.Contains(entry.Id);
        bool Begun(NightEntry entry) => Over(entry) || entry.Id == report.Current?.EntryId;

        NightEntry Open(string? id, string key)
        {
            var found = schedule.Fields.FirstOrDefault(entry => entry.Id == Require.Text(id, 20, key))
                ?? throw new InputException($"The night has no entry '{id}'.");
            return Over(found) ? throw new ConflictException($"Entry {id} is over.") : found;
        }

        NightSchedule With(IEnumerable<NightEntry> entries) => schedule with { Fields = [.. entries] };

        NightSchedule WithNext(IEnumerable<NightEntry> next) =>
            With(schedule.Fields.Where(Begun).Concat(next).Concat(schedule.Fields).DistinctBy(entry => entry.Id));

        switch (amendment.Action)
        {
            case NightAction.Skip:
                var skipped = Open(amendment.EntryId, "entryId");
                return With(schedule.Fields.Select(entry => entry == skipped ? entry with { Skipped = true } : entry));
            case NightAction.Reorder:
                var order = amendment.EntryIds ?? throw new InputException("entryIds is missing.");
                return WithNext(order.Select(id => Open(id, "entryIds")));
            case NightAction.Insert:
                Require.InRange(schedule.Fields.Count + 1, 1, FieldLimits.MostFields, "The number of fields");
                var inserted = new NightEntry
                {
                    FieldId = amendment.FieldId ?? throw new InputException("fieldId is missing."),
                    ExposureS = amendment.ExposureS ?? throw new InputException("exposureS is missing."),
                    Opportunity = true,
                    Interrupt = amendment.Interrupt,
                };
                inserted = await NamedAsync(inserted, schedule.Fields.Count + 1, "", cancellation);
                return amendment.Interrupt
                    ? With([.. schedule.Fields.Where(Over), inserted, .. schedule.Fields.Where(entry => !Over(entry))])
                    : WithNext([inserted]);
            case NightAction.Pause:
                FieldLimits.CheckExposure(amendment.DurationS, "durationS");
                var reason = Require.Text(amendment.Reason ?? "weather", 60, "reason");
                return schedule with { Pause = new NightPause(Guid.NewGuid().ToString("N"), reason, amendment.DurationS) };
            default:
                return schedule with { Pause = null };
        }
    }

    private async Task<NightEntry> NamedAsync(NightEntry entry, int number, string place, CancellationToken cancellation)
    {
        FieldLimits.CheckExposure(entry.ExposureS, $"{place}exposureS");
        return entry with { Id = $"{number}", Name = (await desk.FindAsync(entry.FieldId, cancellation)).Name };
    }
}
