namespace Swarmdeck.Storage.Model;

/// <summary>A large programme takes many writes to store and to delete, and is listed only in between.</summary>
internal enum ProgrammeStage
{
    Filling,
    Ready,
    Deleting,
}

internal sealed class ProgrammeRow : NumberedRow
{
    public required string Id { get; set; }

    public ProgrammeStage Stage { get; set; }

    public long Version { get; set; }

    public DateTime CreatedAt { get; set; }

    public required string SummaryJson { get; set; }
}

/// <summary>A <see cref="Programmes.Ledger.StoredBlock"/>. Its bytes come last, so that SQLite can read the rest without them.</summary>
internal sealed class ProgrammeBlockRow : NumberedRow
{
    public required string ProgrammeId { get; set; }

    public int Cell { get; set; }

    public bool IsScience { get; set; }

    public int Targets { get; set; }

    public int Completed { get; set; }

    public int Open { get; set; }

    public int Visits { get; set; }

    public double LackingS { get; set; }

    public double Worth { get; set; }

    public double WorthSquared { get; set; }

    public double RaDeg { get; set; }

    public double DecDeg { get; set; }

    public required byte[] IdHashes { get; set; }

    public required byte[] Content { get; set; }
}

/// <summary>It outlasts its task, which retention may delete.</summary>
internal sealed class ProgrammeExposureRow : NumberedRow
{
    public required string ProgrammeId { get; set; }

    /// <summary>Its number within its programme.</summary>
    public int Ordinal { get; set; }

    public required string TaskId { get; set; }

    public required string EntryId { get; set; }

    public required string ExposureJson { get; set; }
}

/// <summary>A field of a programme's tiling. It is deleted once it has been observed.</summary>
internal sealed class ProgrammeTileRow
{
    public required string ProgrammeId { get; set; }

    public int Tile { get; set; }

    public double RaDeg { get; set; }

    public double DecDeg { get; set; }

    public double PositionAngleDeg { get; set; }

    public double Worth { get; set; }

    public required string TargetIdsJson { get; set; }
}
