namespace Swarmdeck.Contracts;

public enum Severity
{
    Info,
    Warning,
    Critical,
}

public enum AttentionState
{
    Open,
    Acknowledged,
}

/// <summary>A call for a person, which stays open until someone deals with it.</summary>
public sealed record AttentionRequest
{
    public required string Id { get; init; }

    public required string InstallationId { get; init; }

    public string? RobotId { get; init; }

    public string? TaskId { get; init; }

    public Severity Severity { get; init; }

    /// <summary>A stable name for the cause, such as <c>stuckBug</c>.</summary>
    public required string Code { get; init; }

    /// <summary>What happened, and what Swarmdeck did about it.</summary>
    public required string Message { get; init; }

    /// <summary>What a person should do.</summary>
    public required string Advice { get; init; }

    public AttentionState State { get; init; }

    /// <summary>How often the same cause came up while this request was open.</summary>
    public int Count { get; init; } = 1;

    public DateTime RaisedAt { get; init; }

    public DateTime? AcknowledgedAt { get; init; }

    public string? AcknowledgedBy { get; init; }
}
