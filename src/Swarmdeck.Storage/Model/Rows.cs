using Swarmdeck.Contracts;

namespace Swarmdeck.Storage.Model;

/// <summary>A row that lists are paged by.</summary>
internal abstract class NumberedRow
{
    public long Number { get; set; }
}

internal sealed class InstallationRow
{
    public required string Id { get; set; }
    public required string SpecJson { get; set; }
    public required string SwitchesJson { get; set; }
    public string? DriverTokenHash { get; set; }
    public DateTime CreatedAt { get; set; }
}

internal sealed class TaskRow : NumberedRow
{
    public required string Id { get; set; }
    public required string InstallationId { get; set; }
    public required string Type { get; set; }
    public required string Title { get; set; }
    public TaskState State { get; set; }
    public double Progress { get; set; }
    public string? Detail { get; set; }
    public required string ParametersJson { get; set; }
    public string? ResultJson { get; set; }
    public string? WarningsJson { get; set; }
    public DateTime CreatedAt { get; set; }
    public DateTime? StartedAt { get; set; }
    public DateTime? FinishedAt { get; set; }
}

internal sealed class TaskFileRow
{
    public required string TaskId { get; set; }
    public required string Name { get; set; }
    public required byte[] Content { get; set; }
}

internal sealed class DocumentRow
{
    public required string InstallationId { get; set; }
    public required string Name { get; set; }
    public required byte[] Content { get; set; }
}

internal sealed class FieldRow : NumberedRow
{
    public required string Id { get; set; }

    /// <summary>The field without its targets, so that a list reads none of them.</summary>
    public required string SummaryJson { get; set; }
    /// <summary>Empty where there is <see cref="TargetsPacked"/>.</summary>
    public required string TargetsJson { get; set; }

    /// <summary>The same JSON in gzip, which is written and read without ever being held whole as text.</summary>
    public byte[]? TargetsPacked { get; set; }

    /// <summary>The programme that it was made from, and is deleted with.</summary>
    public string? ProgrammeId { get; set; }
}

internal sealed class CalibrationRow : NumberedRow
{
    public required string InstallationId { get; set; }
    public required string Type { get; set; }
    public string? RobotId { get; set; }
    public int Version { get; set; }
    public DateTime Time { get; set; }
    public required string ValuesJson { get; set; }
}

internal sealed class EventRow : NumberedRow
{
    public DateTime Time { get; set; }
    public required string Type { get; set; }
    public required string InstallationId { get; set; }
    public required string SubjectId { get; set; }
    public required string State { get; set; }
    public string? Detail { get; set; }
}

internal sealed class ReplyRow
{
    public required string Key { get; set; }

    /// <summary>Of the request's query and body. A reply that an early release stored has none.</summary>
    public string? RequestHash { get; set; }

    /// <summary>0 until the request has been answered.</summary>
    public int Status { get; set; }

    public string? Location { get; set; }
    public required byte[] Body { get; set; }
    public DateTime CreatedAt { get; set; }
}
