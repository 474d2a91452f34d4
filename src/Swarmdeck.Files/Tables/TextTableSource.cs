using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>A table in text. Its first lines are split every usual way, and the way that gives the best heading is kept.</summary>
internal sealed class TextTableSource : TableSource
{
    private static readonly char[] Separators = ['\t', ';', ',', '|', CellSplitter.Spaces, CellSplitter.Gaps];

    private readonly TextReader text;
    private readonly LineReader lines;
    private readonly Notes notes;
    private readonly TableOptions options;
    private readonly TextSample sample;
    private readonly CellSplitter splitter;
    private readonly SpacedRows? spaced;

    /// <summary>The first line that may hold data.</summary>
    private readonly long firstRow;

    /// <summary>Whether the file's writer leaves out empty cells at the end of a row, so that a short row is no fault.</summary>
    private readonly bool shortRowsAreUsual;

    /// <summary>Whether comments list the columns by number, as SExtractor's do.</summary>
    private readonly bool isNumbered;

    public TextTableSource(ContentStream content, TableOptions options, Notes notes)
    {
        if (IsBinary(TextFile.Preview(content)))
        {
            throw new InputException(
                "The file is not a table: it is neither text nor xlsx, xls, FITS, VOTable or Parquet, plain or packed by gzip or bzip2.");
        }

        this.notes = notes;
        this.options = options;
        text = TextFile.Open(content, options.Encoding, notes);
        lines = new LineReader(text);
        sample = new TextSample(lines, options.HashRows == HashRows.Data);

        var numbered = NumberedLayout(sample);
        isNumbered = numbered is not null;
        var (separator, rows, heading) = numbered ?? ChooseLayout(sample, options.Wanted);
        splitter = new CellSplitter(separator);
        firstRow = heading.FirstRow;
        Columns = [.. heading.Columns.Select(sample.Preamble.Describe)];
        spaced = splitter.IsSpaced ? new SpacedRows(Columns, options.Wanted, notes) : null;

        var data = rows.FindAll(row => row.Number >= firstRow && !row.IsComment);
        shortRowsAreUsual = spaced is null && data.Count(row => row.HasNumber && row.Cells.Length < Columns.Count) > 1;
        Mark = NumberText.MarkOf(data.SelectMany(row => row.Cells));
        foreach (var row in rows.Where(row => row.Number < firstRow - 1 && !row.IsComment && LooksLikeData(row.Cells)))
            notes.Add($"Line {row.Number} looks like data, but stands above the column names and is not read.");
    }

    public override string Format => splitter switch
    {
        _ when isNumbered => "sextractor",
        { IsSpaced: true } => "text",
        { Separator: '\t' } => "tsv",
        _ => "csv",
    };

    public override string RowWord => "line";

    public override bool HasSheets => false;

    public override bool NextTable()
    {
        TableNumber++;
        return TableNumber == 1;
    }

    public override bool NextRow(Row row)
    {
        while (NextLine(out var line, out var number))
        {
            row.Clear(number);
            if (number < firstRow || TextSample.IsRule(line))
                continue;
            var isHashRow = options.HashRows == HashRows.Data && line.TrimStart(' ').StartsWith('#');
            if (TextSample.IsComment(line) && !isHashRow)
            {
                NoteHiddenRow(line, row);
                continue;
            }

            if (spaced is not null)
                spaced.Split(line, row);
            else
                SplitAcrossLines(line, row);

            var extent = row.Extent;
            if (extent > Columns.Count || (row.Count < Columns.Count && !shortRowsAreUsual))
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
    private static bool IsBinary(string text)
    {
        var controls = text.Count(c => c is (> '\0' and < '\t') or (> '\r' and < '\u001A'));
        return controls > 2 + text.Length / 100;
    }

    private static Layout ChooseLayout(TextSample sample, IReadOnlyList<WantedColumn> wanted)
    {
        var best = Separators.Select(SplitAt).MaxBy(layout => (layout.Heading.Merit.Order, layout.Heading.Columns.Count > 1))!;
        return sample.IpacHeading() is { } ipac ? new Layout(CellSplitter.Spaces, sample.Split(CellSplitter.Spaces), ipac) : best;

        Layout SplitAt(char separator)
        {
            var rows = sample.Split(separator);
            return new Layout(separator, rows, Heading.Find(rows, wanted, new CellSplitter(separator).IsSpaced));
        }
    }

    /// <summary>Null unless the comments number the columns, and rows of that many cells follow with no row of names.</summary>
    private static Layout? NumberedLayout(TextSample sample)
    {
        var listed = sample.Preamble.Numbered;
        foreach (var separator in listed.Count == 0 ? [] : Separators)
        {
            var rows = sample.Split(separator);
            if (rows.Find(row => !row.IsComment) is not { HasNumber: true } first || first.Extent < listed.Count)
                continue;

            // Nothing but the data shows that the last column is a vector.
            var last = listed[^1];
            var rest = Enumerable.Range(1, first.Extent - listed.Count).Select(item => new TableColumn($"{last.Name}_{item}"));
            var isVector = last.Name.Contains("APER", StringComparison.OrdinalIgnoreCase) || last.Key is "fluxradius" or "vignet";
            if (first.Extent == listed.Count || isVector)
                return new Layout(separator, rows, new Heading([.. listed, .. rest], first.Number, default));
        }

        return null;
    }

    /// <summary>A cell in quotes may run on over more lines.</summary>
    private void SplitAcrossLines(ReadOnlySpan<char> firstLine, Row row)
    {
        splitter.Split(firstLine, row);
        while (splitter.InQuotes)
        {
            if (!NextLine(out var line, out _))
                throw new InputException($"A quote opened on line {row.Number} is never closed.");
            splitter.Split(line, row);
        }
    }

    private bool NextLine(out ReadOnlySpan<char> line, out long number)
    {
        if (sample.Lines.TryDequeue(out var sampled))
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

    /// <summary>Prose splits at spaces into any number of cells, but seldom has just a row's separators. A heading is no row.</summary>
    private bool HasShapeOfRow(string[] cells)
    {
        var repeatsNames = cells.Skip(1).SequenceEqual(Columns.Skip(1).Select(column => column.Name), StringComparer.OrdinalIgnoreCase);
        return LooksLikeData(cells) || (!splitter.IsSpaced && !repeatsNames && cells.Skip(1).Any(cell => cell.Length > 0));
    }

    // A row whose first cell is "#12" or "#N/A" must not vanish without a word.
    private void NoteHiddenRow(ReadOnlySpan<char> line, Row row)
    {
        new CellSplitter(splitter.Separator).Split(line, row);
        if (row.Count != Columns.Count || !HasShapeOfRow(row.ToArray()))
            return;
        var hint = line.TrimStart(' ').StartsWith('#') ? options.HashRowsHint : "";
        notes.Add("rows that are commented out", $"Line {row.Number} looks like data, but begins as a comment and is not read.{hint}");
    }

    /// <summary>One way of splitting the sample, and the heading that it gives.</summary>
    private sealed record Layout(char Separator, List<SampleRow> Rows, Heading Heading);
}
