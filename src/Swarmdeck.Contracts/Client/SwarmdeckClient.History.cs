namespace Swarmdeck.Contracts;

// Telemetry, notes, and lists as tables.
public sealed partial class SwarmdeckClient
{
    public Task<TelemetrySeries> GetTelemetryAsync(
        string id, string channel, TelemetryQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<TelemetrySeries>($"installations/{id}/telemetry/{channel}", query, cancellation);

    public Task<byte[]> ExportTelemetryAsync(string id, TelemetryQuery? query = null, CancellationToken cancellation = default) =>
        DownloadAsync($"installations/{id}/telemetry.csv", query, cancellation);

    /// <summary>Without a time, since midnight UTC.</summary>
    public Task<WorkSummary> GetWorkSummaryAsync(string id, DateTime? from = null, CancellationToken cancellation = default) =>
        GetAsync<WorkSummary>($"installations/{id}/summary", new { from }, cancellation);

    public Task<Page<TaskNote>> ListTaskNotesAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Page<TaskNote>>($"tasks/{id}/notes", null, cancellation);

    public Task<TaskNote> AddTaskNoteAsync(string id, string text, CancellationToken cancellation = default) =>
        PostAsync<TaskNote>($"tasks/{id}/notes", new NewTaskNote(text), cancellation);

    public Task<byte[]> ExportTasksAsync(TaskQuery? query = null, CancellationToken cancellation = default) =>
        DownloadAsync($"tasks.csv", query, cancellation);

    public Task<byte[]> ExportAuditAsync(AuditQuery? query = null, CancellationToken cancellation = default) =>
        DownloadAsync($"audit.csv", query, cancellation);
}
