using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Files;

/// <summary>
/// CCSDS orbit mean-elements messages, as CelesTrak and Space-Track serve them. Keys that SGP4 does not need are ignored.
/// </summary>
internal static partial class OmmFile
{
    private const int DeepestNesting = 32;

    private static readonly string[] Needed =
    [
        "NORAD_CAT_ID", "EPOCH", "MEAN_MOTION", "ECCENTRICITY", "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY",
        "BSTAR",
    ];

    /// <summary>A message may leave these out; with any other value its numbers mean something else.</summary>
    private static readonly Dictionary<string, string[]> Assumed = new()
    {
        ["MEAN_ELEMENT_THEORY"] = ["SGP4", "SGP/SGP4", "SGP4/SDP4", "TLE"],
        ["REF_FRAME"] = ["TEME"],
        ["TIME_SYSTEM"] = ["UTC"],
        ["CENTER_NAME"] = ["EARTH"],
    };

    private static readonly string[] Keys = [.. Needed, .. Assumed.Keys, "OBJECT_NAME", "EPHEMERIS_TYPE"];

    public static ElementCatalogue ReadJson(string text)
    {
        var root = StrictJson.Parse(text, "The file");
        var catalogue = new CatalogueBuilder(new Notes());
        JsonElement[] messages = root.ValueKind == JsonValueKind.Array ? [.. root.EnumerateArray()] : [root];
        foreach (var (index, message) in messages.Index())
            catalogue.Add($"object {index + 1}", () => Parse(ValuesOf(message)));
        return catalogue.Finish("ommJson");
    }

    public static ElementCatalogue ReadXml(string text)
    {
        var catalogue = new CatalogueBuilder(new Notes());
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        using var reader = XmlReader.Create(new StringReader(text), new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore });
        try
        {
            var key = "";
            while (reader.Read())
            {
                if (reader.Depth > DeepestNesting)
                    throw new InputTooLargeException($"The XML is nested deeper than the limit of {DeepestNesting}.");
                if (reader.NodeType == XmlNodeType.Element)
                {
                    key = reader.LocalName;
                }
                else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                {
                    // A comment or a CDATA section splits one value into several nodes.
                    values[key] = values.GetValueOrDefault(key) is { } begun && Keys.Contains(key) ? begun + reader.Value : reader.Value;
                }
                else if (reader is { NodeType: XmlNodeType.EndElement, LocalName: "segment" })
                {
                    catalogue.Add($"the segment that ends on line {((IXmlLineInfo)reader).LineNumber}", () => Parse(values));
                    values.Clear();
                }
            }
        }
        catch (XmlException error)
        {
            throw new InputException($"The file is not valid XML: {Notes.OneLine(error.Message)}");
        }

