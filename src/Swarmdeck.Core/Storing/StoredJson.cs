using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Storing;

/// <summary>An installation's documents as typed JSON.</summary>
public static class StoredJson
{
    public static void Keep<T>(this IInstallationStore store, string name, T value) =>
        _ = store.WriteAsync(new DocumentWritten(name, JsonSerializer.SerializeToUtf8Bytes(value, WireJson.Options)));

    public static async Task<T?> RecallAsync<T>(this IInstallationStore store, string name, CancellationToken cancellation)
        where T : class =>
        await store.FindDocumentAsync(name, cancellation) is { } content ? JsonSerializer.Deserialize<T>(content, WireJson.Options) : null;
}
