using Swarmdeck.Contracts;

namespace Swarmdeck.Storage.Model;

internal sealed class AttentionRow : NumberedRow
{
    public required string Id { get; set; }
    public required string InstallationId { get; set; }
    public string? RobotId { get; set; }
    public string? TaskId { get; set; }
    public Severity Severity { get; set; }
    public required string Code { get; set; }
    public required string Message { get; set; }
    public required string Advice { get; set; }
    public AttentionState State { get; set; }
    public bool Active { get; set; }
    public int Count { get; set; }
    public string? FloodId { get; set; }
    public bool Personal { get; set; }
    public string? AssignedTo { get; set; }
    public DateTime RaisedAt { get; set; }
    public DateTime LastRaisedAt { get; set; }
    public DateTime OpenedAt { get; set; }

    /// <summary>How often it has been opened again. Each round escalates afresh.</summary>
    public int Round { get; set; }
    public DateTime? AcknowledgedAt { get; set; }
    public string? AcknowledgedBy { get; set; }
    public DateTime? ShelvedUntil { get; set; }
    public DateTime? ResolvedAt { get; set; }
    public string? ResolvedBy { get; set; }

    /// <summary>Rises with each change, so that of two servers that change the row at once only one succeeds.</summary>
    public int Version { get; set; }
}

internal sealed class AttentionNoteRow : NumberedRow
{
    public required string RequestId { get; set; }
    public DateTime Time { get; set; }
    public string? By { get; set; }
    public required string Action { get; set; }
    public string? Text { get; set; }
}

internal sealed class WebhookRow : NumberedRow
{
    public required string Id { get; set; }
    public required string Url { get; set; }
    public required string Secret { get; set; }
    public string? Password { get; set; }

    /// <summary>Its format and what goes with that; null for signed JSON.</summary>
    public string? SettingsJson { get; set; }

    public double AfterS { get; set; }
    public Severity LeastSeverity { get; set; }
    public string? InstallationId { get; set; }
}

internal sealed class DeliveryRow : NumberedRow
{
    public required string Id { get; set; }
    public required string WebhookId { get; set; }

    /// <summary>The id of the request or of its flood. A webhook hears of each subject once in each round.</summary>
    public required string Subject { get; set; }
    public int Round { get; set; }
    public string? RequestId { get; set; }
    public required string Body { get; set; }
    public DeliveryState State { get; set; }
    public int Attempts { get; set; }
    public DateTime CreatedAt { get; set; }
    public DateTime DueAt { get; set; }
    public string? Outcome { get; set; }
}
