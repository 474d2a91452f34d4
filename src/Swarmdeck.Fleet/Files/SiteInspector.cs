using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>Describes a site as GeoJSON with its lanes built, which any map viewer shows and an installation takes as its layout.</summary>
internal sealed class SiteInspector : IFileInspector
{
    private static readonly string[] Signs = ["\"Feature", "\"features\"", "\"layouts\"", "type octile", "image:"];

    public Likeness LikenessOf(string opening) => !opening.Contains('\0') && Signs.Any(opening.Contains) ? Likeness.Likely : Likeness.Faint;

    public Inspection Describe(string path, Stream file)
    {
        var settings = new FleetSettings();
        var drawn = SiteReader.TryRead(TextFile.ReadAll(file, SiteReader.MostBytes), SiteReader.Beside(path), settings)
            ?? throw new InputException("This is no site: not GeoJSON, LIF, a Moving AI map or a ROS map's YAML.");
        var site = WithLanes(drawn, settings);
        var lanesBuilt = drawn.Lanes.Count == 0;
        var description = new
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
        return new Inspection(description, site.Warnings);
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
