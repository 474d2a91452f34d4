namespace Swarmdeck.Contracts;

/// <summary>What the flight recorder holds of an installation, or what an incident holds.</summary>
/// <param name="From">Absent, like <paramref name="To"/>, while nothing is recorded.</param>
public sealed record Recording(string Kind, string Name, DateTime? From, DateTime? To)
{
    /// <summary>The moment that an incident is about.</summary>
    public DateTime? At { get; init; }
}

/// <summary>A few seconds of a recording, all of one scene.</summary>
/// <param name="SceneAt">Ask for the recording's scene at this time.</param>
/// <param name="Frames">Oldest first; never empty.</param>
/// <param name="PreviousAt">The time of the last frame before these; absent at the start of the recording.</param>
/// <param name="NextAt">The time of the first frame after these; absent at the end.</param>
public sealed record Clip(
    DateTime SceneAt, IReadOnlyList<Frame> Frames, IReadOnlyList<SentCommand> Commands, DateTime? PreviousAt = null,
    DateTime? NextAt = null);

/// <summary>Something that control told the driver to do.</summary>
/// <param name="RobotId">Absent for a command to several robots or to the whole installation.</param>
public sealed record SentCommand(DateTime Time, string Name, string? Detail = null, string? RobotId = null);

/// <summary>A stretch of some installation's recording, opened from a file.</summary>
public sealed record Incident(string Id, string InstallationId, string Kind, string Name, DateTime From, DateTime To, DateTime OpenedAt)
{
    /// <summary>The moment that it is about.</summary>
    public DateTime? At { get; init; }
}
