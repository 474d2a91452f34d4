namespace Swarmdeck.Contracts;

public enum TargetRole
{
    Science,
    Guide,
    Standard,
    Sky,
}

/// <summary>Something on the sky to put a fibre on, at an ICRS position.</summary>
public sealed record Target(string Id, double RaDeg, double DecDeg)
{
    public TargetRole Role { get; init; }

    /// <summary>Its weight in assignment: higher is wanted more.</summary>
    public double Priority { get; init; } = 1;

    public double? Mag { get; init; }

    /// <summary>Proper motion in right ascension, times cos(declination), from epoch 2000.0.</summary>
    public double? PmRaMasPerYr { get; init; }

    public double? PmDecMasPerYr { get; init; }

    /// <summary>The robot that must take it, where the file carries its own assignment.</summary>
    public string? RobotId { get; init; }
}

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
}

/// <summary>A target that got no fibre.</summary>
/// <param name="TargetId">The target.</param>
/// <param name="Reason">The sort of cause.</param>
/// <param name="Detail">The cause in words, naming the target or robot in the way.</param>
public sealed record LeftOutTarget(string TargetId, LeftOutReason Reason, string Detail);
