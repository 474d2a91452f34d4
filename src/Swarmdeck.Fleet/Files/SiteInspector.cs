using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>Describes a site as GeoJSON with its lanes built, which any map viewer shows and an installation takes as its layout.</summary>
internal sealed class SiteInspector : IFileInspector
{
    /// <summary>So much of a file is looked at before all of it is read, since it may be a catalogue of gigabytes.</summary>
    private const int OpeningBytes = 16 << 10;

    private static readonly string[] Signs = ["\"Feature", "\"features\"", "\"layouts\"", "type octile", "image:"];

    public object? TryDescribe(string path, Stream file)
    {
        if (!MayBeSite(file))
            return null;

        file.Position = 0;
        var settings = new FleetSettings();
        if (SiteReader.TryRead(TextFile.ReadAll(file, SiteReader.MostBytes), SiteReader.Beside(path), settings) is not { } drawn)
            return null;

        var site = WithLanes(drawn, settings);
        var lanesBuilt = drawn.Lanes.Count == 0;
        return new
        {
            site.Format,
            site.MapId,
            floorM2 = site.Floor is { } floor ? Math.Round(floor.Area.Area, 2) : (double?)null,
            lanes = site.Lanes.Count,
            lanesBuilt,
            site.Places,
            site.Warnings,
            type = "FeatureCollection",
            features = FeaturesOf(lanesBuilt ? site : drawn, lanesBuilt).ToList(),
        };
    }

    private static bool MayBeSite(Stream file)
    {
        var bytes = new byte[OpeningBytes];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        var opening = Encoding.Latin1.GetString(bytes, 0, length);

        // Zeros mark a binary file, unless it begins with the byte-order mark of UTF-16.
        if (bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
            opening = opening.Replace("\0", "");
        return !opening.Contains('\0') && Signs.Any(opening.Contains);
    }

    /// <summary>A floor too tight for robots of the usual size may still suit smaller ones.</summary>
    private static FleetSite WithLanes(FleetSite drawn, FleetSettings settings)
    {
        try
        {
            return FleetSetup.WithLanes(drawn, settings);
        }
        catch (InputException error) when (drawn.Floor is not null)
        {
            return drawn with { Warnings = [.. drawn.Warnings, error.Message] };
        }
    }

    /// <summary>The features that <see cref="GeoJsonSite"/> reads back as the same site.</summary>
    private static IEnumerable<object> FeaturesOf(FleetSite site, bool lanesBuilt)
    {
        foreach (var rings in site.Floor?.Parts ?? [])
            yield return Feature(new { role = "floor" }, "Polygon", rings);
        foreach (var obstacle in site.HiddenObstacles)
            yield return Feature(new { role = "hiddenObstacle" }, "Polygon", OneRing(obstacle.CornersM));
        foreach (var zone in site.Zones)
            yield return Feature(new { zone.Id, role = "supervised" }, "Polygon", OneRing(zone.PolygonM));

        var laneRole = lanesBuilt ? "builtLane" : null;
        foreach (var lane in site.Lanes)
            yield return Feature(new { lane.Id, lane.OneWay, role = laneRole }, "LineString", new[] { lane.FromM, lane.ToM });
        foreach (var place in site.Places)
            yield return Feature(new { place.Id, place.Role }, "Point", place.PositionM);
        foreach (var junction in site.Junctions)
            yield return Feature(new { junction.Id }, "Point", junction.PositionM);
    }

    private static Vec2[][] OneRing(Vec2[] corners) => [[.. corners, corners[0]]];

    private static object Feature(object properties, string type, object coordinates) =>
        new { type = "Feature", properties, geometry = new { type, coordinates } };
}
