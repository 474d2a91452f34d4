using System.Text.Json;

namespace Swarmdeck.Contracts;

// What helps a person to set an installation up, to plan its night, and to mend it.
public sealed partial class SwarmdeckClient
{
    public Task<KindForms> GetKindFormsAsync(string kind, CancellationToken cancellation = default) =>
        GetAsync<KindForms>($"kinds/{kind}/forms", null, cancellation);

    /// <summary>Submits a task whose type is known only at run time. The body is its <c>type</c>, and that type's own keys.</summary>
    public Task<TaskInfo> SubmitTaskAsync(string installationId, JsonElement body, CancellationToken cancellation = default) =>
        PostAsync<TaskInfo>($"installations/{installationId}/tasks", body, cancellation);

    public Task<Field> MakeSampleFieldAsync(string id, CancellationToken cancellation = default) =>
        PostAsync<Field>($"installations/{id}/sample-field", null, cancellation);

    public Task<SkyChart> GetSkyChartAsync(
        string id, DateTime from, DateTime to, IEnumerable<string> fieldIds, CancellationToken cancellation = default) =>
        GetAsync<SkyChart>($"installations/{id}/sky", new { from, to, fieldIds = string.Join(',', fieldIds) }, cancellation);

    public Task ApplyRemedyAsync(string id, RemedyRequest remedy, CancellationToken cancellation = default) =>
        PostAsync($"installations/{id}/remedies", remedy, cancellation);
}
