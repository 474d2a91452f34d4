using System.Text.Json;

namespace Swarmdeck.Contracts;

public enum TaskState
{
    Queued,
    Planning,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>Durable work for an installation.</summary>
public sealed record TaskInfo
{
    public required string Id { get; init; }

    public required string InstallationId { get; init; }

    public required string Type { get; init; }

    public required string Title { get; init; }

    public TaskState State { get; init; }

    /// <summary>True once it has succeeded, failed or been cancelled; it then never changes again.</summary>
    public bool Finished => State is TaskState.Succeeded or TaskState.Failed or TaskState.Cancelled;

    /// <summary>From 0 to 1.</summary>
    public double Progress { get; init; }

    /// <summary>What it is doing, or why it failed.</summary>
    public string? Detail { get; init; }

    /// <summary>The request, with defaults filled in and amendments applied.</summary>
    public required JsonElement Parameters { get; init; }

    /// <summary>By type. A long task has its result so far. Left out of lists.</summary>
    public JsonElement? Result { get; init; }

    /// <summary>What the readers of its tables and files had to say when it was submitted. Absent if nothing, and in lists.</summary>
    public IReadOnlyList<string>? Warnings { get; init; }

    /// <summary>Names under <c>/api/v1/tasks/{id}/files/</c>. Left out of lists.</summary>
    public IReadOnlyList<string>? Files { get; init; }

    public DateTime CreatedAt { get; init; }

    public DateTime? StartedAt { get; init; }

    public DateTime? FinishedAt { get; init; }
}

/// <summary>A person's words about a task, such as a line of a night's log.</summary>
/// <param name="Time">When it was written.</param>
/// <param name="By">Who wrote it.</param>
/// <param name="Text">What they wrote.</param>
public sealed record TaskNote(DateTime Time, string By, string Text);

/// <summary>A note to add.</summary>
/// <param name="Text">Up to 2,000 characters.</param>
public sealed record NewTaskNote(string Text);
