using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

/// <summary>Reads GPX 1.0 and 1.1, and KML 2.2 and 2.3 with Google's tracks. Namespaces are ignored, as programs differ in them.</summary>
internal sealed partial class TrackFile
{
    /// <summary>Folders in KML nest a few deep, and nothing else does.</summary>
    private const int DeepestNesting = 64;

    private readonly TrackPoints points = new();

    /// <summary>The elements that are open, innermost first, each with its attribute <c>name</c>.</summary>
    private readonly Stack<(string Name, string? Label)> open = [];

    /// <summary>What a placemark says of all its points, which may come before or after them.</summary>
    private readonly List<(string Name, string Text)> shared = [];

    /// <summary>The first point of the waypoint or placemark that is open; null outside one.</summary>
    private int? firstOfFeature;

    // A KML track's arrays run beside its points: the first of those, and the one that the next value is for.
    private int firstOfTrack;
    private int nextInArray;

    private TrackFile()
    {
    }

    public static bool Resembles(string opening) => opening.TrimStart().TrimStart('\uFEFF').StartsWith('<') && Root().IsMatch(opening);

    public static ReadingTable Read(TextReader text, ReadingOptions options, Notes notes)
    {
        // Blank lines before the declaration are not XML, but some programs write them.
        var skipped = 0;
        while (text.Peek() is ' ' or '\t' or '\r' or '\n' or '\uFEFF')
            skipped += text.Read() == '\n' ? 1 : 0;

        var file = new TrackFile();
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, IgnoreComments = true, LineNumberOffset = skipped };
        using var reader = XmlReader.Create(text, settings);
        try
        {
            file.Walk(reader);
        }
        catch (XmlException error)
        {
            throw new InputException($"The file is not valid XML: {Notes.OneLine(error.Message)}");
        }

        return file.points.Finish(options, notes);
    }

    private void Walk(XmlReader reader)
    {
        var text = new StringBuilder();
        var line = 0;
        while (reader.Read())
        {
            if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                text.Append(reader.Value);
            if (reader.NodeType == XmlNodeType.Element)
            {
                line = ((IXmlLineInfo)reader).LineNumber;
                text.Clear();
                Begin(reader, line);
            }

            if (reader.NodeType == XmlNodeType.EndElement || reader is { NodeType: XmlNodeType.Element, IsEmptyElement: true })
            {
                End(text.ToString().Trim(), line);
                text.Clear();
            }
        }
    }

    private void Begin(XmlReader element, int line)
    {
        if (open.Count == DeepestNesting)
            throw new InputTooLargeException($"The XML is nested deeper than the limit of {DeepestNesting}.");

        open.Push((element.LocalName, element.GetAttribute("name")));
        switch (element.LocalName)
        {
            case "wpt" or "rtept" or "trkpt":
                firstOfFeature = points.Count;
                points.Add(line, element.GetAttribute("lon"), element.GetAttribute("lat"));
                break;
            case "Placemark":
                firstOfFeature = points.Count;
                break;
            case "Track":
                firstOfTrack = points.Count;
                break;
            case "SimpleArrayData":
                nextInArray = firstOfTrack;
                break;
        }
    }

    private void End(string text, int line)
    {
        var (name, label) = open.Pop();
        if (firstOfFeature is not { } first || !open.TryPeek(out var parent))
            return;

        switch (name, parent.Name)
        {
            case ("wpt" or "rtept" or "trkpt" or "Placemark", _):
                EndFeature(first);
                break;
            case ("coordinates", "Point" or "LineString"):
                foreach (var tuple in SpacedComma().Replace(text, ",").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
                    AddPoint(line, tuple.Split(','));
                break;
            case ("coord", "Track"):
                AddPoint(line, text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
                break;
            case ("value", "SimpleArrayData") when nextInArray < points.Count:
                points.Set(nextInArray, parent.Label ?? name, text);
                nextInArray++;
                break;
            case ("value", "Data"):
                shared.Add((parent.Label ?? name, text));
                break;
            case ("SimpleData", _) or ("name" or "description", "Placemark"):
                shared.Add((label ?? name, text));
                break;
            case ("fix", _) when text == "none" && first < points.Count:
                points.LoseFix(first);
                break;
            case (_, _) when text != "" && IsInGpxPoint():
                points.Set(first, name, text);
                break;
        }
    }

    private bool IsInGpxPoint() => open.Any(element => element.Name is "wpt" or "rtept" or "trkpt");

    /// <summary>Longitude, latitude and perhaps altitude.</summary>
    private void AddPoint(int line, string[] numbers)
    {
        points.Add(line, numbers.ElementAtOrDefault(0), numbers.ElementAtOrDefault(1));
        if (numbers is [_, _, var altitude])
            points.Set(points.Count - 1, "altitude", altitude);
    }

    /// <summary>A name or a datum is a reading only of a placemark that is one point.</summary>
    private void EndFeature(int first)
    {
        if (points.Count == first + 1)
            shared.ForEach(datum => points.Set(first, datum.Name, datum.Text));
        shared.Clear();
        firstOfFeature = null;
    }

    [GeneratedRegex(@"<(\w{1,20}:)?(gpx|kml)[\s>]")]
    private static partial Regex Root();

    [GeneratedRegex(@",\s+")]
    private static partial Regex SpacedComma();
}
