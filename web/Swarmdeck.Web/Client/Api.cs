using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>The REST routes, as any script would call them. Paths are under <c>/api/v1/</c>.</summary>
public sealed class Api(HttpClient http)
{
    private Task<Page<KindInfo>>? kinds;

    /// <summary>Raised when the server no longer knows this browser.</summary>
    public event Action? SignedOut;

    /// <summary>Makes a user's text safe as one part of a path or one value of a query.</summary>
    public static string Escape(string text) => Uri.EscapeDataString(text);

    public async Task<IReadOnlyList<KindInfo>> KindsAsync() =>
        (await (kinds is { IsFaulted: false } ? kinds : kinds = GetAsync<Page<KindInfo>>("kinds"))).Items;

    public Task<T> GetAsync<T>(string path) => ReadAsync<T>(HttpMethod.Get, path, null);

    public Task<T> PostAsync<T>(string path, object? body = null) => ReadAsync<T>(HttpMethod.Post, path, ContentOf(body));

    public async Task PostAsync(string path, object? body = null) => (await SendAsync(HttpMethod.Post, path, ContentOf(body))).Dispose();

    public async Task PatchAsync(string path, object body) => (await SendAsync(HttpMethod.Patch, path, ContentOf(body))).Dispose();

    public async Task PutAsync(string path, object body) => (await SendAsync(HttpMethod.Put, path, ContentOf(body))).Dispose();

    public async Task DeleteAsync(string path) => (await SendAsync(HttpMethod.Delete, path, null)).Dispose();

    public Task<TaskInfo> SubmitAsync(string installationId, object request) =>
        PostAsync<TaskInfo>($"installations/{installationId}/tasks", request);

    private static HttpContent? ContentOf(object? body) =>
        body as HttpContent ?? (body is null ? null : JsonContent.Create(body, options: WireJson.Options));

    private async Task<T> ReadAsync<T>(HttpMethod method, string path, HttpContent? content)
    {
        using var response = await SendAsync(method, path, content);
        return await response.Content.ReadFromJsonAsync<T>(WireJson.Options) ?? throw new ApiException("The server sent nothing.");
    }

    private async Task<HttpResponseMessage> SendAsync(HttpMethod method, string path, HttpContent? content)
    {
        HttpResponseMessage response;
        try
        {
            using var request = new HttpRequestMessage(method, $"api/v1/{path}") { Content = content };
            response = await http.SendAsync(request);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            throw new ApiException("The server does not answer.");
        }

        if (response.IsSuccessStatusCode)
            return response;
        using (response)
        {
            if (response.StatusCode == HttpStatusCode.Unauthorized)
                SignedOut?.Invoke();
            throw await ProblemOfAsync(response);
        }
    }

    private static async Task<ApiException> ProblemOfAsync(HttpResponseMessage response)
    {
        Problem? problem = null;
        try
        {
            problem = await response.Content.ReadFromJsonAsync<Problem>(WireJson.Options);
        }
        catch (JsonException)
        {
            // A proxy's own error page; its status is all that there is to tell.
        }

        return new ApiException(problem?.Detail ?? problem?.Title ?? $"The server answered {(int)response.StatusCode}.")
        {
            Status = response.StatusCode,
            Option = problem?.Option,
            Choices = problem?.Choices ?? [],
        };
    }

    private sealed record Problem(string? Title, string? Detail, string? Option, IReadOnlyList<string>? Choices);
}

/// <summary>A request failed. The message is fit to show.</summary>
public sealed class ApiException(string message) : Exception(message)
{
    /// <summary>Null if the server did not answer.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>The option that would settle an ambiguity.</summary>
    public string? Option { get; init; }

    public IReadOnlyList<string> Choices { get; init; } = [];
}
