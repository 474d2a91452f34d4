using System.Buffers;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>What the way an angle is written says about its unit.</summary>
internal enum AngleForm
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
internal readonly record struct AngleText(double Value, AngleForm Form)
{
    private const int Longest = 64;
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789.,");

    /// <returns>Null if it is no angle, or has more than 60 minutes or seconds.</returns>
    public static AngleText? Parse(ReadOnlySpan<char> written)
    {
        if (written.Length > Longest)
            return null;
        if (!written.ContainsAny(": ") && NumberText.TryParse(written, DecimalMark.Either, out var number) && !written.Contains('D'))
            return new AngleText(number, AngleForm.Number);

        Span<char> plain = stackalloc char[written.Length];
        for (var i = 0; i < written.Length; i++)
            plain[i] = char.ToLowerInvariant(NumberText.Plain(written[i]));

        // The sign is taken from the text, since -00 has none as a number. An apostrophe is what keeps such a cell text in a spreadsheet.
        ReadOnlySpan<char> text = plain.TrimStart("' ");
        var sign = text is ['-', ..] ? -1 : 1;
        text = (text is ['-' or '+', ..] ? text[1..] : text).Trim();

        var value = 0.0;
        var form = AngleForm.Sexagesimal;
        var parts = 0;
        for (; !text.IsEmpty; parts++)
        {
            var digits = Take(ref text, text.IndexOfAnyExcept(Digits));
            var mark = Take(ref text, text.IndexOfAny(Digits)).Trim();
            if (parts == 3 || !NumberText.TryParse(digits, DecimalMark.Either, out var part) || (parts > 0 && part > 60)
                || (!text.IsEmpty && digits.ContainsAny(".,")) || FormAfter(mark, parts, form) is not { } marked)
            {
                return null;
            }

            // Exactly 60 is what careless rounding makes of 59.999 in the last place.
            if (parts > 0 && part == 60 && !text.IsEmpty)
                return null;
            value = value + part / (parts == 0 ? 1 : parts == 1 ? 60 : 3600);
            form = marked;
        }

        return parts == 0 ? null : new AngleText(sign * value, parts == 1 && form == AngleForm.Sexagesimal ? AngleForm.Number : form);
    }

    private static ReadOnlySpan<char> Take(ref ReadOnlySpan<char> text, int length)
    {
        var taken = length < 0 ? text : text[..length];
        text = text[taken.Length..];
        return taken;
    }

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
