namespace Swarmdeck.Contracts;

// Tasks, by their declarations, and the fields that they name.
public sealed partial class SwarmdeckClient
{
    /// <summary>With a key, a request whose answer was lost is safe to repeat.</summary>
    public Task<TaskInfo> SubmitTaskAsync<TRequest, TResult>(
        string installationId, TaskType<TRequest, TResult> type, TRequest request, string? idempotencyKey = null,
        CancellationToken cancellation = default)
        where TRequest : class
        where TResult : class =>
        CallAsync<TaskInfo>(
            HttpMethod.Post, $"installations/{installationId}/tasks", null, type.Body(request), idempotencyKey, cancellation);

    public Task<TPreview> PreviewTaskAsync<TRequest, TResult, TPreview>(
        string installationId, TaskType<TRequest, TResult, TPreview> type, TRequest request, CancellationToken cancellation = default)
        where TRequest : class
        where TResult : class =>
        PostAsync<TPreview>($"installations/{installationId}/preview", type.Body(request), cancellation);

    /// <summary>The task's type says which amendment it takes.</summary>
    public Task<TaskInfo> AmendTaskAsync<TRequest, TResult, TPreview, TAmendment>(
        string id, TaskType<TRequest, TResult, TPreview, TAmendment> type, TAmendment amendment,
        CancellationToken cancellation = default)
        where TRequest : class
        where TResult : class =>
        PostAsync<TaskInfo>($"tasks/{id}/amend", amendment, cancellation);

    /// <summary>With <paramref name="waitS"/>, answers when the task is over or that many seconds have passed.</summary>
    public Task<TaskInfo> GetTaskAsync(string id, double? waitS = null, CancellationToken cancellation = default) =>
        GetAsync<TaskInfo>($"tasks/{id}", new { waitS }, cancellation);

    public Task<TaskInfo> CancelTaskAsync(string id, CancellationToken cancellation = default) =>
        PostAsync<TaskInfo>($"tasks/{id}/cancel", null, cancellation);

    public Task<Page<TaskInfo>> ListTasksAsync(TaskQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<TaskInfo>>($"tasks", query, cancellation);

    public Task<Page<TaskInfo>> ListInstallationTasksAsync(
        string installationId, TaskQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<TaskInfo>>($"installations/{installationId}/tasks", query, cancellation);

    public Task<byte[]> GetTaskFileAsync(string id, string name, CancellationToken cancellation = default) =>
        DownloadAsync($"tasks/{id}/files/{name}", null, cancellation);

    /// <summary>The stream is closed once it is sent.</summary>
    public Task<Field> UploadFieldAsync(
        Stream catalogue, FieldQuery query, string? idempotencyKey = null, CancellationToken cancellation = default) =>
        CallAsync<Field>(HttpMethod.Post, $"fields", query, catalogue, idempotencyKey, cancellation);

    /// <summary>The stream is closed once it is sent.</summary>
    public Task<CataloguePreview> PreviewCatalogueAsync(Stream catalogue, FieldQuery query, CancellationToken cancellation = default) =>
        CallAsync<CataloguePreview>(HttpMethod.Post, $"catalogue-previews", query, catalogue, null, cancellation);

    public Task<Page<Field>> ListFieldsAsync(PageQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<Field>>($"fields", query, cancellation);

    public Task<Field> GetFieldAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Field>($"fields/{id}", null, cancellation);

    public Task DeleteFieldAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"fields/{id}", cancellation);
}
