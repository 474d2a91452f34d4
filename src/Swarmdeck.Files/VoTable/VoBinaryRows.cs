using System.Globalization;
using System.Text;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Decodes the base64 stream of a VOTable's BINARY or BINARY2 element (VOTable 1.4, sections 5.3 and 5.4).</summary>
/// <param name="fields">The table's fields.</param>
/// <param name="hasNullFlags">Whether each row begins with a bit for each field, as in BINARY2.</param>
/// <param name="readText">Fills a buffer with the next of the stream's text, and returns 0 at its end.</param>
internal sealed class VoBinaryRows(List<VoField> fields, bool hasNullFlags, Func<char[], int> readText)
{
    private readonly (VoField Field, int Bits, int Items, long? Null)[] layout =
    [
        .. fields.Select(field => (field, field.BitsPerItem(), field.FixedItems(),
            long.TryParse(field.Null, CultureInfo.InvariantCulture, out var nothing) ? nothing : (long?)null)),
    ];

    private readonly byte[] nullFlags = new byte[(fields.Count + 7) / 8];
    private readonly char[] chunk = new char[1 << 14];
    private byte[] bytes = new byte[1 << 15];
    private int start;
    private int end;
    private int pending;
    private int pendingBits;

    public bool Next(Row row)
    {
        if (!Fill(1))
            return false;
        if (hasNullFlags)
            Take(nullFlags.Length, row).CopyTo(nullFlags);

        var taken = hasNullFlags ? 1L : 0;
        for (var i = 0; i < layout.Length; i++)
        {
            var (field, bits, fixedItems, nothing) = layout[i];
            var items = field.IsVariable ? fixedItems * BigEndian.Whole(Take(4, row)) : fixedItems;
            var bytes = Take(items < 0 ? long.MaxValue : (items * bits + 7) / 8, row);
            taken += bytes.Length + (field.IsVariable ? 4 : 0);
            switch ((nullFlags[i / 8] & (0x80 >> (i % 8))) != 0 ? null : field.DataType)
            {
                case "char":
                    row.AddBytes(bytes);
                    break;
                case "unicodeChar":
                    row.Add(Encoding.BigEndianUnicode.GetString(bytes).Split('\0')[0]);
                    break;
                case "boolean" when items == 1:
                    row.Add((char)bytes[0] switch { 'T' or 't' or '1' => "true", 'F' or 'f' or '0' => "false", _ => "" });
                    break;
                case "float" or "double" when items == 1:
                    row.Add(BigEndian.Real(bytes));
                    break;
                case "unsignedByte" or "short" or "int" or "long" when items == 1 && BigEndian.Whole(bytes) != nothing:
                    row.AddWhole(BigEndian.Whole(bytes));
                    break;
                default:
                    row.Add("");
                    break;
            }
        }

        return taken > 0 ? true : throw Damaged(row);
    }

    private static InputException Damaged(Row row) =>
        new($"The VOTable's binary stream is cut short, or does not match its fields, at row {row.Number}.");

    private ReadOnlySpan<byte> Take(long count, Row row)
    {
        if (count > TableLimits.MaxRowLength || !Fill((int)count))
            throw Damaged(row);
        start += (int)count;
        return bytes.AsSpan(start - (int)count, (int)count);
    }

    private bool Fill(int count)
    {
        while (end - start < count)
        {
            Array.Copy(bytes, start, bytes, 0, end - start);
            (start, end) = (0, end - start);
            if (end + chunk.Length > bytes.Length)
                Array.Resize(ref bytes, 2 * bytes.Length);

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
        if (digit < 0)
        {
            pendingBits = c == '=' ? 0 : pendingBits;
            return;
        }

        pending = (pending << 6) | digit;
        pendingBits += 6;
        if (pendingBits >= 8)
            bytes[end++] = (byte)(pending >> (pendingBits -= 8));
    }
}
