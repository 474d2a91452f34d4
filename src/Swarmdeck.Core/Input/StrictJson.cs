using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Input;

/// <summary>
/// Reads our own JSON formats from users: anything unknown, missing, of the wrong type or past its <see cref="DeclaredLimits"/> is an error
/// that names its key.
/// </summary>
public static class StrictJson
{
    private const int DeepestNesting = 32;
    private const int LongestQuoted = 40;

    internal static readonly JsonSerializerOptions Options = new(WireJson.Options) { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    public static JsonElement Parse(string text, string source)
    {
        try
        {
            using var document = JsonDocument.Parse(text, new JsonDocumentOptions
            {
                MaxDepth = DeepestNesting,
                AllowTrailingCommas = true,
                AllowDuplicateProperties = false,
                CommentHandling = JsonCommentHandling.Skip,
            });

            // Writing it out drops the comments, and finds broken escapes that would otherwise fail on first use.
            return JsonSerializer.SerializeToElement(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException { LineNumber: { } line } json
                ? $" at line {line + 1}, column {json.BytePositionInLine + 1}"
                : "";
            var cause = string.IsNullOrWhiteSpace(text) ? "It is empty." : error.Message.Split(" LineNumber:")[0];
            throw new InputException($"{source} is not valid JSON{place}: {cause}");
        }
    }

    /// <param name="element">What the user sent.</param>
    /// <param name="path">The key that holds it, where it is part of something larger.</param>
    public static T Read<T>(JsonElement element, string path = "")
    {
        Check(element, typeof(T), path);
        var value = element.As<T>();
        DeclaredLimits.Check(value, path);
        return value;
    }

    private static void Check(JsonElement element, Type type, string path)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(JsonElement))
            return;

        var info = Options.GetTypeInfo(type);
        switch (info.Kind, element.ValueKind)
        {
            case (JsonTypeInfoKind.Object, JsonValueKind.Object):
                CheckKeys(element, info, path);
                break;
            case (JsonTypeInfoKind.Dictionary, JsonValueKind.Object):
                foreach (var entry in element.EnumerateObject())
                    Check(entry.Value, info.ElementType!, Join(path, entry.Name));
                break;
            case (JsonTypeInfoKind.Enumerable, JsonValueKind.Array):
                foreach (var (index, item) in element.EnumerateArray().Index())
                    Check(item, info.ElementType!, $"{path}[{index}]");
                break;
            case (JsonTypeInfoKind.None, not JsonValueKind.Null) when Converts(element, type):
                break;
            default:
                throw new InputException($"{(path == "" ? "The document" : path)} must be {Expected(info)}, not {Quote(element)}.");
        }
    }

    private static void CheckKeys(JsonElement element, JsonTypeInfo info, string path)
    {
        foreach (var given in element.EnumerateObject())
        {
            var property = info.Properties.FirstOrDefault(known => given.NameEquals(known.Name))
                ?? throw Spelling.Unknown("key", given.Name, info.Properties.Select(known => known.Name), path == "" ? null : path);
            if (given.Value.ValueKind == JsonValueKind.String && AngleOf(property) is { } angle)
                CheckAngle(given.Value, angle, Join(path, given.Name));
            else if (given.Value.ValueKind != JsonValueKind.Null || !property.IsGetNullable)
                Check(given.Value, property.PropertyType, Join(path, given.Name));
        }

        foreach (var property in info.Properties)
        {
            var required = property.IsRequired || property.AssociatedParameter is { HasDefaultValue: false, IsMemberInitializer: false };
            if (required && !element.TryGetProperty(property.Name, out _))
                throw new InputException($"{Join(path, property.Name)} is missing.");
        }
    }

    private static AngleAttribute? AngleOf(JsonPropertyInfo property) =>
        property.CustomConverter is null ? null : (property.AttributeProvider as MemberInfo)?.GetCustomAttribute<AngleAttribute>();

    private static void CheckAngle(JsonElement text, AngleAttribute angle, string path)
    {
        if (AngleText.Degrees(text.GetString(), angle.IsRightAscension) is null)
            throw new InputException($"{path} must be a number of degrees, or sexagesimal such as \"-31:16:20\", not {Quote(text)}.");
    }

    private static bool Converts(JsonElement element, Type type)
    {
        if (type == typeof(double))
            return element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out var number) && double.IsFinite(number);

        try
        {
            // The enum converter takes "a, b" as a set of flags, which none of ours is.
            return element.Deserialize(type, Options) is not null && !(type.IsEnum && element.GetString()!.Contains(','));
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static string Expected(JsonTypeInfo info) => info switch
    {
        { Kind: JsonTypeInfoKind.Object or JsonTypeInfoKind.Dictionary } => "an object",
        { Kind: JsonTypeInfoKind.Enumerable } => "a list",
        { Type.IsEnum: true } => "one of " + string.Join(", ", Enum.GetNames(info.Type).Select(JsonNamingPolicy.CamelCase.ConvertName)),
        _ when info.Type == typeof(Vec2) => "two numbers, [x, y]",
        _ => Type.GetTypeCode(info.Type) switch
        {
            TypeCode.String => "text in quotes",
            TypeCode.Boolean => "true or false",
            TypeCode.Double => "a number",
            TypeCode.DateTime => "a time such as 2026-04-15T14:00:00Z",
            _ => "a whole number",
        },
    };

    private static string Quote(JsonElement element)
    {
        var text = element.GetRawText();
        return text.Length > LongestQuoted ? text[..LongestQuoted] + "…" : text;
    }

    internal static string Join(string path, string key) => path == "" ? key : $"{path}.{key}";
}
