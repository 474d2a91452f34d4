using System.Text.Json;
using NetTopologySuite.Geometries;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>
/// GeoJSON in metres: polygons are floor and obstacles, lines are lanes, and points are places or the nodes of a route graph.
/// </summary>
internal sealed class GeoJsonSite
{
    /// <summary>Where no floor is drawn, it reaches this far beyond everything that is.</summary>
    private const double SurroundM = 3;

    private readonly List<Geometry> floors = [], obstacles = [], unnamed = [];
    private readonly List<Obstacle> hidden = [];
    private readonly List<SupervisedZone> zones = [];
    private readonly List<SitePlace> places = [], points = [];
    private readonly List<(string Id, Vec2[] Corners, JsonElement Properties)> lines = [];
    private readonly Notes notes = new();

    public static FleetSite Read(JsonElement json)
    {
        var reader = new GeoJsonSite();
        foreach (var (index, feature) in (json.At("type").Text() == "Feature" ? [json] : json.At("features").Items()).Index())
            reader.Add(feature, index + 1);
        return reader.Finish();
    }

    /// <summary>The features that read back as the same site.</summary>
    public static IEnumerable<object> Features(FleetSite site, bool lanesBuilt) =>
    [
        .. NetTopologySuite.Geometries.Utilities.PolygonExtracter.GetPolygons(site.Floor?.Area ?? Polygon.Empty).Cast<Polygon>()
            .Where(area => !area.IsEmpty)
            .Select(area => Feature(new { role = "floor" }, "Polygon",
                area.Holes.Prepend(area.Shell).Select(ring => ring.Coordinates.Select(at => Roadmap.Key(new Vec2(at.X, at.Y)))))),
        .. site.HiddenObstacles.Select(one =>
            Feature(new { role = "hiddenObstacle" }, "Polygon", new[] { one.CornersM.Append(one.CornersM[0]) })),
        .. site.Zones.Select(zone =>
            Feature(new { zone.Id, role = "supervised" }, "Polygon", new[] { zone.PolygonM.Append(zone.PolygonM[0]) })),
        .. site.Lanes.Select(lane =>
            Feature(new { lane.Id, lane.OneWay, role = lanesBuilt ? "builtLane" : null }, "LineString", new[] { lane.FromM, lane.ToM })),
        .. site.Places.Select(place => Feature(new { place.Id, place.Role }, "Point", place.PositionM)),
        .. site.Junctions.Select(junction => Feature(new { junction.Id }, "Point", junction.PositionM)),
    ];

    private static object Feature(object properties, string type, object coordinates) =>
        new { type = "Feature", properties, geometry = new { type, coordinates } };

    private static Vec2 Point(JsonElement position, string where) =>
        SiteReader.Point(position.Items().FirstOrDefault().Number(), position.Items().ElementAtOrDefault(1).Number(),
            $"Each position in {where}");

    private static Vec2[] Corners(JsonElement positions, int fewest, string where) =>
        positions.Items().Select(position => Point(position, where)).ToArray() is var corners && corners.Length >= fewest
            ? corners
            : throw new InputException($"A line or ring of {where} has fewer than {fewest} positions.");

