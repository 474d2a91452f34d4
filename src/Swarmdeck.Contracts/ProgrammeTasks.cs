using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>A night whose fields are chosen from a programme as it goes.</summary>
public sealed record ObserveRequest
{
    /// <summary>The id of a stored programme.</summary>
    [Length(1, FibreLimits.LongestFieldId)]
    [AskedAs(FormFieldType.StoredProgramme)]
    public required string ProgrammeId { get; init; }

    /// <summary>The length of each exposure.</summary>
    [Range(0, FibreLimits.LongestExposureS)]
    public required double ExposureS { get; init; }

    /// <summary>It ends once it has observed this many of the programme's fields, if dawn has not come first.</summary>
    [Range(1, FibreLimits.MostFields)]
    public int? MaxFields { get; init; }

    /// <summary>When a simulated night begins. Without it, such a night has no Sun, no Moon and no horizon.</summary>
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

    /// <summary>Set by amendments: the targets of opportunity, and the chosen fields that were skipped.</summary>
    [Length(0, FibreLimits.MostFields)]
    public IReadOnlyList<NightEntry>? Amended { get; init; }

    /// <summary>The night so far as a schedule: what is over, what is in hand, and what has been inserted.</summary>
    public NightSchedule ScheduleAfter(IEnumerable<ObservedField> over, ObservedField? inHand)
    {
        var amended = Amended ?? [];
        List<NightEntry> entries = [.. over.Select(EntryOf), .. amended.Where(entry => entry.Skipped)];
        if (inHand is not null && EntryOf(inHand) is { Opportunity: false } chosen)
            entries.AddRange([.. amended.Where(entry => entry.Interrupt), chosen]);

        return new NightSchedule
        {
            Fields = [.. entries.Concat(amended).DistinctBy(entry => entry.Id)],
            StartTime = StartTime,
            Handshake = Handshake,
            Method = Method,
            Weather = Weather,
            Pause = Pause,
        };

        NightEntry EntryOf(ObservedField field) =>
            amended.FirstOrDefault(entry => entry.Id == field.EntryId)
            ?? new NightEntry { Id = field.EntryId, FieldId = field.FieldId, Name = field.Name, ExposureS = ExposureS };
    }
}

/// <summary>How much of a programme to tile.</summary>
public sealed record TileRequest
{
    /// <summary>The id of a stored programme.</summary>
    [Length(1, FibreLimits.LongestFieldId)]
    [AskedAs(FormFieldType.StoredProgramme)]
    public required string ProgrammeId { get; init; }

    /// <summary>The share of the exposures that its targets still need which the fields are to give.</summary>
    [Range(0.01, 1)]
    public double Completeness { get; init; } = 0.95;

    /// <summary>The length of each exposure, by which targets that need seconds are counted.</summary>
    [Range(1, FibreLimits.LongestExposureS)]
    public double ExposureS { get; init; } = 900;

    /// <summary>How long to work on it. Without this it does a fixed amount of work.</summary>
    [Range(1, 86_400)]
    public double? TimeLimitS { get; init; }
}

/// <summary>The result of a <c>tile</c> task. Its file <c>tiles.csv</c> has the fields.</summary>
/// <param name="Fields">How many fields it takes.</param>
/// <param name="Wanted">The exposures that the targets still need, summed over the targets.</param>
/// <param name="Given">How many of those the fields give.</param>
/// <param name="Warnings">Quotas not met, a completeness not reached, and the like.</param>
public sealed record TilingResult(int Fields, int Wanted, int Given, IReadOnlyList<string> Warnings);
