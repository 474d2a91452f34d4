using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>Who plays the telescope, the guider and the spectrograph.</summary>
public enum Handshake
{
    Simulated,

    /// <summary>Other people's systems, which signal each exposure through REST.</summary>
    External,
}

/// <summary>The fields of a night, and how it is run.</summary>
public sealed record NightSchedule
{
    /// <summary>In the order of observing.</summary>
    [Length(1, FibreLimits.MostFields)]
    public required IReadOnlyList<NightEntry> Fields { get; init; }

    /// <summary>When a simulated night begins. Without it, simulated fields are projected gnomonically.</summary>
    [Years(FibreLimits.FirstYear, FibreLimits.LastYear)]
    public DateTime? StartTime { get; init; }

    /// <summary>Who plays the telescope and the spectrograph: by default simulated with a simulator, and external otherwise.</summary>
    public Handshake? Handshake { get; init; }

    /// <summary>One of the kind's planning methods; by default its best.</summary>
    [KindMethod]
    public string? Method { get; init; }

    /// <summary>The air to compute refraction for, in place of that of the settings. The <c>weather</c> amendment changes it.</summary>
    public WeatherReport? Weather { get; init; }

    /// <summary>Set by the <c>pause</c> amendment.</summary>
    public NightPause? Pause { get; init; }
}

/// <summary>One field of a night.</summary>
public sealed record NightEntry
{
    /// <summary>The id of a stored field.</summary>
    [Length(1, FibreLimits.LongestFieldId)]
    [AskedAs(FormFieldType.StoredField)]
    public required string FieldId { get; init; }

    /// <summary>The length of its exposure.</summary>
    [Range(0, FibreLimits.LongestExposureS)]
    public required double ExposureS { get; init; }

    /// <summary>Names the entry in amendments. The server numbers entries from "1".</summary>
    public string Id { get; init; } = "";

    /// <summary>The field's name, filled in by the server.</summary>
    public string? Name { get; init; }

    /// <summary>It is left out of the night.</summary>
    public bool Skipped { get; init; }

    /// <summary>A target of opportunity, inserted after the night was submitted.</summary>
    public bool Opportunity { get; init; }

    /// <summary>Whether the field in hand is dropped for this one, to be done again later.</summary>
    public bool Interrupt { get; init; }
}

/// <summary>A break in a night.</summary>
/// <param name="Id">Tells one pause from the next.</param>
/// <param name="Reason">The cause that the lost time is put down to.</param>
/// <param name="DurationS">The robot time after which the night goes on by itself; without it, the night waits to be resumed.</param>
public sealed record NightPause(
    string Id, [property: Length(1, 60)] string Reason, [property: Range(0, FibreLimits.LongestExposureS)] double? DurationS = null);

/// <summary>What an amendment does to a night.</summary>
public enum NightAction
{
    Skip,
    Reorder,
    Insert,
    Pause,
    Resume,
    Weather,
}

/// <summary>A change to a night that is queued or under way. Keys that its action has no use for are not read.</summary>
/// <param name="Action">What to do.</param>
public sealed record NightAmendment(NightAction Action)
{
    /// <summary>For <c>skip</c>: the entry to leave out.</summary>
    public string? EntryId { get; init; }

    /// <summary>For <c>reorder</c>: these come next, in this order, and the others keep theirs.</summary>
    public IReadOnlyList<string>? EntryIds { get; init; }

    /// <summary>For <c>insert</c>: the stored field to put next.</summary>
    public string? FieldId { get; init; }

    /// <summary>For <c>insert</c>: the length of its exposure, up to 86,400.</summary>
    public double? ExposureS { get; init; }

    /// <summary>For <c>insert</c>: do not wait for the field in hand.</summary>
    public bool Interrupt { get; init; }

    /// <summary>For <c>pause</c>: why, in up to 60 characters; "weather" by default.</summary>
    public string? Reason { get; init; }

    /// <summary>For <c>pause</c>: go on by itself after this many robot seconds, up to 86,400.</summary>
    public double? DurationS { get; init; }

    /// <summary>For <c>weather</c>: the air as measured, which holds for every field that is placed from now on.</summary>
    public WeatherReport? Weather { get; init; }
}

public enum NightPhase
{
    /// <summary>The telescope goes to the field while the fibres are placed.</summary>
    Slewing,

