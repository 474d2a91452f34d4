using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Files.GeoJson;

namespace Swarmdeck.Fleet.Tests;

/// <summary>An adapter on a <see cref="ScriptedSite"/>'s broker, whose doors and lifts do at once what they are asked.</summary>
internal sealed class ScriptedBuilding
{
    private readonly Dictionary<string, (long Sequence, string Level)> holds = [];

    /// <summary>Changes each answer before it is sent.</summary>
    public Action<JsonObject> Spoil { get; set; } = _ => { };

    /// <summary>Each hold and release, such as "hold lift upper".</summary>
    public List<string> Commands { get; } = [];

    public byte[] Answer(JsonElement request)
    {
        var action = request.At("action").Text();
        var id = request.At("id").Text();
        var sequence = request.At("sequence").GetInt64();
        if (action == "hold")
            holds[id] = (sequence, request.At("level").Text());
        else if (action == "release")
            holds.Remove(id);
        if (action != "report")
            Commands.Add($"{action} {id} {request.At("level").Text()}".TrimEnd());

        var answer = new JsonObject { ["kind"] = request.At("kind").Text(), ["id"] = id, ["sequence"] = sequence, ["door"] = "closed" };
        if (holds.TryGetValue(id, out var hold))
        {
            answer["door"] = "open";
            answer["hold"] = hold.Sequence;
            answer["level"] = hold.Level;
        }
        Spoil(answer);
        return JsonSerializer.SerializeToUtf8Bytes(answer);
    }
}
