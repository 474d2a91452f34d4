namespace Swarmdeck.Contracts;

public enum FibreStatus
{
    /// <summary>Measured within tolerance of its target.</summary>
    OnTarget,

    /// <summary>It has a target and did not reach it.</summary>
    OffTarget,

    /// <summary>It has no target in this field.</summary>
    Parked,

    /// <summary>It is out of service.</summary>
    Disabled,

    /// <summary>The camera cannot say where it is.</summary>
    Unmeasured,
}

/// <summary>One row of the as-configured fibre table.</summary>
public sealed record FibreResult(string Id, FibreStatus Status)
{
    public string? TargetId { get; init; }

    public TargetRole? Role { get; init; }

    public double? RaDeg { get; init; }

    public double? DecDeg { get; init; }

    public Vec2? CommandedMm { get; init; }

    public Vec2? MeasuredMm { get; init; }

    /// <summary>Measured distance from the target.</summary>
    public double? ErrorUm { get; init; }

    /// <summary>Why it is not on target.</summary>
    public string? Reason { get; init; }
}
