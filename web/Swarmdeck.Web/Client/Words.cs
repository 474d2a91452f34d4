using System.Globalization;
using System.Text.RegularExpressions;

namespace Swarmdeck.Web.Client;

/// <summary>How values are put for people.</summary>
public static partial class Words
{
    /// <summary>"onTarget" and OnTarget become "On target".</summary>
    public static string Of(object? name)
    {
        var words = Capitals().Replace($"{name}", " $0").Trim().ToLowerInvariant();
        return words.Length == 0 ? "" : char.ToUpperInvariant(words[0]) + words[1..];
    }

    /// <summary>The date is left out for a time of today.</summary>
    public static string Time(DateTime? time)
    {
        var format = time?.Date == DateTime.UtcNow.Date ? "HH:mm:ss" : "yyyy-MM-dd HH:mm";
        return time?.ToString(format, CultureInfo.InvariantCulture) ?? "";
    }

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
