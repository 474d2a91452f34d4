using System.Buffers.Binary;
using System.Text;

namespace Swarmdeck.Files;

/// <summary>
/// A header keyword of up to eight characters. Its value is text, a whole number, a double or a truth; null leaves it out.
/// </summary>
public sealed record FitsKeyword(string Name, object? Value, string Comment = "");

/// <summary>Builds a FITS file of one binary table (FITS 4.0, section 7.3), a column at a time.</summary>
/// <param name="name">The table's EXTNAME.</param>
/// <param name="rows">One item for each row.</param>
public sealed class FitsTableWriter<TRow>(string name, IReadOnlyList<TRow> rows)
{
    private readonly List<(string Name, string Form, string? Unit, int Width, byte[][] Cells)> columns = [];

    /// <summary>FITS holds only printable ASCII; any other character is written as <c>\uXXXX</c>.</summary>
    public FitsTableWriter<TRow> Text(string column, Func<TRow, string?> value)
    {
        var cells = rows.Select(row => Encoding.ASCII.GetBytes(FitsCards.Ascii(value(row) ?? ""))).ToArray();
        var width = cells.Select(cell => cell.Length).Append(1).Max();
        columns.Add((column, $"{width}A", null, width, cells));
        return this;
    }

    /// <summary>A missing number is written as NaN.</summary>
    public FitsTableWriter<TRow> Number(string column, string? unit, Func<TRow, double?> value)
    {
        var cells = new byte[rows.Count][];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = new byte[sizeof(double)];
            BinaryPrimitives.WriteDoubleBigEndian(cells[i], value(rows[i]) ?? double.NaN);
        }

        columns.Add((column, "D", unit, sizeof(double), cells));
        return this;
    }

    /// <summary>The keywords go in both headers, since pipelines differ in where they look.</summary>
    public void Write(Stream stream, params IReadOnlyList<FitsKeyword> keywords)
    {
        var rowBytes = columns.Sum(column => column.Width);
        stream.Write(FitsCards.Header([new("SIMPLE", true), new("BITPIX", 8), new("NAXIS", 0), new("EXTEND", true), .. keywords]));
        stream.Write(FitsCards.Header(
        [
            new("XTENSION", "BINTABLE"), new("BITPIX", 8), new("NAXIS", 2), new("NAXIS1", rowBytes), new("NAXIS2", rows.Count),
            new("PCOUNT", 0), new("GCOUNT", 1), new("TFIELDS", columns.Count),
            .. columns.SelectMany((column, i) => new FitsKeyword[]
            {
                new($"TTYPE{i + 1}", column.Name), new($"TFORM{i + 1}", column.Form), new($"TUNIT{i + 1}", column.Unit),
            }),
            new("EXTNAME", name), .. keywords,
        ]));

        var data = new byte[FitsHeader.Padded((long)rowBytes * rows.Count)];
        var offset = 0;
        for (var row = 0; row < rows.Count; row++)
        {
            foreach (var column in columns)
            {
                column.Cells[row].CopyTo(data, offset);
                offset += column.Width;
            }
        }

        stream.Write(data);
    }
}
