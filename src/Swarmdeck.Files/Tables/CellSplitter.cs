namespace Swarmdeck.Files;

/// <summary>Splits lines into cells by RFC 4180, forgiving spaces around quotes and quotes inside bare cells.</summary>
internal sealed class CellSplitter(char separator)
{
    /// <summary>As a separator: any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    /// <summary>As a separator: a tab or at least two spaces, as between aligned columns whose cells hold single spaces.</summary>
    public const char Gaps = '\0';

    private const string Blanks = " \t\u00A0";

    public char Separator => separator;

    public bool IsSpaced { get; } = separator is Spaces or Gaps;

    /// <summary>Whether the last line ended inside quotes, so that the next one belongs to the same row.</summary>
    public bool InQuotes { get; private set; }

    /// <summary>Adds a line's cells to a row.</summary>
    public void Split(ReadOnlySpan<char> line, Row row)
    {
        line = IsSpaced ? line.Trim() : line;
        while (true)
        {
            if (InQuotes)
            {
                row.Append("\n");
                line = Quoted(line, row);
            }
            else if (line is ['"' or ' ', ..] && line.TrimStart(' ') is ['"', .. var inside])
            {
                line = Quoted(inside, row);
            }
            else if (line is ['=', '"', .. var text])
            {
                // The way to stop Excel from taking 13:30:00 for a time.
                line = Quoted(text, row);
            }

            // Spaced text has no cells of several lines, and can then be split a second way.
            if (IsSpaced)
                InQuotes = false;
            if (InQuotes)
                return;

            var end = IsSpaced ? NextSpace(line) : line.IndexOf(separator);
            row.Add(end < 0 ? line : line[..end]);
            if (end < 0)
                return;
            line = IsSpaced ? line[end..].TrimStart(Blanks) : line[(end + 1)..];
        }
    }

    /// <summary>Adds the text up to the closing quote to the cell in the making, and returns what follows.</summary>
    private ReadOnlySpan<char> Quoted(ReadOnlySpan<char> line, Row row)
    {
        for (var quote = line.IndexOf('"'); quote >= 0; quote = line.IndexOf('"'))
        {
            var after = line[(quote + 1)..];
            if (!after.StartsWith('"'))
            {
                row.Append(line[..quote]);
                InQuotes = false;
                return after;
            }

            // A doubled quote stands for one.
            row.Append(line[..(quote + 1)]);
            line = after[1..];
        }

        row.Append(line);
        InQuotes = true;
        return [];
    }

    private int NextSpace(ReadOnlySpan<char> line)
    {
        for (var i = 0; i < line.Length; i++)
        {
            if (line[i] is not (' ' or '\t' or '\u00A0'))
                continue;

            // A unit in brackets belongs to the name before it.
            var next = i + 1 < line.Length ? line[i + 1] : ' ';
            var separates = separator == Spaces ? next is not ('(' or '[') : next is ' ' or '\t';
            if (separates || line[i] == '\t')
                return i;
        }

        return -1;
    }
}
