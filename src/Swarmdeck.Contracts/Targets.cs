namespace Swarmdeck.Contracts;

public enum TargetRole
{
    Science,
    Guide,
    Standard,
    Sky,
}

/// <summary>Something on the sky to put a fibre on, at an ICRS position for epoch 2000.0.</summary>
public sealed record Target(string Id, double RaDeg, double DecDeg)
{
    public TargetRole Role { get; init; }

    /// <summary>Its weight in assignment: higher is wanted more.</summary>
    public double Priority { get; init; } = 1;

    /// <summary>Decides between equal priorities: higher is wanted more.</summary>
    public double? Subpriority { get; init; }

    /// <summary>The priority as its file gives it, where that ranks lower numbers first.</summary>
    public double? CataloguePriority { get; init; }

    public double? Mag { get; init; }

    /// <summary>Proper motion in right ascension, times cos(declination), from epoch 2000.0.</summary>
    public double? PmRaMasPerYr { get; init; }

    public double? PmDecMasPerYr { get; init; }

    /// <summary>The robot that must take it, where the file carries its own assignment.</summary>
    public string? RobotId { get; init; }

    /// <summary>As measured, so it may be negative; it then moves nothing.</summary>
    public double? ParallaxMas { get; init; }

    /// <summary>The wavelength whose image is centred on its fibre; by default the telescope's.</summary>
    public double? WavelengthUm { get; init; }

    /// <summary>The sort of fibre that it needs, such as <c>BOSS</c>.</summary>
    public string? FibreType { get; init; }

    /// <summary>Its position as its file gives it, where the epoch of that is known.</summary>
    public DatedPosition? CataloguePosition { get; init; }

    /// <summary>Its cells in the columns that were asked to be kept, by column.</summary>
    public IReadOnlyDictionary<string, string>? Kept { get; init; }

    /// <summary>True if it is to get no fibre, as its programme does not want it here. Sky fibres still keep clear of it.</summary>
    public bool? Bystander { get; init; }
}

/// <summary>An ICRS position at some moment.</summary>
/// <param name="RaDeg">Its right ascension.</param>
/// <param name="DecDeg">Its declination.</param>
/// <param name="Epoch">A Julian year.</param>
public sealed record DatedPosition(double RaDeg, double DecDeg, double Epoch);

/// <summary>The magnitudes within which targets of one role may have a fibre.</summary>
/// <param name="Role">The role.</param>
/// <param name="Min">The brightest.</param>
/// <param name="Max">The faintest.</param>
public sealed record MagnitudeLimit(TargetRole Role, double? Min, double? Max);

/// <summary>How many fibres a field wants on each sort of calibration target. A missing quota means as many as priorities earn.</summary>
public sealed record FibreQuotas
{
    public int? Guide { get; init; }

    public int? Standard { get; init; }

    public int? Sky { get; init; }
}

/// <summary>Why a target got no fibre.</summary>
public enum LeftOutReason
{
    OffPlate,
    OutOfReach,
    TooClose,
    NoFreeRobot,
    Umbilical,
    QuotaFilled,
    RobotUnavailable,
    Unroutable,

    /// <summary>It is brighter or fainter than the field's limit for its role.</summary>
    Magnitude,

    /// <summary>No robot that reaches it has the sort of fibre that it needs.</summary>
    FibreType,
}

/// <summary>A target that got no fibre.</summary>
/// <param name="TargetId">The target.</param>
/// <param name="Reason">The sort of cause.</param>
/// <param name="Detail">The cause in words, naming the target or robot in the way.</param>
public sealed record LeftOutTarget(string TargetId, LeftOutReason Reason, string Detail);
