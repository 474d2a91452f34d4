using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Storage.Stores;

internal static class JsonColumn
{
    public static string Write<T>(T value) => JsonSerializer.Serialize(value, WireJson.Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, WireJson.Options) ?? throw new JsonException("A stored value is null.");
}
