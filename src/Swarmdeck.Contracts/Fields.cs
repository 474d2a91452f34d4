namespace Swarmdeck.Contracts;

/// <summary>A centre on the sky and the targets around it. A stored field never changes.</summary>
public sealed record Field
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public double RaDeg { get; init; }

    public double DecDeg { get; init; }

    /// <summary>The direction of the plate's +y, east of north.</summary>
    public double PositionAngleDeg { get; init; }

    /// <summary>The moment that its file was made for. A task projects for its own time, and not for this.</summary>
    public DateTime? Time { get; init; }

    /// <summary>How far from the centre its file's targets were kept.</summary>
    public double? RadiusDeg { get; init; }

    /// <summary>How far from the centre its file is said to list all sources.</summary>
    public double? CoverageDeg { get; init; }

    public FibreQuotas? Quotas { get; init; }

    /// <summary>A target beyond the limit for its role gets no fibre, but sky fibres still keep clear of it.</summary>
    public IReadOnlyList<MagnitudeLimit>? MagLimits { get; init; }

    /// <summary>The file's column that was used for each meaning.</summary>
    public IReadOnlyDictionary<string, string>? Columns { get; init; }

    /// <summary>The file's columns that go into the fibre table.</summary>
    public IReadOnlyList<string>? KeptColumns { get; init; }

    /// <summary>The file's other columns.</summary>
    public IReadOnlyList<string>? UnusedColumns { get; init; }

    /// <summary>The programme that it was made from, whose ledger a night credits with its exposure. Lists leave such fields out.</summary>
    public string? ProgrammeId { get; init; }

    /// <summary>Its number in that programme's tiling, if it is one of that.</summary>
    public int? Tile { get; init; }

    public int TargetCount { get; init; }

    /// <summary>Left out of lists.</summary>
    public IReadOnlyList<Target>? Targets { get; init; }

    /// <summary>What the file's reader had to say, by line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public DateTime CreatedAt { get; init; }
}