    /// <summary>The fibres are placed; the telescope and guider may still be settling.</summary>
    Configured,
    Exposing,
    Done,

    /// <summary>Time that gave nothing.</summary>
    Lost,
}

/// <summary>A stretch of the night, in seconds from its start. A lost one has a cause.</summary>
/// <param name="Phase">What was going on.</param>
/// <param name="FromS">When it began.</param>
/// <param name="ToS">When it ended, or now.</param>
/// <param name="EntryId">The entry in hand, if there was one.</param>
/// <param name="Cause">Why the time was lost.</param>
public sealed record NightSpan(NightPhase Phase, double FromS, double ToS, string? EntryId = null, string? Cause = null);

/// <summary>How one entry of a night went, or would go.</summary>
/// <param name="EntryId">Its entry in the schedule.</param>
/// <param name="FieldId">The stored field.</param>
/// <param name="Name">The field's name.</param>
public sealed record ObservedField(string EntryId, string FieldId, string Name)
{
    /// <summary>Robots that were given a target.</summary>
    public int Assigned { get; init; }

    /// <summary>Fibres that were placed and have stayed there. With a simulator, only those that are on target in truth too.</summary>
    public int OnTarget { get; init; }

    /// <summary>Robot time spent placing the fibres.</summary>
    public double ReconfigurationS { get; init; }

    /// <summary>How long the shutter was open.</summary>
    public double ExposureS { get; init; }

    /// <summary>Where the motion came from.</summary>
    public RouteSource Route { get; init; }

    /// <summary>Touches of two bodies, by the simulator's truth; absent for real robots.</summary>
    public int? Collisions { get; init; }

    /// <summary>The Sun, the Moon and the field's altitude; absent for a plain gnomonic projection.</summary>
    public SkyConditions? Sky { get; init; }

    /// <summary>Why it was not observed.</summary>
    public string? Failure { get; init; }

    /// <summary>Quotas not met, a field that is too low, and the like.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The result of a <c>night</c> task, so far or in full; from a dry run, an estimate.</summary>
public sealed record NightReport
{
    /// <summary>What is going on now.</summary>
    public NightPhase Phase { get; init; }

    /// <summary>When it began: in truth, or by its schedule if it is simulated. Absent for a simulated night that has no date.</summary>
    public DateTime? StartTime { get; init; }

    /// <summary>The entry in hand.</summary>
    public ObservedField? Current { get; init; }

    /// <summary>The entries that are over.</summary>
    public IReadOnlyList<ObservedField> Fields { get; init; } = [];

    /// <summary>The night so far, stretch by stretch.</summary>
    public IReadOnlyList<NightSpan> Timeline { get; init; } = [];

    /// <summary>Whether the robots are simulated.</summary>
    public bool Simulated { get; init; }

    /// <summary>Entries that were left out.</summary>
    public int FieldsSkipped { get; init; }

    /// <summary>Entries that were observed.</summary>
    public int FieldsDone => Observed.Count();

    /// <summary>Fibres that were given a target, over all observed entries.</summary>
    public int FibresAssigned => Observed.Sum(entry => entry.Assigned);

    /// <summary>Fibres that reached their targets, over all observed entries.</summary>
    public int FibresOnTarget => Observed.Sum(entry => entry.OnTarget);

    /// <summary>The mean robot time of a change of field.</summary>
    public double MeanReconfigurationS => Observed.Select(entry => entry.ReconfigurationS).DefaultIfEmpty().Average();

    /// <summary>Robot time since the night began.</summary>
    public double DurationS => Timeline.Count > 0 ? Timeline[^1].ToS : 0;

    /// <summary>Seconds lost, by cause.</summary>
    public IReadOnlyDictionary<string, double> LostS => Timeline
        .Where(span => span.Phase == NightPhase.Lost)
        .GroupBy(span => span.Cause ?? "")
        .ToDictionary(spans => spans.Key, spans => Math.Round(spans.Sum(span => span.ToS - span.FromS), 2));

    /// <summary>What the server needs to take up an interrupted night. Its form may change.</summary>
    public JsonElement? Bookmark { get; init; }

    private IEnumerable<ObservedField> Observed => Fields.Where(entry => entry.Failure is null);
}
