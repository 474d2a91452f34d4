using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>
/// Streams the rows of a table in bounded memory: text, xlsx, xls, FITS, VOTable, Parquet, SDSS parameter files or CDS tables, packed or
/// not, told by content. Whatever is wrong with the file comes out as an <see cref="InputException"/>. The stream stays open.
/// </summary>
public sealed partial class TableReader : IDisposable
{
    private readonly ContentStream content;
    private readonly TableOptions options;
    private readonly TableSource source;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> names;
    private readonly Row row = new();

    /// <summary>The tables met so far, each as the user would name it. The last is the current one.</summary>
    private readonly List<string> sheets = [];

    private bool tableChosen;
    private bool ended;

    private TableReader(ContentStream content, TableOptions options)
    {
        this.content = content;
        this.options = options;
        source = SourceOf(content, options, Notes);
        try
        {
            ChooseTable();
        }
        catch
        {
            source.Dispose();
            throw;
        }

        names = Columns.Select(column => column.Name).ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
    }

    /// <summary>csv, tsv, text, sextractor, xlsx, xls, fits, votable, parquet, par or cds.</summary>
    public string Format => source.Format;

    public IReadOnlyList<TableColumn> Columns { get; private set; } = [];

    /// <summary>What the user should know about how the file was read. Callers add their own.</summary>
    public Notes Notes { get; } = new();

    /// <summary>The decimal mark that the table's first rows show.</summary>
    public DecimalMark Mark => source.Mark;

    /// <summary>The line of a text file, or the row of any other, that is being read; from 1.</summary>
    public long RowNumber => row.Number;

    /// <summary>How many rows a sieve has kept from coming, before this one or, after the last, in all.</summary>
    public long RowsSiftedOut => source.RowsSiftedOut;

    /// <summary>"line 12" or "row 12".</summary>
    public string Place => PlaceOf(RowNumber);

    /// <summary>Why this row's cells cannot be matched to the columns; null for a sound row.</summary>
    public string? Flaw => row.Flaw;

    /// <summary>A cell of this row, trimmed, and good until the next <see cref="Read"/>. Column -1 is empty.</summary>
    public ReadOnlySpan<char> this[int column] => row[column];

    public static TableReader Open(Stream stream, TableOptions? options = null)
    {
        options ??= new TableOptions();
        return new TableReader(ContentStream.Open(stream, options.MaxBytes), options);
    }

    public string PlaceOf(long rowNumber) => $"{source.RowWord} {rowNumber}";

    /// <summary>The index of a column, or -1 for an optional one that is absent. Asks the user where it is missing or in doubt.</summary>
    public int Find(WantedColumn wanted) => ColumnChoice.Find(Columns, wanted, Notes);

    /// <summary>The indices of all the columns that could be the one wanted, the likeliest first.</summary>
    public IReadOnlyList<int> FindAll(WantedColumn wanted) => ColumnChoice.Fitting(Columns, wanted);

    /// <summary>A value from a FITS header or an SDSS parameter file, by a name in any case; null if there is none.</summary>
    public string? Keyword(string name) => source.Keyword(name);

    /// <summary>Says, before the first row, what will be looked at, which spares a Parquet file most of its time and memory.</summary>
    public void Narrow(TableInterest interest) => source.Narrow(interest);

    /// <summary>Moves to the next row that holds something.</summary>
    public bool Read()
    {
        if (!tableChosen)
            throw AskSheet("No table in the file has the columns needed.", sheets);
        if (ended)
            return false;
        while (source.NextRow(row))
        {
            var beginsWithStoredNumber = !double.IsNaN(row.ValueAt(0));
            if (beginsWithStoredNumber)
                return true;
            if (RepeatsHeading())
                continue;
            if (!IsSummary(row[0]))
                return true;
            Notes.Add("summary rows", $"The summary on {Place}, {Notes.Quote(row[0])}, is not read as data.");
        }

        ended = true;
        if (options.Sheet is null)
            RequireNoRivalTable();
        return false;
    }

    /// <summary>Whether a cell is empty or says NaN, n/a, null or the like.</summary>
    public bool IsMissing(int column) => double.IsNaN(row.ValueAt(column)) && NumberText.IsMissing(row[column]);

    /// <param name="column">Its index.</param>
    /// <param name="value">A finite number.</param>
    /// <param name="mark">By default, the decimal mark that the table's first rows show.</param>
    public bool TryNumber(int column, out double value, DecimalMark? mark = null) =>
        TryStoredNumber(column, out value) || NumberText.TryParse(row[column], mark ?? source.Mark, out value);

    /// <summary>A finite number that the file stores in binary, and that needs no parsing.</summary>
    public bool TryStoredNumber(int column, out double value)
    {
        value = row.ValueAt(column);
        return double.IsFinite(value);
    }

    /// <summary>A cell that must be a number, in a row that must be sound.</summary>
    public double Number(int column, DecimalMark? mark = null)
    {
        if (Flaw is not null)
            throw Error(Flaw);
        if (!TryNumber(column, out var value, mark))
            throw Error(NotANumber(column));
        return value;
    }

