using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Kinds;

/// <summary>A task as it is asked for: a type, and every other key as its parameters.</summary>
public sealed record TaskRequest(string Type, JsonElement Parameters)
{
    public static TaskRequest From(JsonElement body, IReadOnlyList<string> knownTypes)
    {
        var keys = StrictJson.Read<Dictionary<string, JsonElement>>(body);
        if (!keys.Remove("type", out var given))
            throw new InputException($"type is missing. Known: {string.Join(", ", knownTypes)}.");

        var type = StrictJson.Read<string>(given, "type");
        return knownTypes.Contains(type)
            ? new TaskRequest(type, WireJson.ToElement(keys))
            : throw Spelling.Unknown("task type", type, knownTypes);
    }

    public T Read<T>() => StrictJson.Read<T>(Parameters);
}
