using System.Globalization;
using System.Text.RegularExpressions;

namespace Swarmdeck.Files;

/// <summary>Where one column lies in a row of a FITS table, and how to read it. Arrays and complex numbers read as empty cells.</summary>
internal sealed partial class FitsField
{
    /// <summary>The TZERO by which FITS stores unsigned 64-bit numbers.</summary>
    private const double TwoToThe63 = 9223372036854775808.0;

    private readonly bool isAscii;
    private readonly bool isScalar;
    private readonly int impliedDecimals;
    private readonly double scale;
    private readonly double zero;
    private readonly long? nullValue;

    private FitsField(FitsHeader header, int number, int offset)
    {
        isAscii = header.Kind == "TABLE";
        var text = header.Text($"TFORM{number}") ?? throw header.Error($"lacks the keyword TFORM{number}");
        var form = (isAscii ? AsciiForm() : BinaryForm()).Match(text.Trim());
        if (!form.Success)
            throw header.Error($"has TFORM{number} = {Notes.Quote(text)}, which is not supported");

        var count = Digits("count") ?? 1;
        Type = form.Groups["type"].Value[0];
        impliedDecimals = Digits("decimals") ?? 0;
        isScalar = count == 1;
        Offset = isAscii ? (int)header.Whole($"TBCOL{number}", 1, TableLimits.MaxRowLength) - 1 : offset;
        Width = isAscii ? count : BinaryWidth(Type, count);
        if (Offset + Width > header.Whole("NAXIS1", 0, TableLimits.MaxRowLength))
            throw header.Error("has columns that are wider than its rows");

        scale = header.Number($"TSCAL{number}") ?? 1;
        zero = header.Number($"TZERO{number}") ?? 0;
        nullValue = long.TryParse(header.Text($"TNULL{number}"), CultureInfo.InvariantCulture, out var value) ? value : null;

        int? Digits(string group) =>
            form.Groups[group].Length > 0 ? int.Parse(form.Groups[group].Value, CultureInfo.InvariantCulture) : null;
    }

    public char Type { get; }

    public int Offset { get; }

    public int Width { get; }

    public static FitsField[] Of(FitsHeader header)
    {
        var fields = new FitsField[header.Whole("TFIELDS", 0, 999)];
        var offset = 0;
        for (var i = 0; i < fields.Length; i++)
        {
            fields[i] = new FitsField(header, i + 1, offset);
            offset = fields[i].Offset + fields[i].Width;
        }

        return fields;
    }

    public void AddTo(Row row, ReadOnlySpan<byte> rowBytes)
    {
        var bytes = rowBytes.Slice(Offset, Width);
        if (Type == 'A')
            row.AddBytes(bytes);
        else if (isAscii)
            AddAscii(row, bytes.Trim((byte)' '));
        else if (!isScalar)
            row.Add("");
        else if (Type is 'E' or 'D')
            row.Add(zero + scale * BigEndian.Real(bytes));
        else if (Type is 'B' or 'I' or 'J' or 'K')
            AddWhole(row, BigEndian.Whole(bytes));
        else if (Type == 'L' && bytes[0] != 0)
            row.Add(bytes[0] == 'T' ? "true" : "false");
        else
            row.Add("");
    }

    private static int BinaryWidth(char type, int count) => type switch
    {
        'X' => (count + 7) / 8,
        'L' or 'B' or 'A' => count,
        'I' => 2 * count,
        'J' or 'E' => 4 * count,
        'M' or 'Q' => 16 * count,
        _ => 8 * count,
    };

    private void AddWhole(Row row, long stored)
    {
        if (stored == nullValue)
            row.Add("");
        else if (scale == 1 && zero is 0 or TwoToThe63)
            row.AddWhole(stored + (Int128)zero);
        else
            row.Add(zero + scale * stored);
    }

    private void AddAscii(Row row, ReadOnlySpan<byte> text)
    {
        // A zero that may have a sign is kept as text, since the sign of -00 degrees belongs to the minutes that follow.
        if (Type == 'I' && long.TryParse(text, CultureInfo.InvariantCulture, out var whole) && !(whole == 0 && text[0] == '-'))
            AddWhole(row, whole);
        else if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) && real != 0)
            row.Add(zero + scale * real / (text.Contains((byte)'.') ? 1 : Math.Pow(10, impliedDecimals)));
        else
            row.AddBytes(text);
    }

    [GeneratedRegex("^(?<count>[0-9]{0,7})(?<type>[LXBIJKAEDCMPQ])")]
    private static partial Regex BinaryForm();

    [GeneratedRegex(@"^(?<type>[AIFED])(?<count>[0-9]{1,7})(\.(?<decimals>[0-9]{1,2}))?$")]
    private static partial Regex AsciiForm();
}
