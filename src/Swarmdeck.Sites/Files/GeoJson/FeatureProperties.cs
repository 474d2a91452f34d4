using System.Text.Json;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// Properties as attribute tables hold them: keys in any case and with any separators, and empty cells for what is not set. It notes which
/// are asked for, so that the rest can be named.
/// </summary>
internal sealed class FeatureProperties
{
    private readonly List<(string Key, JsonProperty Property)> set;
    private readonly HashSet<string> asked = [];

    public FeatureProperties(IEnumerable<JsonProperty> properties) =>
        set = [.. properties.Where(property => IsSet(property.Value)).Select(property => (Plain(property.Name), property))];

    /// <summary>The names of those that are set, and that nobody has asked for.</summary>
    public IEnumerable<string> Unused => set.Where(one => !asked.Contains(one.Key)).Select(one => one.Property.Name);

    /// <summary>The first of these keys that is set; undefined if none is.</summary>
    public JsonElement this[params string[] keys]
    {
        get
        {
            var plain = Array.ConvertAll(keys, Plain);
            asked.UnionWith(plain);
            return plain.SelectMany(key => set.Where(one => one.Key == key)).Select(one => one.Property.Value).FirstOrDefault();
        }
    }

    public static FeatureProperties In(JsonElement json) => new(json.ValueKind == JsonValueKind.Object ? json.EnumerateObject() : []);

    public bool Has(params string[] keys) => this[keys].ValueKind != JsonValueKind.Undefined;

    public string? Text(params string[] keys) => this[keys].Text();

    /// <summary>One of some known words, in lower case and without separators: "Hidden obstacle" is "hiddenobstacle".</summary>
    public string? Word(params string[] keys) => Text(keys) is { } text ? Plain(text) : null;

    /// <summary>A list, or one text with commas or semicolons in it; null if it is not set.</summary>
    public string[]? Names(string key) => this[key] switch
    {
        { ValueKind: JsonValueKind.Array } list => [.. list.Items().Select(item => item.Text()).OfType<string>()],
        var one => one.Text()?.Split([',', ';'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
    };

    /// <summary>A record that an export wrote; null if it is not set, or is something else.</summary>
    public T? Record<T>(string key, Action<InputException> onError)
        where T : class
    {
        try
        {
            return Has(key) ? StrictJson.Read<T>(this[key], key) : null;
        }
        catch (InputException error)
        {
            onError(error);
            return null;
        }
    }

    private static bool IsSet(JsonElement value) =>
        value.ValueKind != JsonValueKind.Null && !(value.ValueKind == JsonValueKind.String && string.IsNullOrWhiteSpace(value.GetString()));

    private static string Plain(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
