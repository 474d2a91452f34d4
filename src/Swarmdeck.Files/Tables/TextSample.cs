using System.Buffers;

namespace Swarmdeck.Files;

/// <summary>The first lines of a table in text, from which its layout is worked out before they are read again as rows.</summary>
internal sealed class TextSample
{
    /// <summary>Of a long run of comments at the top, only the last few can hold the column names.</summary>
    private const int CommentsKept = 10;

    /// <summary>Past this many lines, comments count as rows, so that a file of little else is not held whole.</summary>
    private const int MostLinesWithFreeComments = 10 * Heading.SampleRows;

    private static readonly SearchValues<char> RuleChars = SearchValues.Create("-=+:|,; \t\u001A");

    private readonly bool hashRowsAreData;

    public TextSample(LineReader reader, bool hashRowsAreData)
    {
        this.hashRowsAreData = hashRowsAreData;
        var rows = 0;
        var length = 0;
        while (rows < Heading.SampleRows && length < TableLimits.MaxRowLength && reader.Next(out var line))
        {
            if (rows == 0 && (IsRule(line) || line.StartsWith("sep=")))
                continue;

            var text = line.ToString();
            Lines.Enqueue((reader.Number, text));
            length += text.Length;
            if (rows == 0 && IsRemark(text))
            {
                Preamble.Read(text);
                if (Lines.Count > CommentsKept)
                    length -= Lines.Dequeue().Text.Length;
            }
            else if (!IsRemark(text) || Lines.Count >= MostLinesWithFreeComments)
            {
                rows++;
            }
        }
    }

    public Queue<(long Number, string Text)> Lines { get; } = [];

    public Preamble Preamble { get; } = new();

    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart(' ') is ['#', ..] or ['/', '/', ..] or ['%' or '!', ' ', ..];

    /// <summary>Blank lines, rows of bare separators, the dashes under a heading, and the fence around text pasted from a page.</summary>
    public static bool IsRule(ReadOnlySpan<char> line) => !line.ContainsAnyExcept(RuleChars) || line.StartsWith("```");

    /// <summary>The rows that hold something, if split this way. Comments are split too, as one may hold the column names.</summary>
    public List<SampleRow> Split(char separator)
    {
        var rows = new List<SampleRow>();
        var row = new Row();
        var splitter = new CellSplitter(separator);
        foreach (var (number, text) in Lines.Where(line => !IsRule(line.Text)))
        {
            var isComment = !splitter.InQuotes && IsRemark(text);
            if (!splitter.InQuotes)
                row.Clear(number);
            row.Number = number;

            // A comment has a splitter of its own, so that a stray quote in it does not swallow the lines after.
            if (isComment)
                new CellSplitter(separator).Split(text.AsSpan().TrimStart(" #/%!"), row);
            else
                splitter.Split(text, row);
            if (!splitter.InQuotes && row.Extent > 0)
                rows.Add(new SampleRow(number, row.ToArray(), isComment));
        }

        return rows;
    }

    /// <summary>Null unless this is an IPAC table, with bars between its names, types and units, and spaces between its values.</summary>
    public Heading? IpacHeading()
    {
        var afterKeywords = Lines.SkipWhile(line => line.Text.StartsWith('\\')).ToList();
        var barred = afterKeywords
            .TakeWhile(line => line.Text.StartsWith('|'))
            .Select(line => line.Text.TrimEnd().Trim('|').Split('|'))
            .ToList();
        if (barred.Count == 0 || barred.Count == afterKeywords.Count)
            return null;
        var firstValues = afterKeywords[barred.Count];
        if (!firstValues.Text.StartsWith(' ') || firstValues.Text.Contains('|'))
            return null;

        var units = barred.ElementAtOrDefault(2) ?? [];
        var columns = barred[0].Select((name, i) => TableColumn.At(i, name).In(units.ElementAtOrDefault(i)));
        return new Heading([.. columns], firstValues.Number, default);
    }

    /// <summary>
    /// Above the heading there may be comments even where rows begin with #, but they have a space after it, or no figure.
    /// </summary>
    private bool IsRemark(string line)
    {
        var isHashRow = hashRowsAreData && line is ['#', not ' ', ..] && line.Any(char.IsAsciiDigit);
        return IsComment(line) && !isHashRow;
    }
}
