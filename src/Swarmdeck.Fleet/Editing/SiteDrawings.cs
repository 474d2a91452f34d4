using System.Security.Cryptography;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Editing;

/// <summary>A site in the two forms in which people get it: the records that they edit, and GeoJSON.</summary>
internal static class SiteDrawings
{
    private const int RevisionBytes = 8;

    /// <summary>All that can be edited: drawn or built lanes, even if no robot fits them, and the settings' places and zones.</summary>
    public static FleetSite WholeOf(FleetSetup setup) => setup.Drawn with
    {
        Lanes = setup.Drawn.Lanes.Count > 0 ? setup.Drawn.Lanes : setup.Map.Site.Lanes,
        Places = setup.Map.Site.Places,
        Zones = WithOwnIds(setup.Supervision.Zones),
    };

    /// <summary>The revision is a hash of what can be edited, so one from before a change of layout matches nothing.</summary>
    public static SiteDrawing Of(FleetSetup setup)
    {
        var site = WholeOf(setup);
        var levels = site.Levels;
        var drawing = new SiteDrawing
        {
            Revision = "",
            Levels = levels.Count < 2 ? [] : [.. levels.Select(level => level.Id)],
            Lanes = [.. site.Lanes.Select(lane => Of(lane, levels))],
            Places = [.. site.Places.Select(levels.ToOwn)],
            Doors = [.. site.Doors.Select(door => Of(door, levels))],
            Zones = [.. site.Zones.Select(levels.ToOwn)],
        };
        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(drawing, WireJson.Options));
        return drawing with { Revision = Convert.ToHexStringLower(hash.AsSpan(0, RevisionBytes)), Findings = setup.Findings };
    }

    public static JsonElement ToGeoJson(FleetSite site) =>
        WireJson.ToElement(new { type = "FeatureCollection", features = GeoJsonSiteWriter.Features(site) });

    private static SiteLane Of(Lane lane, Levels levels) => new()
    {
        Id = lane.Id,
        FromM = levels.ToOwn(lane.FromM),
        ToM = levels.ToOwn(lane.ToM),
        Level = levels.IdAt(lane.FromM),
        OneWay = lane.OneWay,
        SpeedLimitMPerS = lane.Rules.SpeedLimitMPerS,
        RobotTypes = lane.Rules.RobotTypes,
    };

    private static SiteDoor Of(Door door, Levels levels) =>
        new() { Id = door.Id, FromM = levels.ToOwn(door.FromM), ToM = levels.ToOwn(door.ToM), Level = levels.IdAt(door.MiddleM) };

    /// <summary>The parts of one multipolygon share an id, and an edit of one must not replace them all.</summary>
    private static List<SupervisedZone> WithOwnIds(IEnumerable<SupervisedZone> zones)
    {
        var ids = new HashSet<string>();
        return [.. zones.Select((zone, index) => ids.Add(zone.Id) ? zone : zone with { Id = $"{zone.Id}~{index}" })];
    }
}
