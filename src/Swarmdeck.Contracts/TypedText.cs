namespace Swarmdeck.Contracts;

/// <summary>Text as keyboards, word processors and web pages leave it.</summary>
public static class TypedText
{
    /// <summary>The ASCII character that a typographic dash, an odd space or a full-width character stands for.</summary>
    public static char Plain(char c) => c switch
    {
        < '\u0080' => c,
        '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
        >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFF01 + '!'),
        _ => char.IsWhiteSpace(c) ? ' ' : c,
    };
}
