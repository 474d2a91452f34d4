using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;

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

    /// <summary>A measured value, to about three figures, with its unit.</summary>
    public static string Amount(double value, string? unit = null)
    {
        var number = Math.Abs(value) switch
        {
            >= 100 => $"{value:N0}",
            >= 0.01 or 0 => $"{double.Parse($"{value:G3}", CultureInfo.InvariantCulture)}",
            _ => $"{value:G2}",
        };
        return unit is null or "" or "%" ? $"{number}{unit}" : $"{number}\u00a0{unit}";
    }

    /// <summary>The server names a key as a script knows it. "fields[0].exposureS must…" becomes "Fields 1, exposure must…".</summary>
    public static string ForPeople(string message) => LeadingKey().Replace(message, key =>
    {
        var parts = key.Value.Split('.').Where(part => part != "settings").Select(part => part.TrimEnd(']').Split('[') switch
        {
            [var list, var index] => $"{KeyWords.LabelOf(list)} {int.Parse(index, CultureInfo.InvariantCulture) + 1}",
            var name => KeyWords.LabelOf(name[0]),
        });
        return string.Join(", ", parts.Select((part, place) => place == 0 ? part : part.ToLowerInvariant()));
    });

    [GeneratedRegex(@"^[a-z][A-Za-z0-9]*(\[\d{1,6}\])?(\.[a-z][A-Za-z0-9]*(\[\d{1,6}\])?)*(?= (must|is|has|needs|cannot|may) )")]
    private static partial Regex LeadingKey();

    [GeneratedRegex("[A-Z]")]
    private static partial Regex Capitals();
}
