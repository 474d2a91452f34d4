using System.Globalization;
using System.Text;

namespace Swarmdeck.Files;

/// <summary>Lays out header cards in the standard's fixed format.</summary>
internal static class FitsCards
{
    public static string Ascii(string text) => string.Concat(text.Select(c => c is >= ' ' and <= '~' ? c.ToString() : $"\\u{(int)c:x4}"));

    public static byte[] Header(IEnumerable<FitsKeyword> keywords)
    {
        var cards = keywords.Where(keyword => keyword.Value is not null).SelectMany(Cards).Append("END");
        var text = string.Concat(cards.Select(card => card.PadRight(FitsHeader.CardBytes)[..FitsHeader.CardBytes]));
        return Encoding.ASCII.GetBytes(text.PadRight((int)FitsHeader.Padded(text.Length)));
    }

    private static IEnumerable<string> Cards(FitsKeyword keyword)
    {
        var start = $"{keyword.Name,-8}= ";
        var comment = keyword.Comment == "" ? "" : " / " + keyword.Comment;
        if (keyword.Value is not string text)
        {
            yield return $"{start}{Scalar(keyword.Value),20}{comment}";
            yield break;
        }

        // Long text goes on in CONTINUE cards (section 4.2.1.2), never split inside a doubled quote.
        const int Room = 66;
        var piece = new StringBuilder();
        foreach (var c in Ascii(text))
        {
            if (piece.Length >= Room)
            {
                yield return $"{start}'{piece}&'";
                start = "CONTINUE  ";
                piece.Clear();
            }

            piece.Append(c, c == '\'' ? 2 : 1);
        }

        var quoted = $"'{piece,-8}'";
        yield return $"{start}{quoted,-20}{comment}";
    }

    private static string? Scalar(object? value) => value switch
    {
        bool truth => truth ? "T" : "F",
        double number => number.ToString("0.0###########", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