        return catalogue.Finish("ommXml");
    }

    /// <summary>Lines of KEY = value. A message ends where the next one's version line comes, or any key that it has had already.</summary>
    public static ElementCatalogue ReadKvn(string text)
    {
        var catalogue = new CatalogueBuilder(new Notes());
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var number = 0;
        var begunOn = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            number++;
            var equals = line.IndexOf('=');
            var key = line[..Math.Max(0, equals)].Trim().Trim('\uFEFF').ToString().ToUpperInvariant();
            if (key == "CCSDS_OMM_VERS" || values.ContainsKey(key))
                EndMessage();
            if (!Keys.Contains(key))
                continue;

            if (values.Count == 0)
                begunOn = number;

            // A number may have its unit after it in brackets, which in a name are part of the name.
            var value = line[(equals + 1)..].Trim();
            var unit = Needed.Contains(key) && value is [.., ']'] ? value.LastIndexOf('[') : -1;
            values[key] = (unit < 0 ? value : value[..unit]).ToString();
        }

        EndMessage();
        return catalogue.Finish("ommKvn");

        void EndMessage()
        {
            if (values.Count > 0)
                catalogue.Add($"line {begunOn}", () => Parse(values));
            values.Clear();
        }
    }

    public static ElementCatalogue ReadTable(Stream file)
    {
        var wanted = Array.ConvertAll(Keys, key =>
            new WantedColumn(key, key.Replace("_", "").ToLowerInvariant()) { Required = Needed.Contains(key) });
        using var table = TableReader.Open(file, new TableOptions { Wanted = wanted, MaxBytes = ElementFile.MaxBytes });
        var columns = Array.ConvertAll(wanted, table.Find);
        var catalogue = new CatalogueBuilder(table.Notes);
        while (table.Read())
        {
            var values = Keys.Zip(columns).ToDictionary(cell => cell.First, cell => table[cell.Second].ToString());
            catalogue.Add(table.Place, () => table.Flaw is { } flaw ? throw new InputException(flaw) : Parse(values));
        }

        return catalogue.Finish("ommCsv");
    }

    private static Dictionary<string, string> ValuesOf(JsonElement message)
    {
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        if (message.ValueKind != JsonValueKind.Object)
            return values;

        foreach (var property in message.EnumerateObject())
            values[property.Name] = property.Value.ToString();
        return values;
    }

    private static ElementSet Parse(Dictionary<string, string> values)
    {
        foreach (var (key, allowed) in Assumed)
        {
            if (Optional(key) is { } given && !allowed.Contains(given, StringComparer.OrdinalIgnoreCase))
                throw new InputException($"{key} is {Notes.Quote(given)}, and only {allowed[0]} can be propagated");
        }

        if (Optional("EPHEMERIS_TYPE") == "4")
            throw new InputException("it is fitted for SGP4-XP, which is another theory");
        return new ElementSet
        {
            NoradId = CatalogueBuilder.NumberOf(Decoration().Replace(Text("NORAD_CAT_ID"), "")),
            Name = Optional("OBJECT_NAME"),
            Epoch = EpochOf(Text("EPOCH")),
            MeanMotionRevPerDay = Number("MEAN_MOTION"),
            Eccentricity = Number("ECCENTRICITY"),
            InclinationDeg = Number("INCLINATION"),
            NodeDeg = Number("RA_OF_ASC_NODE"),
            PerigeeDeg = Number("ARG_OF_PERICENTER"),
            MeanAnomalyDeg = Number("MEAN_ANOMALY"),
            Bstar = Number("BSTAR"),
        };

        string? Optional(string key) => values.GetValueOrDefault(key)?.Trim() is { Length: > 0 } text ? text : null;

        string Text(string key) => Optional(key) ?? throw new InputException($"{key} is missing");

        // No element reaches a thousand, so a comma is always a decimal mark.
        double Number(string key) => NumberText.TryParse(Text(key), DecimalMark.Either, out var value)
            ? value
            : throw new InputException($"{key} {Notes.Quote(Text(key))} is not a number");
    }

    /// <summary>Seconds are required: an object covers 450 km in the minute that a spreadsheet rounds away.</summary>
    private static DateTime EpochOf(string text)
    {
        var plain = text.Replace(',', '.').Replace("UTC", "Z", StringComparison.Ordinal);
        if (DayOfYear().Match(plain) is { Success: true, Groups: var parts })
        {
            var year = int.Parse(parts[1].Value, CultureInfo.InvariantCulture);
            var day = int.Parse(parts[2].Value, CultureInfo.InvariantCulture);
            plain = $"{new DateTime(year, 1, 1).AddDays(day - 1):yyyy-MM-dd}{parts[3]}";
        }

        const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (!YearFirst().IsMatch(plain) || !DateTime.TryParse(plain, CultureInfo.InvariantCulture, AsUtc, out var epoch))
            throw new InputException($"EPOCH {Notes.Quote(text)} is not a time such as 2026-04-27T04:26:00.638304");
        return epoch;
    }

    [GeneratedRegex("^([12][0-9]{3})-([0-2][0-9]{2}|3[0-5][0-9]|36[0-6])(T.*)$")]
    private static partial Regex DayOfYear();

    [GeneratedRegex("^[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}[T ]+[0-9]{1,2}:[0-9]{2}:[0-9]{2}")]
    private static partial Regex YearFirst();

    /// <summary>What a spreadsheet or a data frame adds to a whole number: marks between thousands, and a fraction of zero.</summary>
    [GeneratedRegex(@"(?<=[0-9])([,.'\s](?=[0-9]{3}(?![0-9]))|[.,]0$)")]
    private static partial Regex Decoration();
}
