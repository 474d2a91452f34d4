namespace Swarmdeck.Files;

/// <summary>
/// Splits a row of an SDSS parameter file: words between spaces, text in quotes, and arrays in braces, which are flattened.
/// </summary>
internal static class YannyWords
{
    private const string Blanks = " \t\u00A0";

    /// <returns>False if a quote is left open.</returns>
    public static bool Split(ReadOnlySpan<char> line, Row row)
    {
        while (true)
        {
            // Two pairs of braces with nothing in them are the format's other way to write empty text.
            line = line.TrimStart(Blanks);
            if (line is [] or ['#', ..])
                return true;
            if (line.StartsWith("{{}}"))
            {
                row.Add("");
                line = line[4..];
            }
            else if (line[0] is '{' or '}')
            {
                line = line[1..];
            }
            else if (line[0] == '"')
            {
                if (!TakeQuoted(ref line, row))
                    return false;
            }
            else
            {
                var end = line.IndexOfAny(Blanks + "}");
                row.Add(end < 0 ? line : line[..end]);
                line = end < 0 ? [] : line[end..];
            }
        }
    }

    private static bool TakeQuoted(ref ReadOnlySpan<char> line, Row row)
    {
        for (var i = 1; i < line.Length; i++)
        {
            if (line[i] == '"')
            {
                row.EndCell();
                line = line[(i + 1)..];
                return true;
            }

            if (line[i..] is ['\\', '"' or '\\', ..])
                i++;
            row.Append(line.Slice(i, 1));
        }

        return false;
    }
}
