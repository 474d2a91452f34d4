using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Replay;

/// <summary>Whose recording is replayed: an installation's, or an incident's.</summary>
public sealed record RecordingSource(string Id, bool IsIncident)
{
    /// <summary>Where recording.js fetches clips, and under which an export is downloaded.</summary>
    public string Address => $"api/v1/{(IsIncident ? "incidents" : "installations")}/{Uri.EscapeDataString(Id)}/recording";

    public static RecordingSource OfInstallation(string id) => new(id, IsIncident: false);

    public static RecordingSource OfIncident(string id) => new(id, IsIncident: true);

    public Task<Recording> GetAsync(SwarmdeckClient api) => IsIncident ? api.GetIncidentRecordingAsync(Id) : api.GetRecordingAsync(Id);

    public Task<Page<LiveEvent>> ListEventsAsync(SwarmdeckClient api, DateTime from, DateTime to) =>
        IsIncident ? api.ListIncidentEventsAsync(Id, from, to) : api.ListRecordingEventsAsync(Id, from, to);
}
