namespace Swarmdeck.Storage.Model;

/// <summary>A piece of an installation's recording or of an incident.</summary>
internal sealed class RecordingRow : NumberedRow
{
    public string? InstallationId { get; set; }
    public string? IncidentId { get; set; }
    public bool IsScene { get; set; }
    public DateTime From { get; set; }
    public DateTime To { get; set; }

    /// <summary>Retention counts from here. An incident's pieces have none, and stay until it is deleted.</summary>
    public DateTime? Time { get; set; }

    public required byte[] Content { get; set; }
}

internal sealed class IncidentRow : NumberedRow
{
    public required string Id { get; set; }
    public required string SummaryJson { get; set; }
    public required string EventsJson { get; set; }
}
