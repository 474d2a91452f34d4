using System.Text.Json;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Api;

internal static class Query
{
    /// <summary>An enum by the name that it has in JSON.</summary>
    public static T? Choice<T>(string? given, string key)
        where T : struct, Enum =>
        string.IsNullOrEmpty(given)
            ? null
            : Spelling.Pick(key, given, Enum.GetValues<T>(), value => JsonNamingPolicy.CamelCase.ConvertName($"{value}"));
}
