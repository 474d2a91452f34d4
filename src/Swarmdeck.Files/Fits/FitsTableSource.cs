namespace Swarmdeck.Files;

/// <summary>The binary and ASCII tables of a FITS file (FITS 4.0, sections 7.2 and 7.3).</summary>
internal sealed class FitsTableSource(ContentStream content) : TableSource
{
    private readonly FitsFile file = new(content);
    private FitsField[] fields = [];
    private byte[] bytes = [];
    private FitsHeader? primary;
    private FitsHeader? current;
    private long rows;
    private long rowsRead;

    public override string Format => "fits";

    public override string? Keyword(string name) => current?.Text(name.ToUpperInvariant()) ?? primary?.Text(name.ToUpperInvariant());

    public override bool NextTable()
    {
        while (file.Next() is { } header)
        {
            primary ??= header;
            if (!header.IsTable)
                continue;
            if (header.Text("ZTABLE") == "T")
                throw header.Error("is a tile-compressed table, which is not supported; unpack it with funpack");

            current = header;
            TableName = header.Text("EXTNAME");
            TableNumber = header.Index;
            fields = FitsField.Of(header);
            bytes = new byte[header.Whole("NAXIS1", 0, TableLimits.MaxRowLength)];
            rows = bytes.Length == 0 ? 0 : header.Whole("NAXIS2", 0, int.MaxValue);
            rowsRead = 0;
            Columns = [.. Enumerable.Range(0, fields.Length).Select(index => ColumnOf(header, index))];
            return true;
        }

        return false;
    }

    public override bool NextRow(Row row)
    {
        if (rowsRead == rows)
            return false;

        file.Read(bytes);
        rowsRead++;
        row.Clear(rowsRead);
        foreach (var field in fields)
            field.AddTo(row, bytes);
        return true;
    }

    private static TableColumn ColumnOf(FitsHeader header, int index)
    {
        var number = index + 1;
        var system = header.Text("RADESYS") ?? header.Text("RADECSYS");
        var column = TableColumn.At(index, header.Text($"TTYPE{number}")).In(header.Text($"TUNIT{number}"));
        return column with { Ucd = header.Text($"TUCD{number}"), Frame = $"{system} {header.Text("EQUINOX")}".Trim() };
    }
}
