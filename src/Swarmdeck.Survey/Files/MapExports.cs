using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Files;

/// <summary>A map's files. Positions in them are in the coordinates that the user gave.</summary>
internal static class MapExports
{
    public const string ReadingsName = "readings.csv";

    private const int EllipseSides = 32;

    public static IEnumerable<(string Name, byte[] Content)> All(string title, Chart chart, SurveyResult result)
    {
        var georeference = chart.MapArea.Georeference;
        yield return (ReadingsName, Readings(chart.Readings, georeference));
        yield return ("map.csv", Estimates(chart.Cells.Select(cell => (georeference.FromMetres(cell.AtM), cell.Estimate))));
        yield return ("map.geojson", GeoJson(result.Scene! with { Readings = chart.Readings }, georeference));
        yield return ("report.html", PrintedReport.Write(title, result, georeference));
    }

    public static byte[] Readings(IEnumerable<SurveyReading> readings, Georeference georeference) => Csv(
        ["x", "y", "value", "time_s"], readings.Select(reading => Row(georeference.FromMetres(reading.AtM), reading.Value, reading.TimeS)));

    public static byte[] Estimates(IEnumerable<(Vec2 At, Estimate Estimate)> rows) =>
        Csv(["x", "y", "mean", "std"], rows.Select(row => Row(row.At, row.Estimate.Mean, row.Estimate.Std)));

    public static byte[] GeoJson(SurveyScene scene, Georeference georeference)
    {
        List<object> features =
        [
            .. scene.Leaks.Select(leak => Point(
                leak.AtM, new { role = "leak", leak.Peak, leak.SemiMajorM, leak.SemiMinorM, leak.AngleDeg, leak.Faint })),
            .. scene.Leaks.Select(leak => Feature(
                "Polygon", new[] { Region(leak).Select(georeference.FromMetres) }, new { role = "leakRegion", confidence = 0.95 })),
            .. scene.NextM.Select((point, rank) => Point(point, new { role = "next", rank = rank + 1 })),
            .. scene.BlockagesM.Select(point => Point(point, new { role = "blockage" })),
            .. scene.Readings.Select(reading => Point(reading.AtM, new { role = "reading", reading.Value, scene.Unit, reading.TimeS })),
        ];
        return JsonSerializer.SerializeToUtf8Bytes(new { type = "FeatureCollection", features }, WireJson.Options);

        object Point(Vec2 atM, object properties) => Feature("Point", georeference.FromMetres(atM), properties);

        static object Feature(string type, object coordinates, object properties) =>
            new { type = "Feature", geometry = new { type, coordinates }, properties };
    }

    public static Vec2[] Region(SuspectedLeak leak) =>
        Polyline.Ellipse(leak.AtM, leak.SemiMajorM, leak.SemiMinorM, leak.AngleDeg, EllipseSides);

    private static object?[] Row(Vec2 at, double third, double fourth) => [at.X, at.Y, third, fourth];

    private static byte[] Csv(object?[] heading, IEnumerable<object?[]> rows)
    {
        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream))
        {
            foreach (var row in rows.Prepend(heading))
                csv.WriteRow(row);
        }

        return stream.ToArray();
    }
}
