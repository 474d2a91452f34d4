using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Swarmdeck.Server.Tests.Api;

namespace Swarmdeck.Server.Tests.Promises;

/// <summary>A script written against a release's routes still works. The committed document is the served one, by OpenApiTests.</summary>
public partial class ReleasedApiTests
{
    private readonly List<string> breaks = [];
    private readonly HashSet<(JsonNode, JsonNode, bool)> compared = [];

    public static TheoryData<string> Releases => [.. Release.All];

    [Theory]
    [MemberData(nameof(Releases))]
    public void EveryOperationKeyAndValueOfAReleaseIsStillThereAndNothingNewIsRequired(string commit)
    {
        CompareDocuments(new Release(commit).Json("openapi.json"), ApiDocument.Committed());
        Assert.True(breaks.Count == 0, string.Join('\n', breaks));
    }

    [Fact]
    public void ALostKeyALostValueALostRouteAndANewRequirementAreEachNoticed()
    {
        var broken = ApiDocument.Committed();
        var schemas = broken["components"]["schemas"];
        schemas["Field"]["properties"].AsObject().Remove("raDeg");
        schemas["TaskState"]["enum"].AsArray().RemoveAt(0);
        schemas["Fault"]["required"].AsArray().Add("robotId");
        broken["paths"].AsObject().Remove("/api/v1/kinds");

        CompareDocuments(new Release(Release.All.First()).Json("openapi.json"), broken);

        foreach (var named in new[] { "raDeg", "queued", "robotId", "/api/v1/kinds" })
            Assert.Contains(breaks, found => found.Contains(named, StringComparison.Ordinal));
    }

    /// <summary>The release's document only said that these hold some JSON, so its real answers are held to today's schemas.</summary>
    [Theory]
    [MemberData(nameof(Releases))]
    public void EveryTaskThatAReleaseTookAndEveryResultThatItGaveFitsTodaysSchemas(string commit)
    {
        var recorded = new Release(commit).Json("answers.json");
        var requests = recorded["submissions"].AsArray().Select(submission => submission["request"]).ToList();
        var tasks = recorded["answers"].AsObject().Where(answer => answer.Key.StartsWith("tasks/", StringComparison.Ordinal));

        Assert.True(requests.DistinctBy(request => (string)request["type"]).Count() >= 27);
        Assert.Empty(requests.SelectMany(request => ApiDocument.FaultsIn("TaskRequest", request)));
        Assert.Empty(tasks.SelectMany(task => ApiDocument.FaultsIn("TaskInfo", task.Value)));
    }

    /// <summary>The name of a path's parameter is no part of the wire.</summary>
    private static Dictionary<string, JsonNode> OperationsOf(JsonNode document) => ApiDocument.Operations(document)
        .ToDictionary(operation => $"{operation.Method} {PathParameter().Replace(operation.Path, "{}")}", operation => operation.Node);

    private static Dictionary<string, JsonNode> QueryOf(JsonNode operation) => (operation["parameters"]?.AsArray() ?? [])
        .Where(parameter => (string)parameter["in"] == "query")
        .ToDictionary(parameter => (string)parameter["name"]);

    private static JsonNode JsonSchemaOf(JsonNode holder) => holder?["content"]?["application/json"]?["schema"];

    /// <summary>A schema with all that it refers to or is made of.</summary>
    private static IEnumerable<JsonNode> Parts(JsonNode schema)
    {
        if (schema is not JsonObject)
            return [];
        if (schema["$ref"] is { } reference)
            return Parts(schema.Root["components"]["schemas"][((string)reference).Split('/')[^1]]);

        JsonNode[] lists = [schema["allOf"], schema["oneOf"], schema["anyOf"]];
        return lists.OfType<JsonArray>().SelectMany(list => list).SelectMany(Parts).Prepend(schema);
    }

    private static HashSet<string> Words(IEnumerable<JsonNode> parts, string keyword) =>
        [.. parts.SelectMany(part => part[keyword] as JsonArray ?? [part[keyword]?.DeepClone()]).Select(word => $"{word}").Except(["", "null"])];

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex PathParameter();

    private void CompareDocuments(JsonNode released, JsonNode document)
    {
        var operations = OperationsOf(document);
        foreach (var (name, was) in OperationsOf(released))
        {
            if (operations.TryGetValue(name, out var now))
                CompareOperations(was, now, name);
            else
                breaks.Add($"{name} is gone");
        }
    }

    private void CompareOperations(JsonNode was, JsonNode now, string name)
    {
        var query = QueryOf(now);
        var releasedQuery = QueryOf(was);
        Note(name, "has lost the query key", releasedQuery.Keys.Except(query.Keys));
        Note(name, "now requires",
            query.Keys.Where(key => query[key]["required"] is not null && releasedQuery.GetValueOrDefault(key)?["required"] is null));
        CompareSchemas(JsonSchemaOf(was["requestBody"]), JsonSchemaOf(now["requestBody"]), $"The body of {name}", isRequest: true);

        // A WebSocket has always answered 101, though the first document said 200.
        foreach (var (status, answer) in was["responses"].AsObject().Where(_ => now["responses"]["101"] is null))
        {
            if (now["responses"][status] is { } same)
                CompareSchemas(JsonSchemaOf(answer), JsonSchemaOf(same), $"The answer of {name}", isRequest: false);
            else
                breaks.Add($"{name} no longer answers {status}");
        }
    }

    private void CompareSchemas(JsonNode released, JsonNode current, string place, bool isRequest)
    {
        if (released is null || !compared.Add((released, current, isRequest)))
            return;

        var was = Parts(released).ToList();
        var now = Parts(current).ToList();
        Note(place, "is no longer", Words(was, "type").Except(Words(now, "type")));
        Note(place, "has lost the value", Words(was, "enum").Except(Words(now, "enum")));

        var releasedKeys = was.SelectMany(part => part["properties"]?.AsObject() ?? []).ToList();
        if (isRequest && releasedKeys.Count > 0)
            Note(place, "now requires", Words(now, "required").Except(Words(was, "required")));
        foreach (var (key, schema) in releasedKeys)
        {
            if (now.Select(part => part["properties"]?[key]).FirstOrDefault(found => found is not null) is { } same)
                CompareSchemas(schema, same, $"{place}.{key}", isRequest);
            else
                breaks.Add($"{place} has lost the key {key}");
        }

        foreach (var keyword in new[] { "items", "additionalProperties" })
        {
            JsonNode Inner(List<JsonNode> parts) => parts.Select(part => part[keyword]).OfType<JsonObject>().FirstOrDefault();
            CompareSchemas(Inner(was), Inner(now), $"{place}[]", isRequest);
        }
    }

    private void Note(string place, string what, IEnumerable<string> names) =>
        breaks.AddRange(names.Select(name => $"{place} {what} {name}"));
}
