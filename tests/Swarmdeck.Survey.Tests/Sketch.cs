using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Tests;

/// <summary>Short ways to write places and installations.</summary>
internal static class Sketch
{
    /// <summary>A tank 8 m across, with 24 slots that merge into 12.</summary>
    public const string SmallTank = """ "tank": {"radiusM": 4, "slotCounts": [24, 12], "runsM": [1.8, 1.8], "plateM": [4, 2]} """;

    public static InstallationSpec Spec(string settings = "", string layout = null, string preset = null, int seed = 1) => new()
    {
        Id = "test",
        Kind = "survey",
        Preset = preset,
        Layout = layout,
        Settings = JsonSerializer.Deserialize<JsonElement>($"{{{settings}}}"),
        Driver = new DriverSpec { Seed = seed },
    };

    /// <summary>GeoJSON with an entry, and a geometry for each list of positions; those nested deeper are polygons.</summary>
    public static string Layout(string entry, params string[] shapes) => $$"""
        {"type": "FeatureCollection", "features": [{{string.Join(',', shapes
            .Select(shape => Feature(shape.StartsWith("[[[", StringComparison.Ordinal) ? "Polygon" : "LineString", shape))
                .Prepend(Feature("Point", entry)))}}]}
        """;

    /// <summary>A graph with its entry at the origin and a site at each metre.</summary>
    public static Worksite Graph(string settings, params string[] lines) =>
        Worksites.Of(Spec($""" "sampleSpacingM": 1, {settings} """.TrimEnd(' ', ','), Layout("[0, 0]", lines)));

    public static Vec2[] Points(params double[] xy) => [.. xy.Chunk(2).Select(pair => new Vec2(pair[0], pair[1]))];

    private static string Feature(string type, string coordinates) =>
        $$"""{"type": "Feature", "properties": null, "geometry": {"type": "{{type}}", "coordinates": {{coordinates}} } }""";
}