    private void Add(JsonElement feature, int number)
    {
        var properties = feature.At("properties");
        var geometry = feature.At("geometry");
        var where = $"feature {number}";
        var id = properties.At("id").Text() ?? properties.At("name").Text() ?? feature.At("id").Text() ?? $"feature-{number}";
        var role = properties.At("role").Text()?.ToLowerInvariant();
        var type = geometry.At("type").Text() ?? "";
        foreach (var part in type.StartsWith("Multi", StringComparison.Ordinal)
            ? geometry.At("coordinates").Items()
            : [geometry.At("coordinates")])
        {
            switch (type.Replace("Multi", ""))
            {
                case "Point":
                    var known = Enum.GetValues<SitePlaceRole>()
                        .Where(one => one.ToString().Equals(role, StringComparison.OrdinalIgnoreCase)).ToList();
                    (known.Count > 0 ? places : points).Add(new SitePlace(id, Point(part, where), known.FirstOrDefault()));
                    break;
                case "LineString" when role == "builtlane":
                    // Only for show: lanes are built again for the size of the installation's own robots.
                    break;
                case "LineString":
                    lines.Add((id, Corners(part, part.Items().Any() ? 2 : 0, where), properties));
                    break;
                case "Polygon" when part.Items().Select(ring => Corners(ring, 3, where)).ToList() is [var shell, ..] rings:
                    if (role == "hiddenobstacle")
                        hidden.Add(new Obstacle(shell));
                    else if (role == "supervised")
                        zones.Add(new SupervisedZone(id, shell[0] == shell[^1] ? shell[..^1] : shell));
                    else
                        (role is null ? unnamed : role is "floor" or "boundary" ? floors : obstacles).Add(Floor.Polygon(rings));
                    break;
                default:
                    notes.Add("geometry", $"Feature {number} is no point, line or polygon, and is left out.");
                    break;
            }
        }
    }

    private FleetSite Finish()
    {
        var nodes = points.DistinctBy(point => point.Id).ToDictionary(point => point.Id, point => point.PositionM);
        var lanes = FleetSite.Merge(lines.SelectMany(line => LanesOf(line.Id, line.Corners, line.Properties, nodes)));
        var extent = new Envelope();
        foreach (var point in lanes.SelectMany(lane => new[] { lane.FromM, lane.ToM })
            .Concat(places.Concat(points).Select(place => place.PositionM)))
        {
            extent.ExpandToInclude(point.X, point.Y);
        }

        var marks = extent.Copy();
        foreach (var area in floors.Concat(obstacles).Concat(unnamed))
            extent.ExpandToInclude(area.EnvelopeInternal);
        if (extent.Diameter < 0.5)
        {
            throw new InputException(
                "The site is empty, or under half a metre across. Coordinates must be metres on a plane, not degrees.");
        }

        if (floors.Count == 0 && unnamed.MaxBy(area => area.Area) is { } largest
            && unnamed.Concat(obstacles).All(area => largest.EnvelopeInternal.Covers(area.EnvelopeInternal))
            && (marks.IsNull || largest.EnvelopeInternal.Covers(marks)))
        {
            unnamed.Remove(largest);
            floors.Add(largest);
        }

        obstacles.AddRange(unnamed);
        if (floors.Count == 0 && obstacles.Count > 0)
        {
            extent.ExpandBy(SurroundM);
            floors.Add(GeometryFactory.Floating.ToGeometry(extent));
            notes.Add($"No polygon is the floor, so it is taken to reach {SurroundM} m beyond what is drawn.");
        }

        return new FleetSite("geoJsonSite")
        {
            Floor = floors.Count > 0 ? Floor.Between(floors, obstacles) : null,
            Lanes = lanes,
            Places = lanes.Count > 0 ? places : [.. places, .. points],
            Junctions = lanes.Count > 0 ? points : [],
            HiddenObstacles = hidden,
            Zones = zones,
            Warnings = notes.ToList(),
        };
    }

    /// <summary>Nav2's edges name their nodes and run one way; their drawn ends may be a little off.</summary>
    private static IEnumerable<Lane> LanesOf(string id, Vec2[] corners, JsonElement properties, Dictionary<string, Vec2> nodes)
    {
        var start = properties.At("startid").Text();
        var end = properties.At("endid").Text();
        if (start is not null && end is not null)
            corners = [Node(start), .. corners.Skip(1).SkipLast(1), Node(end)];
        var oneWay = start is not null || properties.At("oneWay").IsTrue();
        return corners.Zip(corners.Skip(1))
            .Select((ends, k) => new Lane(corners.Length > 2 ? $"{id}.{k + 1}" : id, ends.First, ends.Second, oneWay));

        Vec2 Node(string name) => nodes.TryGetValue(name, out var at)
            ? at
            : throw new InputException($"The edge {Notes.Quote(id)} names the node {Notes.Quote(name)}, which is not in the file.");
    }
}
