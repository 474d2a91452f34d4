using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

/// <summary>Short ways to write and read layouts.</summary>
internal static class Layouts
{
    public static FleetSetup SetupOf(string layout, object settings = null) => FleetSetup.Of(
        new InstallationSpec { Id = "site", Kind = "fleet", Layout = layout, Settings = WireJson.ToElement(settings ?? new { }) });

    public static FleetSite Read(string layout, FleetSettings settings = null) => SiteReader.TryRead(layout, _ => null, settings ?? new());

    /// <summary>A file under the reference folder's <c>data</c>, with those beside it.</summary>
    public static FleetSetup Shared(string path, FleetSettings settings = null) =>
        SiteTrial.Load(Checkout.Shared($"data/{path}"), settings ?? new FleetSettings());

    public static string RefusalOf(string layout, object settings = null) =>
        Assert.ThrowsAny<InputException>(() => SetupOf(layout, settings)).Message;

    public static string Collection(params string[] features) =>
        $$"""{"type": "FeatureCollection", "features": [{{string.Join(", ", features)}}]}""";

    /// <param name="properties">JSON without its braces.</param>
    public static string Line(string properties, params double[] xy) => Feature(properties, "LineString", xy.Chunk(2));

    public static string Point(string properties, double x, double y) => Feature(properties, "Point", new[] { x, y });

    public static string Box(string properties, double west, double south, double east, double north) =>
        Feature(properties, "Polygon", new[] { new[] { west, south, east, south, east, north, west, north }.Chunk(2) });

    public static string Export(FleetSite site) =>
        JsonSerializer.Serialize(new { type = "FeatureCollection", features = GeoJsonSiteWriter.Features(site) }, WireJson.Options);

    public static IEnumerable<SiteFinding> Found(this FleetSetup setup, SiteFindingCode code) =>
        setup.Findings.Where(finding => finding.Code == code);

    public static void AssertNear(Vec2 expected, Vec2 actual, double withinM = 0.002) =>
        Assert.True(expected.DistanceTo(actual) <= withinM, $"Expected {expected}, not {actual}.");

    /// <summary>Properties may have single quotes, which spares the tests' strings their escapes.</summary>
    private static string Feature(string properties, string type, object coordinates)
    {
        var geometry = JsonSerializer.Serialize(new { type, coordinates });
        return $$"""{"type": "Feature", "properties": { {{properties.Replace('\'', '"')}} }, "geometry": {{geometry}} }""";
    }
}
