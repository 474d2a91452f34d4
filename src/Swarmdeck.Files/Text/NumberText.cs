using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;

namespace Swarmdeck.Files;

/// <summary>How to read a number such as 1,234 or 1.234, whose one mark might set off decimals or thousands.</summary>
public enum DecimalMark
{
    /// <summary>1.234 is a decimal, and 1,234 is refused.</summary>
    Unknown,

    /// <summary>1.234 is a decimal, and 1,234 is a thousand and more.</summary>
    Point,

    /// <summary>1,234 is a decimal, and 1.234 is refused.</summary>
    Comma,

    /// <summary>Both are decimals, because the quantity cannot reach a thousand.</summary>
    Either,
}

/// <summary>Numbers as people and spreadsheets write them.</summary>
public static partial class NumberText
{
    /// <summary>Bounds the copy that is made on the stack.</summary>
    private const int Longest = 64;

    /// <summary>Reads a finite number, with a decimal point or comma, groups of thousands, an exponent or a typographic minus.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        value = 0;
        if (text.Length > Longest || (mark == DecimalMark.Comma && text.Contains('.') && Doubtful().IsMatch(text)))
            return false;
        if (TryPlain(text, out value))
            return true;

        Span<char> plain = stackalloc char[text.Length];
        for (var i = 0; i < text.Length; i++)
            plain[i] = Plain(text[i]);
        plain = plain.Trim();

        var doubtful = plain.Contains(',') && Doubtful().IsMatch(plain);
        if (doubtful && mark == DecimalMark.Unknown)
            return false;
        var hasThousands = doubtful ? mark == DecimalMark.Point : mark != DecimalMark.Either && IsPlainlyGrouped(plain);
        if (hasThousands)
            plain = Without(plain, plain[plain.IndexOfAny(",. '")]);

        plain.Replace(',', '.');

        // Fortran writes the exponent of a double with a D.
        plain.Replace('D', 'E');
        return TryPlain(plain, out value);
    }

    /// <summary>Whether a cell is empty or holds one of the usual words for "no value".</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => text.IsEmpty || (!char.IsAsciiDigit(text[^1]) && Missing().IsMatch(text));

    /// <inheritdoc cref="TypedText.Plain"/>
    public static char Plain(char c) => TypedText.Plain(c);

    /// <summary>Whether text starts as a number, an angle or a date does.</summary>
    internal static bool StartsNumeric(ReadOnlySpan<char> text) => text.TrimStart("+-.,\u2212\u2013") is [>= '0' and <= '9', ..];

    /// <summary>The mark that the numbers among some cells show beyond doubt.</summary>
    internal static DecimalMark MarkOf(IEnumerable<string> cells)
    {
        var marks = cells
            .Where(cell => !Doubtful().IsMatch(cell) && TryParse(cell, DecimalMark.Unknown, out _))
            .Select(DecimalCharOf)
            .ToHashSet();
        return (marks.Contains('.'), marks.Contains(',')) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => DecimalMark.Unknown,
        };
    }

    /// <summary>A number's last point or comma, unless there are more of it, which makes it a mark of thousands.</summary>
    private static char? DecimalCharOf(string number)
    {
        var last = number.AsSpan().LastIndexOfAny('.', ',');
        return last >= 0 && number.IndexOf(number[last]) == last ? number[last] : null;
    }

    private static bool IsPlainlyGrouped(ReadOnlySpan<char> text) => !Doubtful().IsMatch(text) && Grouped().IsMatch(text);

    private static bool TryPlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static Span<char> Without(Span<char> text, char unwanted)
    {
        var length = 0;
        foreach (var c in text)
        {
            if (c != unwanted)
                text[length++] = c;
        }

        return text[..length];
    }

    // One mark with three digits after it, as in 1,234.
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Doubtful();

    // Groups of three set off by one mark, and perhaps decimals by another, as in 1.234.567,8.
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([,. '])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^(nan|#?n/?a|null|none|-+|\.\.\.|\?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();
}
