using System.Runtime.CompilerServices;
using System.Text;

namespace Swarmdeck.Contracts;

/// <summary>A path under <c>api/v1/</c>. Whatever is put into it is escaped, so a user's text stays one part of it.</summary>
[InterpolatedStringHandler]
internal readonly struct ApiPath
{
    private readonly StringBuilder text;

    public ApiPath(int literalLength, int formattedCount) => text = new StringBuilder("api/v1/", literalLength + 32 * formattedCount);

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted(string part) => text.Append(Uri.EscapeDataString(part));

    /// <param name="query">A record whose keys, where they are not null, are those of the query.</param>
    public string With(object? query)
    {
        if (query is null)
            return text.ToString();

        var pairs = WireJson.ToElement(query).EnumerateObject().Select(key => $"{key.Name}={Uri.EscapeDataString($"{key.Value}")}");
        return $"{text}?{string.Join('&', pairs)}";
    }
}
