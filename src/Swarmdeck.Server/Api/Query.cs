using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.OpenApi;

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

/// <summary>A query as a record of options. A key that the record lacks is no error, as released clients may send one.</summary>
/// <param name="Warnings">One for each such key, with the nearest known one.</param>
internal sealed record Query<T>(T Value, IReadOnlyList<string> Warnings) : IEndpointParameterMetadataProvider
    where T : new()
{
    /// <summary>Nobody mistypes more keys than this, and each warning is stored.</summary>
    private const int MostWarnings = 20;

    private const string Ignored = " It was ignored.";

    public static ValueTask<Query<T>?> BindAsync(HttpContext context)
    {
        var query = context.Request.Query;
        var value = NamedOptions.Read<T>(key => query[key], (key, text) => $"The query's {key} cannot be '{text}'.");
        var known = NamedOptions.Of(typeof(T)).Select(option => option.Key).ToList();
        var warnings = query.Keys
            .Where(key => !known.Contains(key, StringComparer.OrdinalIgnoreCase))
            .Take(MostWarnings)
            .Select(key => $"{Spelling.Unknown("key", key, known, "the query").Message}{Ignored}");
        return ValueTask.FromResult<Query<T>?>(new Query<T>(value, [.. warnings]));
    }

    /// <summary>For a route whose answer has no place for warnings, and that no released client calls.</summary>
    /// <exception cref="InputException">It has a key that the record lacks.</exception>
    public T Exactly() =>
        Warnings is [var first, ..] ? throw new InputException(first.Replace(Ignored, "", StringComparison.Ordinal)) : Value;

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new QueryMetadata(typeof(T)));
}
