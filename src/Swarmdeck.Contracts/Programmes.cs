namespace Swarmdeck.Contracts;

/// <summary>A stored catalogue that is observed field by field, and how far that has got. Its counts are of science targets.</summary>
public sealed record Programme
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public DateTime CreatedAt { get; init; }

    /// <summary>Rises by one with each exposure, and with any other change.</summary>
    public long Version { get; init; }

    /// <summary>All of them: the completed, the remaining, the withdrawn and the unobservable.</summary>
    public int Targets => Priorities.Sum(band => band.Targets);

    /// <summary>Those that have had all that they need.</summary>
    public int Completed => Priorities.Sum(band => band.Completed);

    /// <summary>Those that were taken out before they were completed.</summary>
    public int Withdrawn => Priorities.Sum(band => band.Withdrawn);

    /// <summary>Those that never rise high enough at the site, or that their magnitude rules out.</summary>
    public int Unobservable => Priorities.Sum(band => band.Unobservable);

    /// <summary>Those that are still to be completed.</summary>
    public int Remaining => Priorities.Sum(band => band.Remaining);

    /// <summary>Whether none remains. A verdict or a new target opens it again.</summary>
    public bool Finished => Remaining == 0;

    /// <summary>The counts by priority, the most wanted first.</summary>
    public IReadOnlyList<PriorityProgress> Priorities { get; init; } = [];

    /// <summary>Its guide stars, standards and sky positions, which any field may use again.</summary>
    public int Calibrators { get; init; }

    /// <summary>How many exposures are in its ledger.</summary>
    public int Exposures { get; init; }

    /// <summary>How long the shutter was open for them.</summary>
    public double ExposedS { get; init; }

    /// <summary>When its fields may be observed.</summary>
    public ObservingLimits Limits { get; init; } = new();

    /// <summary>What its installations can observe; absent while there is none.</summary>
    public SiteReach? Reach { get; init; }

    /// <summary>Of every field.</summary>
    public FibreQuotas? Quotas { get; init; }

    public IReadOnlyList<MagnitudeLimit>? MagLimits { get; init; }

    /// <summary>Of every field; absent if a tiling may choose it.</summary>
    public double? PositionAngleDeg { get; init; }

    /// <summary>How far from the centre of any field the catalogue is said to list all sources.</summary>
    public double? CoverageDeg { get; init; }

    /// <summary>Where lower priorities are wanted more: the last one of its first file, which weighs 1.</summary>
    public double? LastRank { get; init; }

    /// <summary>The column that was used for each meaning.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>The columns that go into the fibre tables.</summary>
    public IReadOnlyList<string> KeptColumns { get; init; } = [];

    /// <summary>The other columns of the last file.</summary>
    public IReadOnlyList<string> UnusedColumns { get; init; } = [];

    /// <summary>What there was to say of the last file, by line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The science targets in a band of priorities.</summary>
/// <param name="From">The band's lowest number.</param>
/// <param name="To">Its highest.</param>
/// <param name="Targets">All in it.</param>
/// <param name="Completed">Those that have had all that they need.</param>
/// <param name="Withdrawn">Those that were taken out.</param>
/// <param name="Unobservable">Those that can never be observed.</param>
public sealed record PriorityProgress(double From, double To, int Targets, int Completed, int Withdrawn, int Unobservable)
{
    /// <summary>Those that are still to be completed.</summary>
    public int Remaining => Targets - Completed - Withdrawn - Unobservable;
}

/// <summary>What must hold for a field's centre throughout its exposure. Where the site's own limit is stricter, that holds.</summary>
public sealed record ObservingLimits
{
    /// <summary>Without refraction.</summary>
    public double? MinAltitudeDeg { get; init; }

    /// <summary>The default is the end of nautical twilight.</summary>
    public double MaxSunAltitudeDeg { get; init; } = -12;

    /// <summary>From the Moon, while that is up.</summary>
    public double? MinMoonSeparationDeg { get; init; }
}

/// <summary>The targets that some instruments can ever observe within a programme's limits.</summary>
/// <param name="MinDecDeg">Further south, none rises high enough.</param>
/// <param name="MaxDecDeg">Nor does one further north.</param>
public sealed record SiteReach(double MinDecDeg, double MaxDecDeg)
{
    /// <summary>It is that of all the server's fibre instruments, as none has been given a task of the programme yet.</summary>
    public bool Provisional { get; init; }
}

/// <summary>Where a programme's target stands.</summary>
public enum TargetState
{
    Waiting,

    /// <summary>It has had an exposure, and needs more.</summary>
    Begun,
    Completed,
    Withdrawn,
    Unobservable,
}

