using System.Text.RegularExpressions;
using System.Xml;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>The tables of an IVOA VOTable, as TABLEDATA, BINARY or BINARY2. Nothing that the file links to is ever opened.</summary>
internal sealed partial class VoTableSource : TableSource
{
    private readonly RationedReader _text;
    private readonly XmlReader _xml;
    private readonly Notes _notes;
    private readonly List<VoField> _fields = [];
    private readonly Dictionary<string, (string Frame, string? Epoch)> _systems = [];
    private VoBinaryRows? _binary;
    private bool _inData;
    private bool _inStream;
    private long _rowsRead;

    public VoTableSource(ContentStream content, TableOptions options, Notes notes)
    {
        var declared = Declaration().Match(TextFile.Preview(content)).Groups[1].Value;
        var encoding =
            options.Encoding ?? (declared == "" || declared.StartsWith("utf", StringComparison.OrdinalIgnoreCase) ? null : declared);
        (_notes, _text) = (notes, new RationedReader(TextFile.Open(content, encoding, notes)));
        _xml = XmlReader.Create(
            _text, new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, IgnoreComments = true });
    }

    public override string Format => "votable";

    public static bool Begins(string text) => text.AsSpan().TrimStart() is ['<', '?' or '!' or (>= 'A' and <= 'z'), ..];

    public override bool NextTable()
    {
        var columns = new List<TableColumn>();
        var inTable = false;
        (_inData, _binary, _rowsRead) = (false, null, 0);
        _fields.Clear();
        while (Advance() && !(inTable && IsEnd("TABLE")))
        {
            switch (_xml.NodeType == XmlNodeType.Element ? _xml.LocalName : null)
            {
                case { } root when _xml.Depth == 0 && root != "VOTABLE":
                    throw new InputException($"The file is XML or HTML but not a VOTable: it begins with the element {Notes.Quote(root)}.");
                case "COOSYS" when _systems.Count < TableLimits.MaxColumns:
                    _systems[_xml["ID"] ?? ""] = ($"{_xml["system"]} {_xml["equinox"]}", _xml["epoch"]);
                    break;
                case "TABLE" when !_xml.IsEmptyElement:
                    (inTable, TableName, TableNumber) = (true, _xml["name"] ?? _xml["ID"], TableNumber + 1);
                    break;
                case "FIELD" when inTable:
                    columns.Add(columns.Count < TableLimits.MaxColumns ? ReadField(columns.Count) : throw TooManyColumns());
                    break;
                case "TABLEDATA" or "BINARY" or "BINARY2" or "FITS" when inTable:
                    Columns = columns;
                    OpenData();
                    return true;
            }
        }

        Columns = columns;
        return inTable;
    }

    public override bool NextRow(Row row)
    {
        row.Clear(++_rowsRead);
        if (_binary is not null)
            return _binary.Next(row);

        while (_inData && Advance() && !IsEnd("TABLEDATA"))
        {
            if (_xml is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA })
                row.Append(_xml.Value);
            else if (IsEnd("TD"))
                EndCell(row);
            else if (IsEnd("TR"))
                return EndRow(row);
        }

        return _inData = false;
    }

    public override void Dispose()
    {
        _xml.Dispose();
        _text.Dispose();
        base.Dispose();
    }

    private static InputException Malformed(XmlException error) => new($"The VOTable is not well-formed XML: {error.Message}");

    private bool IsStart(string element) => _xml.NodeType == XmlNodeType.Element && _xml.LocalName == element;

    private bool IsEnd(string element) => (_xml.NodeType == XmlNodeType.EndElement || _xml.IsEmptyElement) && _xml.LocalName == element;

    private bool Advance()
    {
        try
        {
            // The parser reads long text lazily; reading it here keeps its errors here. A stream's text is left to come in pieces.
            if (_xml.NodeType == XmlNodeType.Text && _inStream)
                PassStream();
            _inStream = IsStart("STREAM");
            if (!_xml.Read())
                return false;
            if (_xml.NodeType == XmlNodeType.Text && !_inStream)
                _ = _xml.Value;
        }
        catch (XmlException error)
        {
            throw Malformed(error);
        }

        if (_xml.Depth > TableLimits.MaxXmlDepth)
            throw new InputTooLargeException($"The VOTable is nested deeper than the limit of {TableLimits.MaxXmlDepth}.");
        if (IsEnd("TR"))
            _text.Renew();
        if (IsStart("INFO") && _xml["name"] == "QUERY_STATUS" && _xml["value"] is "OVERFLOW" or "ERROR")
            _notes.Add("query states", $"The VOTable says that its query ended in {_xml["value"]}, so rows may be missing.");
        return true;
    }

    private void PassStream()
    {
        var chunk = new char[4096];
        while (_xml.ReadValueChunk(chunk, 0, chunk.Length) > 0)
            _text.Renew();
    }

    private TableColumn ReadField(int index)
    {
        var system = _xml["ref"] is { } id ? _systems.GetValueOrDefault(id) : _systems.Count == 1 ? _systems.Values.First() : default;
        var column = TableColumn.At(index, _xml["name"] ?? _xml["ID"]).In(_xml["unit"]) with
        {
            Ucd = _xml["ucd"],
            Frame = system.Frame,
            Epoch = system.Epoch,
        };
        var field = new VoField(column.Name, _xml["datatype"], _xml["arraysize"]);
        while (!IsEnd("FIELD") && Advance())
        {
            if (IsStart("VALUES"))
                field = field with { Null = _xml["null"] };
        }

        _fields.Add(field);
        return column;
    }

    private void OpenData()
    {
        var form = _xml.LocalName;
        if (form == "FITS")
        {
            throw new InputException(
                "The VOTable keeps its rows in a FITS stream, which is not supported. Save it as TABLEDATA or BINARY2.");
        }

        _inData = form == "TABLEDATA" && !_xml.IsEmptyElement;
        while (form != "TABLEDATA" && !IsEnd(form) && Advance())
        {
            if (!IsStart("STREAM"))
                continue;
            if (_xml["href"] is not null || _xml["encoding"] != "base64")
                throw new InputException("The VOTable's rows are in another file or are not base64, which is not supported.");
            if (!_xml.IsEmptyElement && Advance() && _xml.NodeType == XmlNodeType.Text)
                _binary = new VoBinaryRows(_fields, hasNullFlags: form == "BINARY2", ReadChunk);
            return;
        }
    }

    private int ReadChunk(char[] chunk)
    {
        try
        {
            _text.Renew();
            return _xml.ReadValueChunk(chunk, 0, chunk.Length);
        }
        catch (XmlException error)
        {
            throw Malformed(error);
        }
    }

    private void EndCell(Row row)
    {
        row.EndCell();
        if (_fields.ElementAtOrDefault(row.Count - 1)?.Null is { } nothing && row[row.Count - 1].SequenceEqual(nothing))
            row.BlankLast();
    }

    private bool EndRow(Row row)
    {
        if (row.Count != Columns.Count)
            row.Misfit(Columns.Count);
        return true;
    }

    [GeneratedRegex("""^\s*<\?xml[^>]{0,100}encoding=["']([^"']{1,40})""")]
    private static partial Regex Declaration();
}
