namespace Swarmdeck.Web.Client;

/// <summary>For links to downloads, which the browser fetches itself.</summary>
internal static class Addresses
{
    /// <summary>A path with those keys of a query that have a value.</summary>
    public static string Of(string path, params (string Key, string? Value)[] query)
    {
        var pairs = query.Where(pair => !string.IsNullOrEmpty(pair.Value))
            .Select(pair => $"{pair.Key}={Uri.EscapeDataString(pair.Value!)}");
        return $"{path}?{string.Join('&', pairs)}".TrimEnd('?');
    }
}
