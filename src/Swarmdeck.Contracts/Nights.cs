using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>Who plays the telescope, the guider and the spectrograph.</summary>
public enum Handshake
{
    Simulated,

    /// <summary>Other people's systems, which signal each exposure through REST.</summary>
    External,
}

/// <summary>The parameters of a <c>night</c> task.</summary>
public sealed record NightSchedule
{
    /// <summary>In the order of observing.</summary>
    public required IReadOnlyList<NightEntry> Fields { get; init; }

    /// <summary>When a simulated night begins. Without it, simulated fields are projected gnomonically.</summary>
    public DateTime? StartTime { get; init; }

    /// <summary>By default simulated with a simulator, and external otherwise.</summary>
    public Handshake? Handshake { get; init; }

    public string? Method { get; init; }

    /// <summary>Set by the <c>pause</c> amendment.</summary>
    public NightPause? Pause { get; init; }
}

public sealed record NightEntry
{
    public required string FieldId { get; init; }

    public required double ExposureS { get; init; }

    /// <summary>Names the entry in amendments. The server numbers entries from "1".</summary>
    public string Id { get; init; } = "";

    /// <summary>The field's name, filled in by the server.</summary>
    public string? Name { get; init; }

    public bool Skipped { get; init; }

    /// <summary>A target of opportunity, inserted after the night was submitted.</summary>
    public bool Opportunity { get; init; }

    /// <summary>Whether the field in hand is dropped for this one, to be done again later.</summary>
    public bool Interrupt { get; init; }
}

public sealed record NightPause(string Id, string Reason, double? DurationS = null);

public enum NightAction
{
    Skip,
    Reorder,
    Insert,
    Pause,
    Resume,
}

/// <summary>A change to a night that is queued or under way.</summary>
public sealed record NightAmendment(NightAction Action)
{
    /// <summary>For <c>skip</c>.</summary>
    public string? EntryId { get; init; }

    /// <summary>For <c>reorder</c>: these come next, in this order, and the others keep theirs.</summary>
    public IReadOnlyList<string>? EntryIds { get; init; }

    /// <summary>For <c>insert</c>, which puts a field next.</summary>
    public string? FieldId { get; init; }

    /// <summary>For <c>insert</c>.</summary>
    public double? ExposureS { get; init; }

    /// <summary>For <c>insert</c>: do not wait for the field in hand.</summary>
    public bool Interrupt { get; init; }

    /// <summary>For <c>pause</c>; "weather" by default.</summary>
    public string? Reason { get; init; }

    /// <summary>For <c>pause</c>: go on by itself after this many robot seconds.</summary>
    public double? DurationS { get; init; }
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
public sealed record NightSpan(NightPhase Phase, double FromS, double ToS, string? EntryId = null, string? Cause = null);

/// <summary>How one entry of a night went, or would go.</summary>
public sealed record ObservedField(string EntryId, string FieldId, string Name)
{
    public int Assigned { get; init; }

    /// <summary>With a simulator, only fibres that are on target in truth too.</summary>
    public int OnTarget { get; init; }

    public double ReconfigurationS { get; init; }

    public double ExposureS { get; init; }

    public RouteSource Route { get; init; }

    public int? Collisions { get; init; }

    /// <summary>Why it was not observed.</summary>
    public string? Failure { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The result of a <c>night</c> task, so far or in full; from a dry run, an estimate.</summary>
public sealed record NightReport
{
    public NightPhase Phase { get; init; }

    /// <summary>The entry in hand.</summary>
    public ObservedField? Current { get; init; }

    /// <summary>The entries that are over.</summary>
    public IReadOnlyList<ObservedField> Fields { get; init; } = [];

    public IReadOnlyList<NightSpan> Timeline { get; init; } = [];

    public bool Simulated { get; init; }

    public int FieldsSkipped { get; init; }

    public int FieldsDone => Observed.Count();

    public int FibresAssigned => Observed.Sum(entry => entry.Assigned);

    public int FibresOnTarget => Observed.Sum(entry => entry.OnTarget);

    public double MeanReconfigurationS => Observed.Select(entry => entry.ReconfigurationS).DefaultIfEmpty().Average();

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
