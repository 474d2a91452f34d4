namespace Swarmdeck.Files;

/// <summary>The binary and ASCII tables of a FITS file (FITS 4.0, sections 7.2 and 7.3).</summary>
internal sealed class FitsTableSource(ContentStream content) : TableSource
{
    private readonly FitsFile _file = new(content);
    private FitsField[] _fields = [];
    private byte[] _bytes = [];
    private long _rows;
    private long _rowsRead;

    public override string Format => "fits";

    public override bool NextTable()
    {
        while (_file.Next() is { } header)
        {
            if (!header.IsTable)
                continue;
            if (header.Text("ZTABLE") == "T")
                throw header.Error("is a tile-compressed table, which is not supported; unpack it with funpack");

            (TableName, TableNumber, _fields) = (header.Text("EXTNAME"), header.Index, FitsField.Of(header));
            _bytes = new byte[header.Whole("NAXIS1", 0, TableLimits.MaxRowLength)];
            (_rows, _rowsRead) = (_bytes.Length == 0 ? 0 : header.Whole("NAXIS2", 0, int.MaxValue), 0);
            var frame = $"{header.Text("RADESYS") ?? header.Text("RADECSYS")} {header.Text("EQUINOX")}".Trim();
            Columns =
            [
                .. _fields.Select((_, i) => TableColumn.At(i, header.Text($"TTYPE{i + 1}")).In(header.Text($"TUNIT{i + 1}")) with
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
        if (_rowsRead == _rows)
            return false;

        _file.Read(_bytes);
        row.Clear(++_rowsRead);
        foreach (var field in _fields)
            field.AddTo(row, _bytes);
        return true;
    }
}
