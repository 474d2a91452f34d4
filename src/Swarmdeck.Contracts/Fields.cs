namespace Swarmdeck.Contracts;

/// <summary>A centre on the sky and the targets around it. A stored field never changes.</summary>
public sealed record Field
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public double RaDeg { get; init; }

    public double DecDeg { get; init; }

    public FibreQuotas? Quotas { get; init; }

    public int TargetCount { get; init; }

    /// <summary>Left out of lists.</summary>
    public IReadOnlyList<Target>? Targets { get; init; }

    /// <summary>What the file's reader had to say, by line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public DateTime CreatedAt { get; init; }
}
