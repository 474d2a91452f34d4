using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>The visible sheets of an Excel workbook. Formulas give the values last saved with them.</summary>
internal sealed class WorkbookSource : TableSource
{
    private const int MostCells = 1 << 27;
    private const long MostUnpackedBytes = 1L << 30;

    /// <summary>Even a row of no cells takes time to read, and counts as this many.</summary>
    private const int LeastCellsPerRow = 8;

    private readonly IExcelDataReader book;
    private readonly TableOptions options;
    private readonly Notes notes;
    private readonly Queue<SampleRow> sample = [];
    private long rowNumber;
    private long cellsRead;

    static WorkbookSource() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public WorkbookSource(ContentStream content, TableOptions options, Notes notes)
    {
        this.options = options;
        this.notes = notes;
        Format = content.Head[0] == 'P' ? "xlsx" : "xls";
        var file = ReadWhole(content);
        book = Guarded(() =>
        {
            if (Format == "xlsx")
                CheckParts(file);
            file.Position = 0;
            return ExcelReaderFactory.CreateReader(file);
        });
    }

    public override string Format { get; }

    /// <summary>Whether a file is a zip archive, as xlsx is, or a compound document, as xls is.</summary>
    public static bool Begins(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public override bool NextTable() => Guarded(() =>
    {
        do
        {
            if (!NextSheet())
                return false;
        }
        while (book.VisibleState != "visible" && options.Sheet is null);

        var rows = new List<SampleRow>();
        var row = new Row();
        rowNumber = 0;
        while (rows.Count < Heading.SampleRows && ReadRow(row))
            rows.Add(new SampleRow(row.Number, row.ToArray()));

        var heading = Heading.Find(rows, options.Wanted, spaced: false);
        TableName = book.Name;
        Columns = heading.Columns;
        sample.Clear();
        rows.FindAll(sampled => sampled.Number >= heading.FirstRow).ForEach(sample.Enqueue);
        return true;
    });

    public override bool NextRow(Row row)
    {
        while (Replay(row) || Guarded(() => ReadRow(row)))
        {
            if (options.HashRows == HashRows.Data || !row[0].StartsWith("# "))
                return true;
            notes.Add("rows that are commented out", $"Row {row.Number} begins as a comment and is not read.{options.HashRowsHint}");
        }

        return false;
    }

    public override void Dispose()
    {
        book.Dispose();
        base.Dispose();
    }

    // The library answers damage with exceptions of every type.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException($"The workbook cannot be read; it may be damaged or have a password. ({error.Message})");
        }
    }

    private static MemoryStream ReadWhole(ContentStream content)
    {
        var file = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (true)
        {
            var count = content.Read(buffer);
            if (count == 0)
                return file;
            if (file.Length + count > TableLimits.MaxWorkbookBytes)
                throw ContentStream.TooLarge(TableLimits.MaxWorkbookBytes, "The workbook");
            file.Write(buffer, 0, count);
        }
    }

    private static void CheckParts(MemoryStream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (!zip.Entries.Any(part => part.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
            throw new InputException("The file is a zip archive but not an Excel workbook. Unpack it, or save the sheet as xlsx or CSV.");
        if (zip.Entries.Sum(part => (double)part.Length) > MostUnpackedBytes)
            throw ContentStream.TooLarge(MostUnpackedBytes, "Unpacked, the workbook");

        // Sheets are streamed; the other parts are held.
        var held = zip.Entries.Where(part => !part.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase));
        if (held.Any(part => part.Length > TableLimits.MaxWorkbookBytes))
            throw ContentStream.TooLarge(TableLimits.MaxWorkbookBytes, "Unpacked, the workbook's shared text");
    }

    // Excel takes a typed 13:28:00.5 for a time; this gives back what was typed.
    private static string Sexagesimal(TimeSpan time) =>
        $"{(time < TimeSpan.Zero ? "-" : "")}{(long)time.Duration().TotalHours:00}:{time:mm\\:ss\\.fff}";

    /// <summary>The library opens on the first sheet, and has to be moved only to the others.</summary>
    private bool NextSheet()
    {
        TableNumber++;
        return TableNumber == 1 ? book.ResultsCount > 0 : book.NextResult();
    }

    private bool Replay(Row row)
    {
        if (!sample.TryDequeue(out var sampled))
            return false;
        row.Clear(sampled.Number);
        foreach (var cell in sampled.Cells)
            row.Add(cell);
        return true;
    }

    private bool ReadRow(Row row)
    {
        while (book.Read())
        {
            // Empty cells count, since one stray cell in a far corner makes a tiny file into billions of them.
            cellsRead += Math.Max(book.FieldCount, LeastCellsPerRow);
            if (cellsRead > MostCells)
                throw new InputTooLargeException($"The workbook spans more than the limit of {MostCells} cells, empty ones included.");

            rowNumber++;
            row.Clear(rowNumber);
            for (var i = 0; i < Math.Min(book.FieldCount, TableLimits.MaxColumns); i++)
            {
                var value = book.GetValue(i);
                if (value is double number)
                    row.Add(number);
                else
                    row.Add(Text(value));
            }

            if (row.Extent > 0)
                return true;
        }

        return false;
    }

    private static string? Text(object? value) => value switch
    {
        TimeSpan time => Sexagesimal(time),
        DateTime { Year: 1899 or 1900 } time => Sexagesimal(time - new DateTime(1899, 12, 31)),
        DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
