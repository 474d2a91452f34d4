namespace Swarmdeck.Contracts;

// An installation's recording, and incidents.
public sealed partial class SwarmdeckClient
{
    public Task<Recording> GetRecordingAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Recording>($"installations/{id}/recording", null, cancellation);

    public Task<Clip> GetRecordingClipAsync(string id, DateTime at, CancellationToken cancellation = default) =>
        GetAsync<Clip>($"installations/{id}/recording/clip", new { at }, cancellation);

    public Task<Scene> GetRecordingSceneAsync(string id, DateTime at, CancellationToken cancellation = default) =>
        GetAsync<Scene>($"installations/{id}/recording/scene", new { at }, cancellation);

    public Task<Page<LiveEvent>> ListRecordingEventsAsync(
        string id, DateTime from, DateTime to, CancellationToken cancellation = default) =>
        GetAsync<Page<LiveEvent>>($"installations/{id}/recording/events", new { from, to }, cancellation);

    public Task<Recording> GetIncidentRecordingAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Recording>($"incidents/{id}/recording", null, cancellation);

    public Task<Clip> GetIncidentClipAsync(string id, DateTime at, CancellationToken cancellation = default) =>
        GetAsync<Clip>($"incidents/{id}/recording/clip", new { at }, cancellation);

    public Task<Scene> GetIncidentSceneAsync(string id, DateTime at, CancellationToken cancellation = default) =>
        GetAsync<Scene>($"incidents/{id}/recording/scene", new { at }, cancellation);

    public Task<Page<LiveEvent>> ListIncidentEventsAsync(string id, DateTime from, DateTime to, CancellationToken cancellation = default) =>
        GetAsync<Page<LiveEvent>>($"incidents/{id}/recording/events", new { from, to }, cancellation);

    public Task<byte[]> ExportIncidentAsync(string id, DateTime from, DateTime to, CancellationToken cancellation = default) =>
        DownloadAsync($"installations/{id}/recording/export", new { from, to }, cancellation);

    /// <summary>The stream is closed once it is sent.</summary>
    public Task<Incident> OpenIncidentAsync(Stream file, CancellationToken cancellation = default) =>
        PostAsync<Incident>($"incidents", file, cancellation);

    public Task<Page<Incident>> ListIncidentsAsync(PageQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<Incident>>($"incidents", query, cancellation);

    public Task DeleteIncidentAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"incidents/{id}", cancellation);
}
