using System.Runtime.CompilerServices;
using Parquet;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>
/// An Apache Parquet file, a row group at a time. With a sieve, its two columns are read first, and of the others only the rows that pass
/// are held, so that memory depends on the size of a group, and on neither the width of the file nor its length.
/// </summary>
internal sealed class ParquetSource : TableSource
{
    private readonly Stream file;
    private readonly bool ownsFile;
    private readonly ParquetBuffers buffers = new();

    /// <summary>The rows of the group that are held.</summary>
    private readonly List<int> wanted = [];

    private ParquetReader? reader;

    /// <summary>Null for a column that is not read.</summary>
    private ParquetColumn?[] columns = [];

    private TableInterest? interest;

    private int groupCount;
    private int nextGroup;
    private int groupRows;
    private long rowsBeforeGroup;
    private int rowsGivenOfGroup;
    private long rowsGiven;

    public ParquetSource(ContentStream content) => file = content.Seekable(out ownsFile);

    public override string Format => "parquet";

    public override bool HasSheets => false;

    /// <summary>The mark, and then the start of a page or of the schema, which no text has.</summary>
    public static bool Begins(ReadOnlySpan<byte> head) => head.StartsWith("PAR1"u8) && head[4..] is [] or [0x15 or 0, ..];

    public override bool NextTable()
    {
        if (reader is not null)
            return false;

        Guarded(Open);
        TableNumber = 1;
        return true;
    }

    public override void Narrow(TableInterest interest)
    {
        this.interest = interest;
        columns = [.. columns.Select((column, index) => interest.Columns.Contains(index) ? column : null)];
    }

    public override bool NextRow(Row row)
    {
        while (rowsGivenOfGroup == wanted.Count)
        {
            if (nextGroup >= groupCount || rowsGiven >= interest?.MostRows)
            {
                RowsSiftedOut = interest?.Sieve is null ? 0 : rowsBeforeGroup + groupRows - rowsGiven;
                return false;
            }

            Guarded(LoadGroup);
        }

        row.Clear(rowsBeforeGroup + wanted[rowsGivenOfGroup] + 1);
        foreach (var column in columns)
        {
            if (column is null)
                row.Add(double.NaN);
            else
                column.AddTo(row, rowsGivenOfGroup);
        }

        rowsGivenOfGroup++;
        rowsGiven++;
        RowsSiftedOut = row.Number - rowsGiven;
        return true;
    }

    public override void Dispose()
    {
        reader?.DisposeAsync().AsTask().GetAwaiter().GetResult();
        if (ownsFile)
            file.Dispose();
        base.Dispose();
    }

    // The library answers damage with exceptions of every type.
    private static void Guarded(Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"The Parquet file cannot be read; it may be damaged, cut short or in a rare encoding. ({Notes.OneLine(error.Message)})");
        }
    }

    private void Open()
    {
        reader = ParquetReader.CreateAsync(file, leaveStreamOpen: true).GetAwaiter().GetResult();
        var fields = reader.Schema.Fields;
        groupCount = reader.RowGroupCount;
        Columns = [.. fields.Select((field, index) => TableColumn.At(index, field.Name))];
        columns = [.. fields.Select(ParquetColumn.Of)];
    }

    private void LoadGroup()
    {
        using var group = reader!.OpenRowGroupReader(nextGroup);
        nextGroup++;
        if (group.RowCount is < 0 or > TableLimits.MaxGroupRows)
            throw new InputTooLargeException($"Row group {nextGroup} has more than the limit of {TableLimits.MaxGroupRows} rows.");
        rowsBeforeGroup += groupRows;
        groupRows = (int)group.RowCount;
        rowsGivenOfGroup = 0;
        wanted.Clear();
        if (groupRows == 0)
            return;

        var used = columns.OfType<ParquetColumn>().ToList();
        used.ForEach(column => Check(column, group));
        if (interest?.Sieve is not { } sieve || !TrySift(group, sieve))
            wanted.AddRange(Enumerable.Range(0, Math.Min(groupRows, interest?.MostRows ?? groupRows)));
        if (wanted.Count > 0)
            used.ForEach(column => column.Load(group, wanted, buffers));
    }

    /// <summary>A row with a null for either number passes, for its reader to judge.</summary>
    /// <returns>False if the columns do not hold numbers.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySift(ParquetRowGroupReader group, RowSieve sieve)
    {
        var firsts = new double[groupRows];
        var seconds = new double[groupRows];
        if (columns[sieve.First]?.TryReadNumbers(group, firsts, buffers) != true)
            return false;
        if (columns[sieve.Second]?.TryReadNumbers(group, seconds, buffers) != true)
            return false;

        for (var row = 0; row < groupRows; row++)
        {
            if (!double.IsFinite(firsts[row] + seconds[row]) || sieve.Keeps(firsts[row], seconds[row]))
                wanted.Add(row);
        }

        return true;
    }

    private void Check(ParquetColumn column, ParquetRowGroupReader group)
    {
        var stored = group.GetMetadata(column.Field)?.MetaData;
        var named = $"Column {Notes.Quote(column.Field.Name)} of the Parquet file's row group {nextGroup}";
        if (stored?.TotalUncompressedSize > TableLimits.MaxGroupColumnBytes)
            throw ContentStream.TooLarge(TableLimits.MaxGroupColumnBytes, named);
        if (stored?.NumValues != groupRows)
            throw new InputException($"{named} has not one value for each row.");
    }
}
