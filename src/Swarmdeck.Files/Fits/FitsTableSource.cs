namespace Swarmdeck.Files;

/// <summary>The binary and ASCII tables of a FITS file (FITS 4.0, sections 7.2 and 7.3).</summary>
internal sealed class FitsTableSource(ContentStream content) : TableSource
{
    private readonly FitsFile file = new(content);
    private FitsField[] fields = [];
    private byte[] bytes = [];
    private long rows;
    private long rowsRead;

    public override string Format => "fits";

    public override bool NextTable()
    {
        while (file.Next() is { } header)
        {
            if (!header.IsTable)
                continue;
            if (header.Text("ZTABLE") == "T")
                throw header.Error("is a tile-compressed table, which is not supported; unpack it with funpack");

            TableName = header.Text("EXTNAME");
            TableNumber = header.Index;
            fields = FitsField.Of(header);
            bytes = new byte[header.Whole("NAXIS1", 0, TableLimits.MaxRowLength)];
            rows = bytes.Length == 0 ? 0 : header.Whole("NAXIS2", 0, int.MaxValue);
            rowsRead = 0;
            var frame = $"{header.Text("RADESYS") ?? header.Text("RADECSYS")} {header.Text("EQUINOX")}".Trim();
            Columns =
            [
                .. fields.Select((_, i) => TableColumn.At(i, header.Text($"TTYPE{i + 1}")).In(header.Text($"TUNIT{i + 1}")) with
                {
                    Ucd = header.Text($"TUCD{i + 1}"),
                    Frame = frame,
                }),
            ];
            return true;
        }

        return false;
    }

    public override bool NextRow(Row row)
    {
        if (rowsRead == rows)
            return false;

        file.Read(bytes);
        row.Clear(++rowsRead);
        foreach (var field in fields)
            field.AddTo(row, bytes);
        return true;
    }
}
