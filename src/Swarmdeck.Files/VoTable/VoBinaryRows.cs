using System.Text;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Decodes the base64 stream of a VOTable's BINARY or BINARY2 element (VOTable 1.4, sections 5.3 and 5.4).</summary>
/// <param name="fields">The table's fields.</param>
/// <param name="hasNullFlags">Whether each row begins with a bit for each field, as in BINARY2.</param>
/// <param name="readText">Fills a buffer with the next of the stream's text, and returns 0 at its end.</param>
internal sealed class VoBinaryRows(List<VoField> fields, bool hasNullFlags, Func<char[], int> readText)
{
    /// <summary>A cell of variable length begins with that length, in this many bytes.</summary>
    private const int LengthBytes = 4;

    private readonly (VoField Field, int BitsPerItem, int FixedItems, long? Null)[] layout =
        [.. fields.Select(field => (field, field.BitsPerItem(), field.FixedItems(), field.WholeNull()))];

    private readonly byte[] nullFlags = new byte[(fields.Count + 7) / 8];
    private readonly char[] chunk = new char[1 << 14];

    // The bytes from start to end are decoded and not yet taken.
    private byte[] decoded = new byte[1 << 15];
    private int start;
    private int end;

    // The low bits of pending are decoded, and do not yet fill a byte.
    private int pending;
    private int pendingBits;

    public bool Next(Row row)
    {
        if (!Fill(1))
            return false;
        if (hasNullFlags)
            Take(nullFlags.Length, row).CopyTo(nullFlags);

        var tookBytes = hasNullFlags;
        for (var i = 0; i < layout.Length; i++)
        {
            var (field, bitsPerItem, fixedItems, nothing) = layout[i];
            var items = field.IsVariable ? fixedItems * BigEndian.Whole(Take(LengthBytes, row)) : fixedItems;
            if (items < 0)
                throw Damaged(row);
            var bytes = Take((items * bitsPerItem + 7) / 8, row);
            tookBytes |= field.IsVariable || !bytes.IsEmpty;
            if (IsFlaggedNull(i))
                row.Add("");
            else
                AddCell(row, field.DataType, bytes, isScalar: items == 1, nothing);
        }

        // Rows of no bytes would never end.
        if (!tookBytes)
            throw Damaged(row);
        return true;
    }

    /// <summary>Arrays and complex numbers read as empty cells.</summary>
    private static void AddCell(Row row, string? dataType, ReadOnlySpan<byte> bytes, bool isScalar, long? nothing)
    {
        switch (dataType)
        {
            case "char":
                row.AddBytes(bytes);
                break;
            case "unicodeChar":
                row.Add(Encoding.BigEndianUnicode.GetString(bytes).Split('\0')[0]);
                break;
            case "boolean" when isScalar:
                row.Add((char)bytes[0] switch { 'T' or 't' or '1' => "true", 'F' or 'f' or '0' => "false", _ => "" });
                break;
            case "float" or "double" when isScalar:
                row.Add(BigEndian.Real(bytes));
                break;
            case "unsignedByte" or "short" or "int" or "long" when isScalar && BigEndian.Whole(bytes) != nothing:
                row.AddWhole(BigEndian.Whole(bytes));
                break;
            default:
                row.Add("");
                break;
        }
    }

    private static InputException Damaged(Row row) =>
        new($"The VOTable's binary stream is cut short, or does not match its fields, at row {row.Number}.");

    /// <summary>The flags run from the highest bit of the first byte.</summary>
    private bool IsFlaggedNull(int field) => (nullFlags[field / 8] & (0x80 >> (field % 8))) != 0;

    private ReadOnlySpan<byte> Take(long count, Row row)
    {
        if (count > TableLimits.MaxRowLength || !Fill((int)count))
            throw Damaged(row);
        var bytes = decoded.AsSpan(start, (int)count);
        start += bytes.Length;
        return bytes;
    }

    /// <summary>Decodes until so many bytes wait to be taken. False if the stream ends first.</summary>
    private bool Fill(int count)
    {
        while (end - start < count)
        {
            Array.Copy(decoded, start, decoded, 0, end - start);
            end -= start;
            start = 0;
            if (end + chunk.Length > decoded.Length)
                Array.Resize(ref decoded, 2 * decoded.Length);

            var length = readText(chunk);
            if (length == 0)
                return false;
            foreach (var c in chunk.AsSpan(0, length))
                Decode(c);
        }

        return true;
    }

    // By hand, because the text comes in pieces of any length with line breaks anywhere.
    private void Decode(char c)
    {
        var digit = c switch
        {
            >= 'A' and <= 'Z' => c - 'A',
            >= 'a' and <= 'z' => c - 'a' + 26,
            >= '0' and <= '9' => c - '0' + 52,
            '+' => 62,
            '/' => 63,
            '=' or <= ' ' => -1,
            _ => throw new InputException($"The VOTable's binary stream holds {Notes.Quote([c])}, which is not base64."),
        };
        if (c == '=')
            pendingBits = 0;
        if (digit < 0)
            return;

        pending = (pending << 6) | digit;
        pendingBits += 6;
        if (pendingBits >= 8)
        {
            pendingBits -= 8;
            decoded[end++] = (byte)(pending >> pendingBits);
        }
    }
}