    /// <summary>A cell that may hold a whole number as an id. One that has passed through floating point, 46.0, is 46 again.</summary>
    public string Identifier(int column)
    {
        var text = this[column];
        var isWhole = text is [_, .., '.' or ',', '0'] && !text[..^2].ContainsAnyExceptInRange('0', '9');
        return isWhole ? text[..^2].ToString() : text.ToString();
    }

    /// <summary>Words for why <see cref="TryNumber"/> failed.</summary>
    public string NotANumber(int column) => this[column] switch
    {
        [] => $"{Columns[column].Name} is empty",
        var text when NumberText.TryParse(text, DecimalMark.Either, out _) =>
            $"{Columns[column].Name} {Notes.Quote(text)} could have a decimal mark or a thousands mark",
        var text => $"{Columns[column].Name} {Notes.Quote(text)} is not a number",
    };

    /// <summary>An error about this row.</summary>
    public InputException Error(string cause) => new($"On {Place}, {cause}{(cause.EndsWith('?') ? "" : ".")}");

    public void Dispose()
    {
        source.Dispose();
        content.Dispose();
    }

    private static TableSource SourceOf(ContentStream content, TableOptions options, Notes notes)
    {
        if (WorkbookSource.Begins(content.Head))
            return new WorkbookSource(content, options, notes);
        if (FitsFile.Begins(content.Head))
            return new FitsTableSource(content);
        if (ParquetSource.Begins(content.Head))
            return new ParquetSource(content);

        return TextFile.Preview(content) switch
        {
            var start when VoTableSource.Begins(start) => new VoTableSource(content, options, notes),
            var start when YannySource.Begins(start) => new YannySource(content, options, notes),
            var start when CdsSource.Begins(start) => new CdsSource(content, options, notes),
            _ => new TextTableSource(content, options, notes),
        };
    }

    private static InputException AskSheet(string message, List<string> sheets) =>
        new($"{message} Choose the sheet: {ColumnChoice.List(sheets)}.") { Option = "sheet", Choices = sheets };

    // A spreadsheet's row of totals has a number in every column, and would pass for data. The pattern spares most rows the regex.
    private static bool IsSummary(ReadOnlySpan<char> label) => label is [> '9', .., > '9'] && Summary().IsMatch(label);

    [GeneratedRegex("^((grand |sub)?totals?|sum|average|mean|median):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

    // Files joined end to end repeat their heading, which is harmless only if the order is the same.
    private bool RepeatsHeading()
    {
        if (row.Count != Columns.Count)
            return false;

        var inOrder = true;
        for (var i = 0; i < row.Count; i++)
        {
            if (!names.Contains(row[i]))
                return false;
            inOrder &= row[i].Equals(Columns[i].Name, StringComparison.OrdinalIgnoreCase);
        }

        if (!inOrder)
            throw Error("a second table begins, with its columns in another order");
        return true;
    }

    private void ChooseTable()
    {
        // If no table will do, the nearest one's columns stay on show, so that the user can be asked about them.
        var fewestMissing = int.MaxValue;
        while (!tableChosen && NextTable())
        {
            var missing = MissingColumns();
            tableChosen = !source.HasSheets || (options.Sheet is { } sheet ? IsCurrentTable(sheet) : missing == 0);
            if (tableChosen || missing < fewestMissing)
            {
                Columns = source.Columns;
                fewestMissing = missing;
            }
        }

        if (sheets.Count == 0)
            throw new InputException(Format == "fits" ? "The FITS file holds no table." : "The file is empty: it holds no table.");
        if (!tableChosen && options.Sheet is not null)
            throw AskSheet($"The file has no table {Notes.Quote(options.Sheet)}.", sheets);
    }

    private bool IsCurrentTable(string sheet) =>
        sheet.Equals(source.TableName, StringComparison.OrdinalIgnoreCase) || sheet == sheets[^1] || sheet == $"{source.TableNumber}";

    /// <summary>Only after its rows can a file that is read once show whether another table would have done as well.</summary>
    private void RequireNoRivalTable()
    {
        List<string> suitable = [sheets[^1]];
        while (NextTable())
        {
            if (MissingColumns() == 0)
                suitable.Add(sheets[^1]);
        }

        if (suitable.Count > 1)
            throw AskSheet("The file has several tables that could be meant.", suitable);
    }

    private bool NextTable()
    {
        while (source.NextTable())
        {
            if (source.Columns.Count == 0)
                continue;
            if (sheets.Count == TableLimits.MaxTables)
                throw new InputTooLargeException($"The file has more than the limit of {TableLimits.MaxTables} tables.");
            sheets.Add(source.TableName is { Length: > 0 } name && !sheets.Contains(name) ? name : $"{source.TableNumber}");
            return true;
        }

        return false;
    }

    private int MissingColumns() => options.Wanted.Count(wanted => wanted.Required && !wanted.IsAmong(source.Columns));
}