/// <summary>One science target's line of the ledger.</summary>
/// <param name="Id">Its id in the catalogue.</param>
/// <param name="RaDeg">For epoch 2000.0.</param>
/// <param name="DecDeg">For epoch 2000.0.</param>
/// <param name="Priority">As its file, or a later change, gives it.</param>
/// <param name="State">Where it stands.</param>
public sealed record ProgrammeTarget(string Id, double RaDeg, double DecDeg, double Priority, TargetState State)
{
    /// <summary>The finished exposures during which a fibre was on it.</summary>
    public int Exposures { get; init; }

    /// <summary>Their length in all.</summary>
    public double ExposedS { get; init; }

    public int NeededExposures { get; init; }

    public double NeededS { get; init; }

    /// <summary>Why it is unobservable.</summary>
    public string? Reason { get; init; }

    /// <summary>Oldest first. Left out of maps.</summary>
    public IReadOnlyList<TargetEvent>? History { get; init; }
}

/// <summary>What can happen to a programme's target.</summary>
public enum TargetEventType
{
    Exposed,

    /// <summary>A fibre was sent to it, and was not on it throughout the exposure.</summary>
    Missed,
    Done,
    Again,
    Withdrawn,
    Restored,
    Reprioritised,
}

/// <summary>One line of a target's history.</summary>
/// <param name="Type">What happened.</param>
/// <param name="Time">When it was booked.</param>
public sealed record TargetEvent(TargetEventType Type, DateTime Time)
{
    /// <summary>The one in which it was exposed or missed.</summary>
    public ProgrammeExposure? Exposure { get; init; }

    /// <summary>The one that it was given.</summary>
    public double? Priority { get; init; }
}

/// <summary>A finished exposure in a programme's ledger.</summary>
/// <param name="Number">From 1, in the order of booking.</param>
/// <param name="TaskId">The night. Its file <c>fibres-ENTRY.csv</c> is the fibre table.</param>
/// <param name="EntryId">The night's entry.</param>
/// <param name="FieldId">The stored field.</param>
/// <param name="Centre">Of the field.</param>
/// <param name="ExposureS">How long the shutter was open.</param>
/// <param name="Credited">How many targets were credited with it.</param>
public sealed record ProgrammeExposure(
    int Number, string TaskId, string EntryId, string FieldId, SkyPlace Centre, double ExposureS, int Credited)
{
    /// <summary>When the shutter opened; absent in a simulated night that has no date.</summary>
    public DateTime? Start { get; init; }
}

/// <summary>An ICRS direction.</summary>
/// <param name="RaDeg">Its right ascension.</param>
/// <param name="DecDeg">Its declination.</param>
public sealed record SkyPlace(double RaDeg, double DecDeg);

/// <summary>A part of the sky: its science targets if they are few enough, and otherwise bins of them.</summary>
/// <param name="Bins">Those that have targets.</param>
/// <param name="Targets">Empty where there are bins.</param>
public sealed record ProgrammeMap(IReadOnlyList<MapBin> Bins, IReadOnlyList<ProgrammeTarget> Targets);

/// <summary>A box of right ascension and declination.</summary>
/// <param name="RaDeg">Of its middle.</param>
/// <param name="DecDeg">Of its middle.</param>
/// <param name="WidthDeg">In right ascension.</param>
/// <param name="HeightDeg">In declination.</param>
/// <param name="Targets">Its science targets that are not withdrawn.</param>
/// <param name="Completed">Those of them that are completed.</param>
public sealed record MapBin(double RaDeg, double DecDeg, double WidthDeg, double HeightDeg, int Targets, int Completed);

/// <summary>A field that could be observed next.</summary>
/// <param name="RaDeg">Of its centre.</param>
/// <param name="DecDeg">Of its centre.</param>
/// <param name="PositionAngleDeg">The direction of the plate's +y, east of north.</param>
/// <param name="Targets">An estimate of the science targets that would get a fibre.</param>
/// <param name="Score">Their worth, times the factors that the reasons give.</param>
/// <param name="Reasons">What makes the score, in words.</param>
public sealed record RankedField(
    double RaDeg, double DecDeg, double PositionAngleDeg, int Targets, double Score, IReadOnlyList<string> Reasons)
{
    /// <summary>Its number in the programme's tiling, if it is one of that.</summary>
    public int? Tile { get; init; }

    /// <summary>When the slew to it would begin.</summary>
    public DateTime? Time { get; init; }

    /// <summary>Of its centre at the middle of the exposure, without refraction.</summary>
    public double? AltitudeDeg { get; init; }

    /// <summary>An exposure that begins by then keeps every limit.</summary>
    public DateTime? LatestStart { get; init; }
}

/// <summary>An estimate of when a programme will be finished.</summary>
/// <param name="Fields">How many it still needs.</param>
/// <param name="Basis">What that number rests on, in words.</param>
/// <param name="FinishesAt">Absent if that is more than ten years away.</param>
public sealed record ProgrammeForecast(int Fields, string Basis, DateTime? FinishesAt);
