namespace Swarmdeck.Contracts;

/// <summary>How the server itself is.</summary>
/// <param name="AnsweredBy">The node that made this answer.</param>
/// <param name="Cluster">Whether it was started with <c>--cluster</c>.</param>
/// <param name="Services">The database and, in a cluster, Redis, as that node finds them.</param>
/// <param name="Nodes">Every server process.</param>
/// <param name="Installations">Those that the caller may see.</param>
/// <param name="RetentionDays">How long history is kept.</param>
public sealed record SystemStatus(
    string AnsweredBy, bool Cluster, IReadOnlyList<Subsystem> Services, IReadOnlyList<NodeStatus> Nodes,
    IReadOnlyList<InstallationHealth> Installations, double RetentionDays)
{
    /// <summary>What whoever runs the server should see to, as that node finds it. Only they are told.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The size of all recordings, when it was last measured.</summary>
    public double? RecordingsGb { get; init; }

    /// <summary>The size past which the oldest recordings are deleted.</summary>
    public double? MostRecordingsGb { get; init; }
}

/// <summary>One server process. Of one that does not answer, only the name and start are known.</summary>
public sealed record NodeStatus(string Name, DateTime StartedAt)
{
    public bool Answers { get; init; }

    public string? Version { get; init; }

    public double? MemoryMb { get; init; }

    /// <summary>Over the last few seconds; 100 is one core.</summary>
    public double? CpuPercent { get; init; }

    /// <summary>Where its data folder is.</summary>
    public double? DiskFreeMb { get; init; }

    /// <summary>Its hub connections.</summary>
    public int? Viewers { get; init; }
}

/// <summary>Where an installation runs, and how well.</summary>
/// <param name="Installation">Without its robots. Its subsystems say how its driver is.</param>
public sealed record InstallationHealth(Installation Installation)
{
    /// <summary>Null while no node controls it.</summary>
    public string? Node { get; init; }

    /// <summary>Of the lease under which it is controlled.</summary>
    public long? Epoch { get; init; }

    public LoopTiming? Loop { get; init; }

    /// <summary>Changes that wait for the database.</summary>
    public int Unstored { get; init; }
}

/// <summary>
/// How promptly a control loop has run since it started. A tick lasts from when the loop should wake until it waits again.
/// </summary>
/// <param name="Ticks">Of motion and of rest.</param>
/// <param name="MissedTicks">Those that lasted longer than their period does for real robots.</param>
/// <param name="MeanMs">Of the recent ticks.</param>
/// <param name="WorstMs">Of the recent ticks.</param>
public sealed record LoopTiming(long Ticks, long MissedTicks, double MeanMs, double WorstMs);
