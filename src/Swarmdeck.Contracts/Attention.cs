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
    Shelved,
    Resolved,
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

    /// <summary>
    /// True while its cause lasts, whatever people have done with the request. One that tells of an event, such as a failed task, is never
    /// active.
    /// </summary>
    public bool Active { get; init; }

    /// <summary>How often the same cause came up while this request was open or shelved.</summary>
    public int Count { get; init; } = 1;

    /// <summary>Shared by requests with the same cause that came in a burst from several robots.</summary>
    public string? FloodId { get; init; }

    /// <summary>How many of its flood are in the same state, itself among them.</summary>
    public int? FloodSize { get; init; }

    public string? AssignedTo { get; init; }

    /// <summary>A robot waits for the assigned person, who alone can acknowledge it.</summary>
    public bool Personal { get; init; }

    public DateTime RaisedAt { get; init; }

    public DateTime LastRaisedAt { get; init; }

    /// <summary>When it was raised or last opened again. Escalation counts from here.</summary>
    public DateTime OpenedAt { get; init; }

    public DateTime? AcknowledgedAt { get; init; }

    public string? AcknowledgedBy { get; init; }

    public DateTime? ShelvedUntil { get; init; }

    public DateTime? ResolvedAt { get; init; }

    /// <summary>Absent where the controller withdrew it because its cause had gone.</summary>
    public string? ResolvedBy { get; init; }

    /// <summary>Oldest first; only where one request is asked for.</summary>
    public IReadOnlyList<AttentionNote>? History { get; init; }
}

/// <summary>One line of a request's history.</summary>
/// <param name="Action">Such as <c>acknowledged</c>, <c>commented</c> or <c>escalated</c>.</param>
/// <param name="By">Absent for Swarmdeck itself.</param>
public sealed record AttentionNote(DateTime Time, string Action, string? By, string? Text);

/// <param name="To">A person's name; absent to leave the request to anyone.</param>
public sealed record AttentionAssignment(string? To = null);

public sealed record AttentionComment(string Text);

public sealed record AttentionShelving(double DurationS, string? Text = null);

public sealed record AttentionResolution(string? Text = null);
