using System.Buffers;
using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>A table in text. Its first lines are split every usual way, and the way that gives the best heading is kept.</summary>
internal sealed partial class TextTableSource : TableSource
{
    private const int CommentsKept = 10;
    private static readonly char[] Separators = ['\t', ';', ',', '|', CellSplitter.Spaces, CellSplitter.Gaps];
    private static readonly SearchValues<char> RuleChars = SearchValues.Create("-=+:|,; \t\u001A");

    private readonly TextReader text;
    private readonly LineReader lines;
    private readonly Notes notes;
    private readonly Queue<(long Number, string Text)> sample = [];
    private readonly Dictionary<string, string> declaredUnits = [];
    private readonly CellSplitter splitter;
    private readonly SpacedRows? spaced;
    private readonly long firstRow;
    private readonly bool shortRowsAreUsual;

    public TextTableSource(ContentStream content, TableOptions options, Notes notes)
    {
        if (IsBinary(TextFile.Preview(content)))
            throw new InputException("The file is not a table: it is neither text nor xlsx, xls, FITS or VOTable, plain or gzipped.");

        this.notes = notes;
        text = TextFile.Open(content, options.Encoding, notes);
        lines = new LineReader(text);
        TakeSample();

        var (separator, rows, heading) = Separators
            .Select(separator => (Splitter: new CellSplitter(separator), Rows: SplitSample(separator)))
            .Select(way => (way.Splitter.Separator, way.Rows, Heading: Heading.Find(way.Rows, options.Wanted, way.Splitter.IsSpaced)))
            .MaxBy(way => (way.Heading.Merit.Order, way.Heading.Columns.Count > 1));
        if (IpacHeading() is { } ipac)
        {
            separator = CellSplitter.Spaces;
            rows = SplitSample(CellSplitter.Spaces);
            heading = ipac;
        }
        splitter = new CellSplitter(separator);
        firstRow = heading.FirstRow;
        Columns = [.. heading.Columns.Select(column => column.In(declaredUnits.GetValueOrDefault(column.Name)))];
        spaced = splitter.IsSpaced ? new SpacedRows(Columns, options.Wanted, notes) : null;

        var data = rows.FindAll(row => row.Number >= firstRow && !row.IsComment);
        shortRowsAreUsual = data.Count(row => row.HasNumber && row.Cells.Length < Columns.Count) > 1;
        Mark = NumberText.MarkOf(data.SelectMany(row => row.Cells));
        foreach (var row in rows.Where(row => row.Number < firstRow - 1 && !row.IsComment && LooksLikeData(row.Cells)))
            notes.Add($"Line {row.Number} looks like data, but stands above the column names and is not read.");
    }

    public override string Format => splitter.IsSpaced ? "text" : splitter.Separator == '\t' ? "tsv" : "csv";

    public override string RowWord => "line";

    public override bool HasSheets => false;

    public override bool NextTable() => ++TableNumber == 1;

    public override bool NextRow(Row row)
    {
        while (NextLine(out var line, out var number))
        {
            row.Clear(number);
            if (number < firstRow || IsRule(line))
                continue;
            if (IsComment(line))
            {
                NoteHiddenRow(line, row);
                continue;
            }

            if (spaced is not null)
            {
                spaced.Split(line, row);
            }
            else
            {
                splitter.Split(line, row);
                while (splitter.InQuotes && NextLine(out line, out _))
                    splitter.Split(line, row);
                if (splitter.InQuotes)
                    throw new InputException($"A quote opened on line {number} is never closed.");
            }

            var extent = row.Extent;
            if (extent > Columns.Count || (row.Count < Columns.Count && (spaced is not null || !shortRowsAreUsual)))
                row.Misfit(Columns.Count);
            if (extent > 0)
                return true;
        }

        return false;
    }

    public override void Dispose()
    {
        text.Dispose();
        base.Dispose();
    }

    // A few control characters are only dirt.
    private static bool IsBinary(string text) => text.Count(c => c is > '\0' and < '\t' or > '\r' and < '\u001A') > 2 + text.Length / 100;

