namespace Swarmdeck.Contracts;

/// <summary>Which page of a list is wanted. In every query, what is null does not narrow the list.</summary>
public record PageQuery
{
    /// <summary>The <see cref="Page{T}.Next"/> of the page before.</summary>
    public string? Cursor { get; init; }

    public int? Limit { get; init; }
}

public sealed record TaskQuery : PageQuery
{
    public TaskState? State { get; init; }

    /// <summary>Words that the title or the detail must have.</summary>
    public string? Search { get; init; }

    public string? Type { get; init; }
}

public sealed record AttentionQuery : PageQuery
{
    public string? InstallationId { get; init; }

    public AttentionState? State { get; init; }

    public bool? Active { get; init; }

    public string? AssignedTo { get; init; }

    public string? FloodId { get; init; }

    /// <summary>Let the newest request of a flood stand for the others in its state.</summary>
    public bool? Grouped { get; init; }
}

public sealed record CalibrationQuery : PageQuery
{
    public string? Type { get; init; }

    public string? RobotId { get; init; }

    /// <summary>Only the newest version of each type for each robot.</summary>
    public bool? Latest { get; init; }
}

public sealed record AuditQuery : PageQuery
{
    public string? InstallationId { get; init; }

    public string? Who { get; init; }

    /// <summary>Words that the entry's sentence must have.</summary>
    public string? Search { get; init; }
}

public sealed record EventQuery
{
    public string? InstallationId { get; init; }

    /// <summary>The id of the last event that was seen, or <c>now</c>.</summary>
    public string? After { get; init; }

    public int? Limit { get; init; }

    /// <summary>How long to wait for the first event.</summary>
    public double? WaitS { get; init; }
}

public sealed record TelemetryQuery
{
    /// <summary>By default, an hour before the end.</summary>
    public DateTime? From { get; init; }

    /// <summary>By default, now.</summary>
    public DateTime? To { get; init; }

    /// <summary>About the most points to give for each channel.</summary>
    public int? Points { get; init; }
}
