using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Swarmdeck.Server.Api;

/// <summary>Tells a repeat of a request from another request. The order of keys and the spacing of JSON make no difference.</summary>
internal static class RequestHash
{
    public static async Task<string> OfAsync(HttpContext context)
    {
        var body = await RequestBuffer.ReadAsync(context);
        var isFile = context.Trait<TrafficTrait>()?.Traffic == Traffic.Upload;
        var ofBody = (isFile ? null : await OfJsonAsync(body, context.RequestAborted)) ?? await OfBytesAsync(body, context.RequestAborted);
        var query = QueryString.Create(context.Request.Query.OrderBy(option => option.Key, StringComparer.Ordinal));
        return Convert.ToHexStringLower(SHA256.HashData([.. ofBody, .. Encoding.UTF8.GetBytes(query.Value ?? "")]));
    }

    private static async Task<byte[]> OfBytesAsync(Stream body, CancellationToken cancellation)
    {
        body.Position = 0;
        return await SHA256.HashDataAsync(body, cancellation);
    }

    /// <summary>Null if it is not JSON, which is for the route to say.</summary>
    private static async Task<byte[]?> OfJsonAsync(Stream body, CancellationToken cancellation)
    {
        try
        {
            using var document = await JsonDocument.ParseAsync(body, cancellationToken: cancellation);
            using var ordered = new MemoryStream();
            await using (var json = new Utf8JsonWriter(ordered))
                WriteInOrder(document.RootElement, json);
            return await OfBytesAsync(ordered, cancellation);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private static void WriteInOrder(JsonElement value, Utf8JsonWriter json)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                json.WriteStartObject();
                foreach (var key in value.EnumerateObject().OrderBy(key => key.Name, StringComparer.Ordinal))
                {
                    json.WritePropertyName(key.Name);
                    WriteInOrder(key.Value, json);
                }

                json.WriteEndObject();
                break;
            case JsonValueKind.Array:
                json.WriteStartArray();
                foreach (var item in value.EnumerateArray())
                    WriteInOrder(item, json);
                json.WriteEndArray();
                break;
            default:
                value.WriteTo(json);
                break;
        }
    }
}
