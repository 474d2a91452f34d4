using System.Text.Json;
using System.Text.Json.Serialization;

namespace Swarmdeck.Contracts;

/// <summary>How the records in this package are written as JSON.</summary>
public static class WireJson
{
    /// <summary>camelCase keys and enum names, with nulls left out. Unknown keys are ignored, so an older client reads a newer server.</summary>
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    /// <summary>Gives options that a host owns the conventions of <see cref="Options"/>.</summary>
    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
        return options;
    }

    public static JsonElement ToElement<T>(T value) => JsonSerializer.SerializeToElement(value, Options);

    public static T As<T>(this JsonElement element) => element.Deserialize<T>(Options) ?? throw new JsonException($"Expected {typeof(T).Name}, not null.");
}
