using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Files;

/// <summary>Reads a plant model's XML within limits, and with errors that name the line.</summary>
public static class PlantXml
{
    // openTCS's demonstration has 1,000 elements, nested 4 deep.
    private const int MostElements = 500_000;
    private const int DeepestNesting = 32;

    /// <summary>A document type is skipped, so no entity is ever expanded or fetched, and the use of one is an error.</summary>
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreWhitespace = true,
    };

    /// <summary>Null if the document is no model.</summary>
    public static XElement? Load(string text)
    {
        try
        {
            text = text.TrimStart();
            if (!IsModelWithinLimits(text))
                return null;
            using var reader = XmlReader.Create(new StringReader(text), Settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new InputException(
                $"The model is not valid XML on line {Math.Max(1, error.LineNumber)}: {error.Message.Split(" Line ")[0]}");
        }
    }

    public static string? Text(this XElement? element, string attribute) => element?.Attribute(attribute)?.Value;

    public static string RequiredText(this XElement element, string attribute) =>
        element.Text(attribute) is { Length: > 0 } text ? text : throw element.Error($"a {element.Name} has no {attribute}");

    public static bool IsTrue(this XElement element, string attribute) => element.Text(attribute)?.ToLowerInvariant() is "true" or "1";

    /// <summary>Null if the attribute is missing or NaN.</summary>
    public static double? Number(this XElement? element, string attribute) =>
        element.Text(attribute) is { } text ? element!.NumberIn(text, attribute) : null;

    /// <summary>Null for NaN, which openTCS writes for a value that is not set.</summary>
    public static double? NumberIn(this XElement element, string text, string what)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) || double.IsInfinity(number))
            throw element.Error($"{what} must be a number, not {Notes.Quote(text)}");
        return double.IsNaN(number) ? null : number;
    }

    public static string? Property(this XElement? element, string name) =>
        element?.Elements("property").FirstOrDefault(property => property.Text("name") == name).Text("value");

    public static InputException Error(this XElement element, string cause) =>
        new($"On line {((IXmlLineInfo)element).LineNumber}, {cause}.");

    private static bool IsModelWithinLimits(string text)
    {
        using var reader = XmlReader.Create(new StringReader(text), Settings);
        if (reader.MoveToContent() != XmlNodeType.Element || reader.Name != "model")
            return false;

        var elements = 0;
        while (reader.Read())
        {
            if (reader.Depth > DeepestNesting)
                throw new InputTooLargeException($"The model is nested deeper than the limit of {DeepestNesting}.");
            if (reader.NodeType == XmlNodeType.Element && ++elements > MostElements)
                throw new InputTooLargeException($"The model has more than the limit of {MostElements} elements.");
        }
        return true;
    }
}
