using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms;

/// <summary>
/// Lays the keys that a spec gives over a preset's record. It works on the JSON, because only there does a null, which takes the preset's
/// value away, differ from a key that is left out.
/// </summary>
internal static class SettingsOverlay
{
    /// <param name="key">The key of the spec's settings that holds the changes.</param>
    public static T Apply<T>(T preset, InstallationSpec spec, string key)
    {
        if (spec.Settings is not { } settings || JsonObject.Create(settings)?[key] is not { } changes)
            return preset;

        var merged = Merged(JsonSerializer.SerializeToNode(preset, WireJson.Options), changes);
        return StrictJson.Read<T>(WireJson.ToElement(merged), $"settings.{key}");
    }

    private static JsonNode? Merged(JsonNode? under, JsonNode? over)
    {
        if (under is not JsonObject whole || over is not JsonObject changes)
            return over?.DeepClone();

        foreach (var (name, value) in changes)
            whole[name] = Merged(whole[name]?.DeepClone(), value);
        return whole;
    }
}
