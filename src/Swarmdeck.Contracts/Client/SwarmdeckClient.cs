using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>
/// The REST routes, with one method for each operation of the OpenAPI document, under its name. Any failure is a
/// <see cref="SwarmdeckException"/>.
/// </summary>
/// <param name="http">Its base address is the server's root. It brings the sign-in: a bearer token, or a browser's cookie.</param>
public sealed partial class SwarmdeckClient(HttpClient http)
{
    /// <summary>Raised when the server answers that it does not know the caller.</summary>
    public event Action? SignedOut;

    private Task<T> GetAsync<T>(ApiPath path, object? query, CancellationToken cancellation) =>
        ReadAsync<T>(new Call(HttpMethod.Get, path.With(query)), cancellation);

    private Task<T> PostAsync<T>(ApiPath path, object? body, CancellationToken cancellation) =>
        ReadAsync<T>(new Call(HttpMethod.Post, path.With(null), body), cancellation);

    private Task PostAsync(ApiPath path, object? body, CancellationToken cancellation) =>
        TellAsync(new Call(HttpMethod.Post, path.With(null), body), cancellation);

    private Task DeleteAsync(ApiPath path, CancellationToken cancellation) =>
        TellAsync(new Call(HttpMethod.Delete, path.With(null)), cancellation);

    private Task<T> CallAsync<T>(
        HttpMethod method, ApiPath path, object? query, object? body, string? key, CancellationToken cancellation) =>
        ReadAsync<T>(new Call(method, path.With(query), body, key), cancellation);

    private async Task<byte[]> DownloadAsync(ApiPath path, object? query, CancellationToken cancellation)
    {
        using var response = await SendAsync(new Call(HttpMethod.Get, path.With(query)), cancellation);
        return await response.Content.ReadAsByteArrayAsync(cancellation);
    }

    private async Task TellAsync(Call call, CancellationToken cancellation) => (await SendAsync(call, cancellation)).Dispose();

    private async Task<T> ReadAsync<T>(Call call, CancellationToken cancellation)
    {
        using var response = await SendAsync(call, cancellation);
        return await TryReadAsync<T>(response, cancellation)
            ?? throw new SwarmdeckException("The answer is not one of Swarmdeck's.") { Status = response.StatusCode };
    }

    private async Task<HttpResponseMessage> SendAsync(Call call, CancellationToken cancellation)
    {
        HttpResponseMessage response;
        try
        {
            using var request = call.ToRequest();
            response = await http.SendAsync(request, cancellation);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new SwarmdeckException("The server does not answer.", error);
        }

        if (response.IsSuccessStatusCode)
            return response;

        using (response)
        {
            if (response.StatusCode == HttpStatusCode.Unauthorized)
                SignedOut?.Invoke();

            var problem = await TryReadAsync<Problem>(response, cancellation);
            throw new SwarmdeckException(problem?.Detail ?? problem?.Title ?? $"The server answered {(int)response.StatusCode}.")
            {
                Status = response.StatusCode,
                Option = problem?.Option,
                Choices = problem?.Choices ?? [],
            };
        }
    }

    /// <summary>Null for anything else than the record, such as a proxy's own page.</summary>
    private static async Task<T?> TryReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            return await response.Content.ReadFromJsonAsync<T>(WireJson.Options, cancellation);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    /// <param name="Body">A record, or a stream that is sent as it is.</param>
    private sealed record Call(HttpMethod Method, string Path, object? Body = null, string? IdempotencyKey = null)
    {
        /// <summary>A browser hands a file over in pieces, and small ones make a large upload slow.</summary>
        private const int UploadBufferBytes = 1 << 20;

        public HttpRequestMessage ToRequest()
        {
            var request = new HttpRequestMessage(Method, Path);
            if (IdempotencyKey is not null)
                request.Headers.Add("Idempotency-Key", IdempotencyKey);
            request.Content = Body switch
            {
                null => null,
                Stream file => new StreamContent(file, UploadBufferBytes),
                _ => JsonContent.Create(Body, Body.GetType(), options: WireJson.Options),
            };
            return request;
        }
    }
}
