using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Microsoft.OpenApi;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.OpenApi;

/// <summary>
/// Writes the schemas of Contracts' records into a document, as the server really reads and writes them. The framework's generator knows
/// neither that a null is left out of an answer, nor the defaults in initialisers, nor what our converters make.
/// </summary>
internal sealed class SchemaBook(OpenApiDocument document)
{
    private static readonly JsonSerializerOptions Json = new(WireJson.Options) { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    private readonly HashSet<Type> inputs = [];

    /// <summary>
    /// Says that clients send a record, and so all that it holds. Their keys are then optional unless required, and have defaults. Every
    /// input must be named before the first schema is asked for.
    /// </summary>
    public void MarkAsInput(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (!inputs.Add(type))
            return;

        var info = Json.GetTypeInfo(type);
        if (info.ElementType is { } element)
            MarkAsInput(element);
        foreach (var property in info.Properties)
            MarkAsInput(property.PropertyType);
    }

    /// <summary>A record or an enum is a reference to a component; anything else is written in place.</summary>
    public IOpenApiSchema Of(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsEnum)
            return Component(type.Name, () => EnumOf(type));
        if (type == typeof(Vec2))
            return Component(type.Name, PointSchema);

        var info = Json.GetTypeInfo(type);
        return info.Kind switch
        {
            JsonTypeInfoKind.Object => Component(NameOf(type), () => ObjectOf(type)),
            JsonTypeInfoKind.Enumerable => new OpenApiSchema { Type = JsonSchemaType.Array, Items = Of(info.ElementType!) },
            JsonTypeInfoKind.Dictionary => new OpenApiSchema { Type = JsonSchemaType.Object, AdditionalProperties = Of(info.ElementType!) },
            _ => ScalarOf(type),
        };
    }

    /// <summary>A reference to a named schema, which is made when it is first asked for.</summary>
    public OpenApiSchemaReference Component(string name, Func<OpenApiSchema> make)
    {
        var schemas = document.Components!.Schemas!;

        // The name is taken first, so that a record which holds itself comes to an end.
        if (schemas.TryAdd(name, new OpenApiSchema()))
            schemas[name] = make();
        return new OpenApiSchemaReference(name, document);
    }

    /// <summary>A record's own schema, for a caller that adds to it.</summary>
    public OpenApiSchema ObjectOf(Type type)
    {
        var schema = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Description = DocComments.Of(type),
            Properties = new Dictionary<string, IOpenApiSchema>(),
            Required = new HashSet<string>(),
        };
        var isInput = inputs.Contains(type);
        var defaults = isInput && type.GetConstructor(Type.EmptyTypes) is not null ? Activator.CreateInstance(type) : null;
        foreach (var property in Json.GetTypeInfo(type).Properties.Where(property => property.Get is not null))
        {
            var key = new KeySchema(property, isInput);
            schema.Properties[property.Name] = key.Describe(Of(property.PropertyType), defaults);
            if (key.IsRequired)
                schema.Required.Add(property.Name);
        }

        return schema;
    }

    public static JsonNode? NodeOf(object value) => JsonSerializer.SerializeToNode(value, Json);

    private static string NameOf(Type type)
    {
        if (!type.IsGenericType)
            return type == typeof(string) ? "string" : type.Name;
        return $"{type.Name.Split('`')[0]}Of{NameOf(type.GenericTypeArguments[0])}";
    }

    private static OpenApiSchema EnumOf(Type type)
    {
        var values = type.GetFields(BindingFlags.Public | BindingFlags.Static);
        var meanings =
            from value in values
            let meaning = DocComments.Of(value)
            where meaning is not null
            select $"\n- `{JsonNamingPolicy.CamelCase.ConvertName(value.Name)}`: {meaning}";
        var description = (DocComments.Of(type) + string.Concat(meanings)).Trim();
        return new OpenApiSchema
        {
            Type = JsonSchemaType.String,
            Description = description.Length > 0 ? description : null,
            Enum = [.. values.Select(value => NodeOf(value.GetValue(null)!)!)],
        };
    }

    private static OpenApiSchema PointSchema() => new()
    {
        Type = JsonSchemaType.Array,
        Description = DocComments.Of(typeof(Vec2)),
        Items = new OpenApiSchema { Type = JsonSchemaType.Number },
        MinItems = 2,
        MaxItems = 2,
    };

    private static OpenApiSchema ScalarOf(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.String => new() { Type = JsonSchemaType.String },
        TypeCode.Boolean => new() { Type = JsonSchemaType.Boolean },
        TypeCode.Int32 => new() { Type = JsonSchemaType.Integer, Format = "int32" },
        TypeCode.Int64 => new() { Type = JsonSchemaType.Integer, Format = "int64" },
        TypeCode.Double => new() { Type = JsonSchemaType.Number, Format = "double" },
        TypeCode.DateTime => new() { Type = JsonSchemaType.String, Format = "date-time" },
        _ when type == typeof(byte[]) => new() { Type = JsonSchemaType.String, Format = "byte" },
        _ when type == typeof(JsonElement) => new(),
        _ => throw new NotSupportedException($"No schema is known for {type}."),
    };
}
