using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Swarmdeck.Files.Tests;

/// <summary>Small files of every format, and a way to read them back.</summary>
internal static class Samples
{
    public static readonly WantedColumn Name = new("name", "name") { Option = "nameColumn" };
    public static readonly WantedColumn X = new("x", "x") { Required = true, Option = "xColumn" };
    public static readonly WantedColumn Y = new("y", "y") { Required = true, Option = "yColumn" };
    public static readonly TableOptions Options = new() { Wanted = [Name, X, Y] };

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    /// <summary>"a 1.5 -2; b 3 4" for a table of name, x and y.</summary>
    public static string Points(byte[] file, TableOptions options = null) => Points(new MemoryStream(file), options);

    public static string Points(Stream file, TableOptions options = null)
    {
        using var table = TableReader.Open(file, options ?? Options);
        var name = table.Find(Name);
        var x = table.Find(X);
        var y = table.Find(Y);
        var rows = new List<string>();
        while (table.Read())
            rows.Add($"{table[name]} {table.Number(x)} {table.Number(y)}");
        return string.Join("; ", rows);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>Cells are text, doubles, or time spans, which get the format [h]:mm:ss.</summary>
    public static byte[] Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Office}'><sheets>"
                + string.Concat(
                    sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>")) + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + string.Concat(sheets.Select((_, i) => $"<Relationship Id='s{i}' Type='{Office}/worksheet' Target='worksheets/{i}.xml'/>"))
                + $"<Relationship Id='t' Type='{Office}/styles' Target='styles.xml'/></Relationships>");
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='46'/><xf numFmtId='21'/></cellXfs></styleSheet>");
            foreach (var (i, sheet) in sheets.Index())
            {
                Add($"xl/worksheets/{i}.xml", $"<worksheet xmlns='{Main}'><sheetData>"
                    + string.Concat(sheet.Rows.Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Select(Cell))}</row>"))
                    + "</sheetData></worksheet>");
            }

            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTime(2026, 1, 1);
                using var part = entry.Open();
                part.Write(Utf8(xml));
            }
        }

        return file.ToArray();

        static string Cell(object value) => value switch
        {
            string text => $"<c t='inlineStr'><is><t>{text}</t></is></c>",
            TimeSpan span => $"<c s='1'><v>{span.TotalDays}</v></c>",
            TimeOnly time => $"<c s='2'><v>{time.ToTimeSpan().TotalDays}</v></c>",
            _ => $"<c><v>{Convert.ToString(value, CultureInfo.InvariantCulture)}</v></c>",
        };
    }

    /// <summary>The points a 1.5 -2 and b 3 4.</summary>
    public static byte[] FitsTable()
    {
        var file = new MemoryStream();
        new FitsTableWriter<(string Name, double X, double Y)>("POINTS", [("a", 1.5, -2), ("b", 3, 4)])
            .Text("name", row => row.Name).Number("x", "mm", row => row.X).Number("y", "mm", row => row.Y).Write(file);
        return file.ToArray();
    }

    /// <summary>The points a 1.5 -2 and b 3 4.</summary>
    public static string VoTable(string form)
    {
        var flags = form == "BINARY2" ? new byte[1] : [];
        byte[] rows =
            [.. flags, 0, 0, 0, 1, (byte)'a', 0x3F, 0xC0, 0, 0, 0xFF, 0xFE, .. flags, 0, 0, 0, 1, (byte)'b', 0x40, 0x40, 0, 0, 0, 4];
        var data = form == "TABLEDATA"
            ? "<TR><TD>a</TD><TD>1.5</TD><TD>-2</TD></TR><TR><TD><![CDATA[b]]></TD><TD>3</TD><TD>4</TD></TR>"
            : $"<STREAM encoding='base64'>\n{Convert.ToBase64String(rows).Insert(7, "\n ")}</STREAM>";
        return $"""
            <?xml version="1.0"?><VOTABLE><RESOURCE><TABLE name="points">
            <FIELD name="name" datatype="char" arraysize="*"/><FIELD name="x" datatype="float" unit="mm"/>
            <FIELD name="y" datatype="short"><VALUES null="-99"/></FIELD>
            <DATA><{form}>{data}</{form}></DATA></TABLE></RESOURCE></VOTABLE>
            """;
    }

    public static byte[] FitsImage(int bits, long[] axes, byte[] data, params FitsKeyword[] more) =>
    [
        .. FitsCards.Header(
        [
            new("SIMPLE", true), new("BITPIX", bits), new("NAXIS", axes.Length),
            .. axes.Select((length, i) => new FitsKeyword($"NAXIS{i + 1}", length)), .. more,
        ]),
        .. data,
    ];

    public static byte[] FloatImage(params float[] values)
    {
        var data = new byte[4 * values.Length];
        foreach (var (i, value) in values.Index())
            BinaryPrimitives.WriteSingleBigEndian(data.AsSpan(4 * i), value);
        return FitsImage(-32, [values.Length, 1], data);
    }
}
