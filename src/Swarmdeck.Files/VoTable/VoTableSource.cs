using System.Text.RegularExpressions;
using System.Xml;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>The tables of an IVOA VOTable, as TABLEDATA, BINARY or BINARY2. Nothing that the file links to is ever opened.</summary>
internal sealed partial class VoTableSource : TableSource
{
    private readonly RationedReader text;
    private readonly XmlReader xml;
    private readonly Notes notes;
    private readonly List<VoField> fields = [];
    private readonly Dictionary<string, (string Frame, string? Epoch)> systems = [];
    private VoBinaryRows? binary;
    private bool inData;
    private bool inStream;
    private long rowsRead;

    public VoTableSource(ContentStream content, TableOptions options, Notes notes)
    {
        this.notes = notes;
        text = new RationedReader(TextFile.Open(content, options.Encoding ?? DeclaredCodePage(content), notes));
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, IgnoreComments = true };
        xml = XmlReader.Create(text, settings);
    }

    public override string Format => "votable";

    public static bool Begins(string text) => text.AsSpan().TrimStart() is ['<', '?' or '!' or (>= 'A' and <= 'z'), ..];

    public override bool NextTable()
    {
        var columns = new List<TableColumn>();
        var inTable = false;
        inData = false;
        binary = null;
        rowsRead = 0;
        fields.Clear();
        while (Advance() && !(inTable && IsEnd("TABLE")))
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case { } root when xml.Depth == 0 && root != "VOTABLE":
                    throw new InputException($"The file is XML or HTML but not a VOTable: it begins with the element {Notes.Quote(root)}.");
                case "COOSYS" when systems.Count < TableLimits.MaxColumns:
                    systems[xml["ID"] ?? ""] = ($"{xml["system"]} {xml["equinox"]}", xml["epoch"]);
                    break;
                case "TABLE" when !xml.IsEmptyElement:
                    inTable = true;
                    TableName = xml["name"] ?? xml["ID"];
                    TableNumber++;
                    break;
                case "FIELD" when inTable:
                    if (columns.Count == TableLimits.MaxColumns)
                        throw TooManyColumns();
                    columns.Add(ReadField(columns.Count));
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
        rowsRead++;
        row.Clear(rowsRead);
        if (binary is not null)
            return binary.Next(row);

        while (inData && Advance() && !IsEnd("TABLEDATA"))
        {
            if (xml is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA })
                row.Append(xml.Value);
            else if (IsEnd("TD"))
                EndCell(row);
            else if (IsEnd("TR"))
                return EndRow(row);
        }

        inData = false;
        return false;
    }

    public override void Dispose()
    {
        xml.Dispose();
        text.Dispose();
        base.Dispose();
    }

    /// <summary>The encoding that the XML declares, unless it is Unicode, which is better told from the bytes.</summary>
    private static string? DeclaredCodePage(ContentStream content)
    {
        var declared = Declaration().Match(TextFile.Preview(content)).Groups[1].Value;
        return declared == "" || declared.StartsWith("utf", StringComparison.OrdinalIgnoreCase) ? null : declared;
    }

    private static InputException Malformed(XmlException error) => new($"The VOTable is not well-formed XML: {error.Message}");

    private bool IsStart(string element) => xml.NodeType == XmlNodeType.Element && xml.LocalName == element;

    private bool IsEnd(string element) => (xml.NodeType == XmlNodeType.EndElement || xml.IsEmptyElement) && xml.LocalName == element;

    private bool Advance()
    {
        try
        {
            // The parser reads long text lazily; reading it here keeps its errors here. A stream's text is left to come in pieces.
            if (xml.NodeType == XmlNodeType.Text && inStream)
                PassStream();
            inStream = IsStart("STREAM");
            if (!xml.Read())
                return false;
            if (xml.NodeType == XmlNodeType.Text && !inStream)
                _ = xml.Value;
        }
        catch (XmlException error)
        {
            throw Malformed(error);
        }

        if (xml.Depth > TableLimits.MaxXmlDepth)
            throw new InputTooLargeException($"The VOTable is nested deeper than the limit of {TableLimits.MaxXmlDepth}.");
        if (IsEnd("TR"))
            text.Renew();
        if (IsStart("INFO") && xml["name"] == "QUERY_STATUS" && xml["value"] is "OVERFLOW" or "ERROR")
            notes.Add("query states", $"The VOTable says that its query ended in {xml["value"]}, so rows may be missing.");
        return true;
    }

    private void PassStream()
    {
        var chunk = new char[4096];
        while (xml.ReadValueChunk(chunk, 0, chunk.Length) > 0)
            text.Renew();
    }

    /// <summary>The coordinate system that a field refers to; for one that names none, the file's only one.</summary>
    private (string Frame, string? Epoch) SystemOf(string? reference)
    {
        if (reference is not null)
            return systems.GetValueOrDefault(reference);
        return systems.Count == 1 ? systems.Values.First() : default;
    }

    private TableColumn ReadField(int index)
    {
        var system = SystemOf(xml["ref"]);
        var column = TableColumn.At(index, xml["name"] ?? xml["ID"]).In(xml["unit"]) with
        {
            Ucd = xml["ucd"],
            Frame = system.Frame,
            Epoch = system.Epoch,
        };
        var field = new VoField(column.Name, xml["datatype"], xml["arraysize"]);
        while (!IsEnd("FIELD") && Advance())
        {
            if (IsStart("VALUES"))
                field = field with { Null = xml["null"] };
        }

        fields.Add(field);
        return column;
    }

    private void OpenData()
    {
        var form = xml.LocalName;
        if (form == "FITS")
        {
            throw new InputException(
                "The VOTable keeps its rows in a FITS stream, which is not supported. Save it as TABLEDATA or BINARY2.");
        }

        if (form == "TABLEDATA")
            inData = !xml.IsEmptyElement;
        else
            OpenStream(form);
    }

    /// <param name="form">BINARY or BINARY2.</param>
    private void OpenStream(string form)
    {
        while (!IsEnd(form) && Advance())
        {
            if (!IsStart("STREAM"))
                continue;
            if (xml["href"] is not null || xml["encoding"] != "base64")
                throw new InputException("The VOTable's rows are in another file or are not base64, which is not supported.");
            if (!xml.IsEmptyElement && Advance() && xml.NodeType == XmlNodeType.Text)
                binary = new VoBinaryRows(fields, hasNullFlags: form == "BINARY2", ReadChunk);
            return;
        }
    }

    private int ReadChunk(char[] chunk)
    {
        try
        {
            text.Renew();
            return xml.ReadValueChunk(chunk, 0, chunk.Length);
        }
        catch (XmlException error)
        {
            throw Malformed(error);
        }
    }

    private void EndCell(Row row)
    {
        row.EndCell();
        if (fields.ElementAtOrDefault(row.Count - 1)?.Null is { } nothing && row[row.Count - 1].SequenceEqual(nothing))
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
