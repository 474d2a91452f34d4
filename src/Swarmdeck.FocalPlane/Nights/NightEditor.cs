using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Checks a night's schedule, and applies amendments to it.</summary>
internal sealed class NightEditor(ControlRoom room, FocalPlaneSpec spec)
{
    /// <summary>Entries are numbered, so anything longer is no entry's id, and is not repeated in a message.</summary>
    private const int LongestEntryId = 20;

    private readonly FieldLoader fields = new(room, spec);

    /// <summary>A submitted schedule with its entries numbered and named, and its handshake chosen.</summary>
    public async Task<NightSchedule> CompleteAsync(NightSchedule schedule, CancellationToken cancellation)
    {
        spec.CheckMethod(schedule.Method);
        if (schedule.Pause is not null)
            throw new InputException("pause is set by amending a night, not by submitting one.");
        if (schedule.StartTime is not null && !room.Simulated)
            throw new InputException("startTime is for a simulated installation; a real night runs in the present.");

        var entries = new List<NightEntry>();
        foreach (var entry in schedule.Fields)
            entries.Add(await NamedAsync(entry, $"{entries.Count + 1}", cancellation));

        var usualHandshake = room.Simulated ? Handshake.Simulated : Handshake.External;
        return schedule with { Fields = entries, Handshake = schedule.Handshake ?? usualHandshake };
    }

    public async Task<NightSchedule> AmendAsync(TaskInfo task, NightAmendment amendment, CancellationToken cancellation)
    {
        var report = FibreTasks.Night.ResultOf(task) ?? new NightReport();
        var schedule = FibreTasks.ScheduleOf(task, report.Fields, report.Current);
        var night = new NightSoFar(schedule, report);

        // A programme's night numbers its own fields as it chooses them, so what is inserted there is counted apart.
        var newId = task.Type == FibreTasks.Observe.Name
            ? $"T{schedule.Fields.Count(entry => entry.Opportunity) + 1}"
            : $"{schedule.Fields.Count + 1}";
        return amendment.Action switch
        {
            NightAction.Skip => schedule with { Fields = Skip(night, amendment) },
            NightAction.Reorder => schedule with { Fields = Reorder(night, amendment) },
            NightAction.Insert => schedule with { Fields = await InsertAsync(night, amendment, newId, cancellation) },
            NightAction.Pause => schedule with { Pause = PauseOf(amendment) },
            NightAction.Weather => schedule with { Weather = Updated(schedule.Weather, amendment) },
            _ => schedule with { Pause = null },
        };
    }

    private static List<NightEntry> Skip(NightSoFar night, NightAmendment amendment)
    {
        var skipped = night.OpenEntry(amendment.EntryId, "entryId");
        return [.. night.Entries.Select(entry => entry == skipped ? entry with { Skipped = true } : entry)];
    }

    private static List<NightEntry> Reorder(NightSoFar night, NightAmendment amendment)
    {
        var order = amendment.EntryIds ?? throw new InputException("entryIds is missing.");
        return night.WithNext(order.Select(id => night.OpenEntry(id, "entryIds")));
    }

    private static NightPause PauseOf(NightAmendment amendment)
    {
        var pause = new NightPause(Guid.NewGuid().ToString("N"), amendment.Reason ?? "weather", amendment.DurationS);
        DeclaredLimits.Check(pause);
        return pause;
    }

    private static WeatherReport Updated(WeatherReport? before, NightAmendment amendment)
    {
        if (amendment.Weather is not { } now || now == new WeatherReport())
            throw new InputException("weather is missing. Give any of pressureHpa, temperatureC and humidity in it.");
        return new WeatherReport
        {
            PressureHpa = now.PressureHpa ?? before?.PressureHpa,
            TemperatureC = now.TemperatureC ?? before?.TemperatureC,
            Humidity = now.Humidity ?? before?.Humidity,
        };
    }

    private async Task<List<NightEntry>> InsertAsync(NightSoFar night, NightAmendment amendment, string id, CancellationToken cancellation)
    {
        var given = new NightEntry
        {
            FieldId = amendment.FieldId ?? throw new InputException("fieldId is missing."),
            ExposureS = amendment.ExposureS ?? throw new InputException("exposureS is missing."),
            Opportunity = true,
            Interrupt = amendment.Interrupt,
        };
        DeclaredLimits.Check(given);

        var inserted = await NamedAsync(given, id, cancellation);
        return amendment.Interrupt ? night.WithAtOnce(inserted) : night.WithNext([inserted]);
    }

    private async Task<NightEntry> NamedAsync(NightEntry entry, string id, CancellationToken cancellation)
    {
        var field = await fields.FindAsync(entry.FieldId, cancellation);
        return entry with { Id = id, Name = field.Name };
    }

    /// <summary>A schedule, and how far the night has got through it.</summary>
    private sealed record NightSoFar(NightSchedule Schedule, NightReport Report)
    {
        private readonly HashSet<string> overIds = [.. Report.Fields.Select(observed => observed.EntryId)];

        public IReadOnlyList<NightEntry> Entries => Schedule.Fields;

        /// <param name="key">The amendment's key that gave the id.</param>
        public NightEntry OpenEntry(string? id, string key)
        {
            Require.Text(id, LongestEntryId, key);
            var found = Entries.FirstOrDefault(entry => entry.Id == id) ?? throw new InputException($"The night has no entry '{id}'.");
            if (IsOver(found))
                throw new ConflictException($"Entry {id} is over.");
            return found;
        }

        /// <summary>The entries, with some put right after the one in hand. The others keep their order.</summary>
        public List<NightEntry> WithNext(IEnumerable<NightEntry> next)
        {
            var begun = Entries.Where(entry => IsOver(entry) || entry.Id == Report.Current?.EntryId);
            return [.. begun.Concat(next).Concat(Entries).DistinctBy(entry => entry.Id)];
        }

        /// <summary>The entries, with a new one put before even the one in hand.</summary>
        public List<NightEntry> WithAtOnce(NightEntry urgent) =>
            [.. Entries.Where(IsOver), urgent, .. Entries.Where(entry => !IsOver(entry))];

        private bool IsOver(NightEntry entry) => overIds.Contains(entry.Id);
    }
}
