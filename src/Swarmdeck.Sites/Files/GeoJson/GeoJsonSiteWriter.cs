using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// Writes a site as the features that <see cref="GeoJsonSite"/> reads back as the same site, each in its level's coordinates.
/// </summary>
public sealed class GeoJsonSiteWriter(FleetSite site)
{
    /// <summary>To be written with <see cref="WireJson.Options"/>.</summary>
    /// <param name="lanesBuilt">The lanes were not drawn, and are only to be shown.</param>
    public static List<object> Features(FleetSite site, bool lanesBuilt = false)
    {
        var writer = new GeoJsonSiteWriter(site);
        return [.. writer.Declarations(), .. writer.Areas(), .. writer.Lanes(lanesBuilt), .. writer.Points(), .. writer.Fixtures()];
    }

    private static Vec2[] Closed(Vec2[] corners) => corners[0] == corners[^1] ? corners : [.. corners, corners[0]];

    private string? LevelAt(Vec2 planeM) => site.Levels.At(planeM)?.Id;

    private Vec2[] Own(IEnumerable<Vec2> planeM) => [.. planeM.Select(site.Levels.ToOwn)];

    private object Point(Vec2 planeM) => new { type = "Point", coordinates = site.Levels.ToOwn(planeM) };

    private object Line(Vec2 fromM, Vec2 toM) => new { type = "LineString", coordinates = Own([fromM, toM]) };

    private Feature Area(string? id, string role, params Vec2[][] rings) => new Feature(
        new { id, role, level = LevelAt(rings[0][0]) },
        new { type = "Polygon", coordinates = Array.ConvertAll(rings, ring => Own(Closed(ring))) });

    private Feature DoorOf(Door door, string? lift) =>
        new Feature(new { door.Id, role = "door", level = LevelAt(door.MiddleM), lift }, Line(door.FromM, door.ToM));

    private IEnumerable<Feature> Declarations()
    {
        if (site.MapId is not null)
            yield return new Feature(new { role = "site", site.MapId }, Geometry: null);
        foreach (var level in site.Levels)
            yield return new Feature(new { level.Id, role = "level", level.ElevationM, level.MapId }, Geometry: null);
    }

    /// <summary>Walls and obstacles are what the floor's polygons leave out.</summary>
    private IEnumerable<Feature> Areas() =>
    [
        .. (site.Floor?.Parts ?? []).Select(rings => Area(id: null, "floor", rings)),
        .. site.HiddenObstacles.Select(obstacle => Area(id: null, "hiddenObstacle", obstacle.CornersM)),
        .. site.Zones.Select(zone => Area(zone.Id, "supervised", zone.PolygonM)),
    ];

    private IEnumerable<Feature> Lanes(bool lanesBuilt)
    {
        // These ends touch a lane without meeting it, and would be joined to it unless they said so.
        HashSet<Vec2> separateM = lanesBuilt ? [] : [.. LaneJoints.Find(site.Lanes).Select(joint => joint.EndM)];
        foreach (var lane in site.Lanes)
        {
            var back = lane.BackRules;
            var properties = new
            {
                lane.Id,
                role = lanesBuilt ? "builtLane" : "lane",
                level = LevelAt(lane.FromM),
                lane.OneWay,
                lane.Rules.SpeedLimitMPerS,
                lane.Rules.RobotTypes,
                lane.Rules.EdgeId,
                lane.Rules.Orders,
                back = back is null ? null : new { back.SpeedLimitMPerS, back.RobotTypes, back.EdgeId, back.Orders },
                lane.PieceOf,
                passing = lane.Passing && !lanesBuilt ? true : (bool?)null,
                separate = separateM.Overlaps([Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM)]) ? true : (bool?)null,
            };
            yield return new Feature(properties, Line(lane.FromM, lane.ToM));
        }
    }

    private IEnumerable<Feature> Points()
    {
        foreach (var (id, pointM, role) in site.Places)
        {
            var station = site.Stations.GetValueOrDefault(id);
            yield return new Feature(new { id, role, level = LevelAt(pointM), station?.NodeId, station?.HeightM }, Point(pointM));
        }
        foreach (var (id, pointM, _) in site.Junctions)
        {
            var orders = site.NodeTerms.GetValueOrDefault(id);
            yield return new Feature(new { id, role = "junction", level = LevelAt(pointM), orders }, Point(pointM));
        }
    }

    private IEnumerable<Feature> Fixtures()
    {
        foreach (var door in site.Doors)
            yield return DoorOf(door, lift: null);
        foreach (var lift in site.Lifts)
        {
            foreach (var stop in lift.Stops)
                yield return new Feature(new { lift.Id, role = "lift", stop.Level, lift.WidthM, lift.DepthM }, Point(stop.CabinM));
            foreach (var door in lift.Stops.SelectMany(stop => stop.Doors))
                yield return DoorOf(door, lift.Id);
        }
        foreach (var block in site.Blocks)
        {
            yield return new Feature(new { block.Id, role = "block", lanes = block.LaneIds }, Geometry: null);
            foreach (var pointM in block.PointsM)
                yield return new Feature(new { block.Id, role = "block", level = LevelAt(pointM) }, Point(pointM));
        }
    }

    private sealed record Feature(object Properties, [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] object? Geometry)
    {
        [JsonPropertyOrder(-1)]
        public string Type { get; } = "Feature";
    }
}
