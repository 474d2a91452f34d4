namespace Swarmdeck.Storage.Model;

/// <summary>Every telemetry channel of one installation, over a stretch of time.</summary>
internal sealed class TelemetryRow : NumberedRow
{
    public required string InstallationId { get; set; }

    /// <summary>The time from one of its points to the next.</summary>
    public int StepS { get; set; }

    /// <summary>Of its first point.</summary>
    public DateTime From { get; set; }

    /// <summary>Of its last point. Retention counts from here.</summary>
    public DateTime Time { get; set; }

    public required byte[] Content { get; set; }
}

internal sealed class TaskNoteRow : NumberedRow
{
    public required string TaskId { get; set; }

    public DateTime Time { get; set; }

    public required string By { get; set; }

    public required string Text { get; set; }
}
