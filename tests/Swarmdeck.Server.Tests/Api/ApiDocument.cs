using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Swarmdeck.Server.Tests.Api;

/// <summary>docs/openapi.json, and a validator of someone else's making that holds JSON to its schemas.</summary>
internal static class ApiDocument
{
    private static readonly ConcurrentDictionary<string, JsonSchema> Schemas = new();

    public static string FilePath { get; } = Path.Combine(Checkout.Root, "docs", "openapi.json");

    public static JsonNode Committed() => JsonNode.Parse(File.ReadAllText(FilePath));

    public static IEnumerable<(string Method, string Path, JsonNode Node)> Operations(JsonNode document) =>
        from path in document["paths"].AsObject()
        from operation in path.Value.AsObject()
        select (operation.Key, path.Key, operation.Value);

    /// <summary>Where some JSON departs from a named schema. A key that the schema does not declare counts too.</summary>
    public static IEnumerable<string> FaultsIn(string schemaName, JsonNode json)
    {
        var schema = Schemas.GetOrAdd(schemaName, Load);
        lock (Schemas)
        {
            if (schema.Evaluate(json).IsValid)
                return [];

            // Every other variant of a union fails on its discriminator, which says nothing.
            var faults = schema.Evaluate(json, new EvaluationOptions { OutputFormat = OutputFormat.List }).Details;
            return faults.Where(fault => fault.HasErrors && !fault.Errors.ContainsKey("enum"))
                .Select(fault => $"{fault.SchemaLocation.Fragment} at {fault.InstanceLocation}: {string.Join(' ', fault.Errors.Values)}")
                .Prepend($"{json["type"]} is no {schemaName}")
                .ToList();
        }
    }

    private static JsonSchema Load(string name)
    {
        var all = Committed()["components"]["schemas"].AsObject();

        // A narrowed record and its variants each have only some of the keys.
        foreach (var (_, schema) in all.Where(one => one.Value["properties"] is not null && one.Value["oneOf"] is null))
        {
            if (!all.Any(other => other.Value["properties"] is not null && IsVariant(schema, other.Value)))
                schema["additionalProperties"] = false;
        }

        var definitions = all.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal);
        return JsonSchema.FromText($$"""{"$ref": "#/$defs/{{name}}", "$defs": {{definitions}}}""");
    }

    private static bool IsVariant(JsonNode schema, JsonNode union) =>
        union["oneOf"]?.AsArray().Any(variant => ((string)variant["$ref"]).Split('/')[^1] == schema.GetPropertyName()) == true;
}
