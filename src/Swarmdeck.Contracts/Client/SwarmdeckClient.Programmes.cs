namespace Swarmdeck.Contracts;

// Programmes, their ledgers, and what they ask of an instrument.
public sealed partial class SwarmdeckClient
{
    /// <summary>The stream is closed once it is sent.</summary>
    public Task<Programme> CreateProgrammeAsync(
        Stream catalogue, ProgrammeQuery query, string? idempotencyKey = null, CancellationToken cancellation = default) =>
        CallAsync<Programme>(HttpMethod.Post, $"programmes", query, catalogue, idempotencyKey, cancellation);

    public Task<Page<Programme>> ListProgrammesAsync(PageQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<Programme>>($"programmes", query, cancellation);

    public Task<Programme> GetProgrammeAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Programme>($"programmes/{id}", null, cancellation);

    public Task DeleteProgrammeAsync(string id, CancellationToken cancellation = default) => DeleteAsync($"programmes/{id}", cancellation);

    /// <summary>The stream is closed once it is sent.</summary>
    public Task<Programme> AddProgrammeTargetsAsync(
        string id, Stream catalogue, TargetsQuery query, CancellationToken cancellation = default) =>
        CallAsync<Programme>(HttpMethod.Post, $"programmes/{id}/targets", query, catalogue, null, cancellation);

    public Task<Programme> ChangeProgrammeTargetsAsync(string id, TargetChanges changes, CancellationToken cancellation = default) =>
        PostAsync<Programme>($"programmes/{id}/changes", changes, cancellation);

    public Task<ProgrammeTarget> GetProgrammeTargetAsync(string id, string targetId, CancellationToken cancellation = default) =>
        GetAsync<ProgrammeTarget>($"programmes/{id}/target", new { targetId }, cancellation);

    public Task<byte[]> ExportProgrammeTargetsAsync(string id, CancellationToken cancellation = default) =>
        DownloadAsync($"programmes/{id}/targets.csv", null, cancellation);

    public Task<Page<ProgrammeExposure>> ListProgrammeExposuresAsync(
        string id, PageQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<ProgrammeExposure>>($"programmes/{id}/exposures", query, cancellation);

    public Task<ProgrammeMap> GetProgrammeMapAsync(string id, MapQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<ProgrammeMap>($"programmes/{id}/map", query, cancellation);

    public Task<Page<RankedField>> RankNextFieldsAsync(
        string installationId, string programmeId, NextFieldsQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<RankedField>>($"installations/{installationId}/programmes/{programmeId}/next", query, cancellation);

    public Task<Page<RankedField>> ListTonightsFieldsAsync(
        string installationId, string programmeId, ObservingQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<RankedField>>($"installations/{installationId}/programmes/{programmeId}/tonight", query, cancellation);

    public Task<ProgrammeForecast> ForecastProgrammeAsync(
        string installationId, string programmeId, ForecastQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<ProgrammeForecast>($"installations/{installationId}/programmes/{programmeId}/forecast", query, cancellation);

    public Task<Field> MakeProgrammeFieldAsync(
        string installationId, string programmeId, ProgrammeFieldRequest request, CancellationToken cancellation = default) =>
        PostAsync<Field>($"installations/{installationId}/programmes/{programmeId}/fields", request, cancellation);
}
