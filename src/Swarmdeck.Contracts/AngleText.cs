using System.Buffers;
using System.Globalization;

namespace Swarmdeck.Contracts;

/// <summary>What the way an angle is written says about its unit.</summary>
public enum AngleForm
{
    /// <summary>One bare number.</summary>
    Number,

    /// <summary>Two or three numbers with colons or spaces between them.</summary>
    Sexagesimal,

    /// <summary>Marked with an h.</summary>
    Hours,

    /// <summary>Marked with a d or a degree sign.</summary>
    Degrees,
}

/// <summary>An angle as written: <c>202.5</c>, <c>13:30:00</c>, <c>-00 24 54,8</c>, <c>13h30m00s</c> or <c>−31°30′00″</c>.</summary>
/// <param name="Value">In the unit of its first number.</param>
/// <param name="Form">How it was written.</param>
public readonly record struct AngleText(double Value, AngleForm Form)
{
    public const double DegPerHour = 15;

    /// <summary>Bounds the copy that is made on the stack.</summary>
    private const int Longest = 64;

    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789.");

    /// <summary>How many of each part make one of the first.</summary>
    private static readonly int[] PartsPerUnit = [1, 60, 3600];

    /// <returns>Null if it is no angle, or has more than 60 minutes or seconds.</returns>
    public static AngleText? Parse(ReadOnlySpan<char> written)
    {
        if (written.Length > Longest)
            return null;
        if (!written.ContainsAny(": ") && IsNumber(written, out var number))
            return new AngleText(number, AngleForm.Number);

        Span<char> plain = stackalloc char[written.Length];
        for (var i = 0; i < written.Length; i++)
            plain[i] = char.ToLowerInvariant(TypedText.Plain(written[i]));

        plain.Replace(',', '.');
        if (IsNumber(plain, out number))
            return new AngleText(number, AngleForm.Number);

        // The sign is taken from the text, since -00 has none as a number. An apostrophe is what keeps such a cell text in a spreadsheet.
        ReadOnlySpan<char> text = plain.TrimStart("' ");
        var sign = text is ['-', ..] ? -1 : 1;
        if (text is ['-' or '+', ..])
            text = text[1..];
        return ParseParts(text.Trim(), sign);
    }

    /// <summary>A typed angle in degrees; null if it is none.</summary>
    /// <param name="written">As typed.</param>
    /// <param name="isRightAscension">Whether sexagesimal is hours unless it is marked as degrees. A bare number is always degrees.</param>
    public static double? Degrees(ReadOnlySpan<char> written, bool isRightAscension = false) => Parse(written.Trim()) switch
    {
        { Form: AngleForm.Number or AngleForm.Degrees } angle => angle.Value,
        { } angle when isRightAscension => DegPerHour * angle.Value,
        { Form: AngleForm.Sexagesimal } angle => angle.Value,
        _ => null,
    };

    private static bool IsNumber(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>Reads up to three numbers, each with the mark that follows it.</summary>
    private static AngleText? ParseParts(ReadOnlySpan<char> text, int sign)
    {
        var value = 0.0;
        var form = AngleForm.Sexagesimal;
        var parts = 0;
        while (!text.IsEmpty)
        {
            var digits = Take(ref text, text.IndexOfAnyExcept(Digits));
            var mark = Take(ref text, text.IndexOfAny(Digits)).Trim();
            if (FormAfter(mark, parts, form) is not { } marked || ParsePart(digits, parts, isLast: text.IsEmpty) is not { } part)
                return null;
            value += part / PartsPerUnit[parts];
            form = marked;
            parts++;
        }

        if (parts == 0)
            return null;
        var isBare = parts == 1 && form == AngleForm.Sexagesimal;
        return new AngleText(sign * value, isBare ? AngleForm.Number : form);
    }

    private static double? ParsePart(ReadOnlySpan<char> digits, int index, bool isLast)
    {
        if (!IsNumber(digits, out var part) || (!isLast && digits.Contains('.')))
            return null;

        // Exactly 60 is what careless rounding makes of 59.999 in the last place.
        var inRange = index == 0 || part < 60 || (part == 60 && isLast);
        return inRange ? part : null;
    }

    private static ReadOnlySpan<char> Take(ref ReadOnlySpan<char> text, int length)
    {
        var taken = length < 0 ? text : text[..length];
        text = text[taken.Length..];
        return taken;
    }

    /// <summary>The angle's form once a part's mark has been seen; null if no such part can have that mark.</summary>
    private static AngleForm? FormAfter(ReadOnlySpan<char> mark, int part, AngleForm form) => part switch
    {
        0 when mark is "h" or "ʰ" or "hr" => AngleForm.Hours,
        0 when mark is "d" or "°" or "º" or "deg" => AngleForm.Degrees,
        0 when mark is "" or ":" => form,
        1 when mark is "" or ":" or "m" or "ᵐ" or "'" or "′" or "’" => form,
        2 when mark is "" or "s" or "ˢ" or "\"" or "″" or "”" or "''" or "′′" or "’’" => form,
        _ => null,
    };
}
