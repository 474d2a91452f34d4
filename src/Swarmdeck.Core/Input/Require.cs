using System.Globalization;

namespace Swarmdeck.Core.Input;

/// <summary>Checks on users' values that fail with an <see cref="InputException"/> naming the key.</summary>
public static class Require
{
    public static double InRange(double value, double least, double most, string key)
    {
        if (!(value >= least && value <= most))
            throw new InputException($"{key} must be from {least} to {most}, not {value}.");
        return value;
    }

    /// <summary>Only ISO 8601 is taken, as 03/04 means two different days. A time without a zone is UTC.</summary>
    public static DateTime Time(string text, string key)
    {
        const DateTimeStyles utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        var beginsWithYear = text is [_, _, _, _, '-', ..];
        if (!beginsWithYear || !DateTime.TryParse(text, CultureInfo.InvariantCulture, utc, out var time))
            throw new InputException($"{key} must be a UTC time such as 2027-05-01T12:30:00Z, not '{text}'.");
        return time;
    }

    /// <summary>A name or id: not blank, not too long, and on one line.</summary>
    public static string Text(string? value, int longest, string key)
    {
        if (string.IsNullOrWhiteSpace(value))
            throw new InputException($"{key} must not be empty.");
        if (value.Length > longest)
            throw new InputException($"{key} must have at most {longest} characters, not {value.Length}.");
        return value.Any(char.IsControl) ? throw new InputException($"{key} must not hold control characters.") : value;
    }
}