    private static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart(' ') is ['#', ..] or ['/', '/', ..] or ['%' or '!', ' ', ..];

    // Blank lines, rows of bare separators, the dashes under a heading, and the fence around text pasted from a page.
    private static bool IsRule(ReadOnlySpan<char> line) => !line.ContainsAnyExcept(RuleChars) || line.StartsWith("```");

    private void TakeSample()
    {
        // Of a long run of comments only the last few can hold the column names.
        var kept = new List<(long Number, string Text)>();
        var rows = 0;
        var comments = 0;
        var length = 0;
        while (rows < Heading.SampleRows && length < TableLimits.MaxRowLength && lines.Next(out var line))
        {
            if (rows == 0 && (IsRule(line) || line.StartsWith("sep=")))
                continue;

            kept.Add((lines.Number, line.ToString()));
            length += line.Length;
            if (rows > 0 || !IsComment(line))
            {
                rows += IsComment(line) && kept.Count < 10 * Heading.SampleRows ? 0 : 1;
                continue;
            }

            if (declaredUnits.Count < TableLimits.MaxColumns && EcsvUnit().Match(kept[^1].Text) is { Success: true } declared)
                declaredUnits[declared.Groups[1].Value] = declared.Groups[2].Value;
            if (++comments > CommentsKept)
            {
                length -= kept[0].Text.Length;
                kept.RemoveAt(0);
            }
        }

        kept.ForEach(sample.Enqueue);
    }

    private List<SampleRow> SplitSample(char separator)
    {
        var rows = new List<SampleRow>();
        var row = new Row();
        var splitter = new CellSplitter(separator);
        foreach (var (number, text) in sample.Where(line => !IsRule(line.Text)))
        {
            var isComment = !splitter.InQuotes && IsComment(text);
            if (!splitter.InQuotes)
                row.Clear(number);
            row.Number = number;
            (isComment ? new CellSplitter(separator) : splitter).Split(isComment ? text.AsSpan().TrimStart(" #/%!") : text, row);
            if (!splitter.InQuotes && row.Extent > 0)
                rows.Add(new SampleRow(number, row.ToArray(), isComment));
        }

        return rows;
    }

    // An IPAC table has bars between its names, types and units, and only spaces between its values.
    private Heading? IpacHeading()
    {
        var lines = sample.SkipWhile(line => line.Text.StartsWith('\\')).ToList();
        var barred = lines.TakeWhile(line => line.Text.StartsWith('|')).Select(line => line.Text.TrimEnd().Trim('|').Split('|')).ToList();
        if (barred.Count == 0 || lines.ElementAtOrDefault(barred.Count).Text is not ([' ', ..] and var values) || values.Contains('|'))
            return null;

        var units = barred.ElementAtOrDefault(2) ?? [];
        var columns = barred[0].Select((name, i) => TableColumn.At(i, name).In(units.ElementAtOrDefault(i)));
        return new Heading([.. columns], lines[barred.Count].Number, default);
    }

    private bool NextLine(out ReadOnlySpan<char> line, out long number)
    {
        if (sample.TryDequeue(out var sampled))
        {
            line = sampled.Text;
            number = sampled.Number;
            return true;
        }

        var more = lines.Next(out line);
        number = lines.Number;
        return more;
    }

    private bool LooksLikeData(string[] cells) =>
        cells.Length == Columns.Count && cells.Count(cell => NumberText.StartsNumeric(cell) && !cell.Any(char.IsLetter)) >= 2;

    // A row whose first cell is "#12" or "#N/A" must not vanish without a word.
    private void NoteHiddenRow(ReadOnlySpan<char> line, Row row)
    {
        new CellSplitter(splitter.Separator).Split(line, row);
        if (row.Count == Columns.Count && LooksLikeData(row.ToArray()))
            notes.Add("rows that are commented out", $"Line {row.Number} looks like data, but begins as a comment and is not read.");
    }

    // astropy's ECSV declares each column in a comment: "# - {name: ra, unit: deg, datatype: float64}".
    [GeneratedRegex(@"^# - \{name: ([^,]{1,100}), unit: ([^,}]{1,100})")]
    private static partial Regex EcsvUnit();
}
