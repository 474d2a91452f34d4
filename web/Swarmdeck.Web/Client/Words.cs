using System.Globalization;
using System.Text.RegularExpressions;

namespace Swarmdeck.Web.Client;

/// <summary>How values are put for people.</summary>
public static partial class Words
{
    /// <summary>"onTarget" and OnTarget become "On target".</summary>
    public static string Of(object? name) => Capitals().Replace($"{name}", " $0").Trim().ToLowerInvariant() is [var first, .. var rest]
        ? char.ToUpperInvariant(first) + rest
        : "";

    public static string Time(DateTime? time) => time is not { } at ? ""
        : at.ToString(at.Date == DateTime.UtcNow.Date ? "HH:mm:ss" : "yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    public static string Duration(double seconds) => Math.Round(seconds) switch
    {
        < 100 => $"{seconds:0.#} s",
        < 3600 and var whole => $"{(int)whole / 60} min {whole % 60:0} s",
        var whole => $"{(int)whole / 3600} h {(int)whole % 3600 / 60} min",
    };

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    [GeneratedRegex("[A-Z]")]
    private static partial Regex Capitals();
}
