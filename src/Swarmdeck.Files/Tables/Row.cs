using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>The cells of one row, in buffers that every row reuses. A binary number becomes text only if text is asked for.</summary>
internal sealed class Row
{
    private char[] chars = new char[256];
    private Cell[] cells = new Cell[16];
    private int used;
    private int cellStart;

    public int Count { get; private set; }

    /// <summary>Its line or row in the file, from 1.</summary>
    public long Number { get; set; }

    /// <summary>Why its cells cannot be matched to the columns.</summary>
    public string? Flaw { get; private set; }

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Extent
    {
        get
        {
            var extent = Count;
            while (extent > 0 && cells[extent - 1] is { Length: 0, Value: double.NaN })
                extent--;
            return extent;
        }
    }

    /// <summary>Trimmed; empty past the last cell.</summary>
    public ReadOnlySpan<char> this[int index] => (uint)index >= Count ? [] : cells[index] switch
    {
        { Value: double.NaN } text => chars.AsSpan(text.Start, text.Length),
        var number => number.Value.ToString(CultureInfo.InvariantCulture),
    };

    /// <summary>NaN unless the file stores the cell as a number.</summary>
    public double ValueAt(int index) => (uint)index < Count ? cells[index].Value : double.NaN;

    public void Clear(long number)
    {
        Count = 0;
        used = 0;
        cellStart = 0;
        Number = number;
        Flaw = null;
    }

    /// <summary>Marks the row as having the wrong number of cells.</summary>
    public void Misfit(int columns) =>
        Flaw = Count == 1 ? $"there is one cell for {columns} columns" : $"there are {Count} cells for {columns} columns";

    /// <summary>Marks the row as unusable for some other cause.</summary>
    public void Spoil(string flaw) => Flaw = flaw;

    public void Add(ReadOnlySpan<char> text)
    {
        Append(text);
        EndCell();
    }

    /// <summary>NaN makes an empty cell.</summary>
    public void Add(double value) => Push(new Cell(0, 0, value));

    /// <summary>Keeps every digit of a long identifier, which a double would not.</summary>
    public void AddWhole(Int128 value)
    {
        if (Int128.Abs(value) < 1_000_000_000_000_000)
            Add((double)(long)value);
        else
            Add(value.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>Text of a binary table, which ends at its first NUL. It should be ASCII, and is often UTF-8 or Latin-1.</summary>
    public void AddBytes(ReadOnlySpan<byte> bytes)
    {
        const int MostOnStack = 256;
        var terminator = bytes.IndexOf((byte)0);
        if (terminator >= 0)
            bytes = bytes[..terminator];
        var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1;
        var text = bytes.Length <= MostOnStack ? stackalloc char[bytes.Length] : new char[bytes.Length];
        var length = encoding.GetChars(bytes, text);
        Add(text[..length]);
    }

    /// <summary>Adds to the cell in the making.</summary>
    public void Append(ReadOnlySpan<char> text)
    {
        if (used + text.Length > chars.Length)
        {
            if (used + text.Length > TableLimits.MaxRowLength)
            {
                throw new InputTooLargeException(
                    $"Row {Number} is longer than the limit of {TableLimits.MaxRowLength} characters; a quote may be left open.");
            }

            Array.Resize(ref chars, Math.Min(2 * (used + text.Length), TableLimits.MaxRowLength));
        }

        text.CopyTo(chars.AsSpan(used));
        used += text.Length;
    }

    public void EndCell()
    {
        var start = cellStart;
        var end = used;
        while (start < end && IsPadding(chars[start]))
            start++;
        while (end > start && IsPadding(chars[end - 1]))
            end--;
        cellStart = used;
        Push(new Cell(start, end - start, double.NaN));
    }

    public void BlankLast() => cells[Count - 1] = new Cell(0, 0, double.NaN);

    /// <summary>Makes one cell of several neighbours, with spaces between them.</summary>
    public void Join(int first, int count)
    {
        var total = Count;
        for (var i = first; i < first + count; i++)
        {
            Append(this[i]);
            Append(" ");
        }

        Count = first;
        EndCell();
        Array.Copy(cells, first + count, cells, first + 1, total - first - count);
        Count = total - count + 1;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(index => this[index].ToString())];

    // The last is a byte-order mark, as left in the middle of files that were joined together.
    private static bool IsPadding(char c) => c <= ' ' || (c > '~' && (char.IsWhiteSpace(c) || c is '\u200B' or '\uFEFF'));

    private void Push(Cell cell)
    {
        if (Count == cells.Length)
            Array.Resize(ref cells, 2 * Count);
        cells[Count++] = cell;
    }

    /// <summary>A number, or if <paramref name="Value"/> is NaN, a range of the row's characters.</summary>
    private readonly record struct Cell(int Start, int Length, double Value);
}
