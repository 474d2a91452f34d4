using System.Text.Json;
using NetTopologySuite.Geometries;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>
/// GeoJSON in metres: polygons are floor and obstacles, lines are lanes, and points are places or the nodes of a route graph. The features
/// are first sorted by shape and role; what has no role is then judged by what else the file holds.
/// </summary>
internal sealed class GeoJsonSite
{
    /// <summary>Where no floor is drawn, it reaches this far beyond everything that is.</summary>
    private const double SurroundM = 3;

    /// <summary>No site is smaller than this in metres, and none is as large in degrees.</summary>
    private const double SmallestSiteM = 0.5;

    private readonly List<Geometry> floors = [];
    private readonly List<Geometry> obstacles = [];
    private readonly List<Geometry> areasWithoutRole = [];
    private readonly List<Obstacle> hiddenObstacles = [];
    private readonly List<SupervisedZone> zones = [];
    private readonly List<SitePlace> places = [];
    private readonly List<SitePlace> pointsWithoutRole = [];
    private readonly List<(string Id, Vec2[] Corners, GeoJsonFeature Feature)> lines = [];
    private readonly Notes notes = new();

    /// <param name="name">What messages call the file.</param>
    public static FleetSite Read(JsonElement json, string name)
    {
        var reader = new GeoJsonSite();
        foreach (var feature in GeoJsonFile.Read(json, name))
            reader.Add(feature);
        return reader.Finish();
    }

    private static Vec2 OnEarth(Vec2 point, GeoJsonGeometry geometry) =>
        SiteReader.Point(point.X, point.Y, $"Each position in {geometry.Path}");

    private static Vec2[] OnEarth(Vec2[] points, GeoJsonGeometry geometry) => Array.ConvertAll(points, point => OnEarth(point, geometry));

    /// <summary>Nav2's edges name their nodes and run one way; their drawn ends may be a little off.</summary>
    private static IEnumerable<Lane> LanesOf(string id, Vec2[] corners, GeoJsonFeature feature, Dictionary<string, Vec2> nodes)
    {
        var start = feature.Property("startid").Text();
        var end = feature.Property("endid").Text();
        if (start is not null && end is not null)
            corners = [NodeNamed(start), .. corners.Skip(1).SkipLast(1), NodeNamed(end)];

        var oneWay = start is not null || feature.Flag("oneWay") == true;
        for (var piece = 1; piece < corners.Length; piece++)
            yield return new Lane(corners.Length > 2 ? $"{id}.{piece}" : id, corners[piece - 1], corners[piece], oneWay);

        Vec2 NodeNamed(string name)
        {
            if (!nodes.TryGetValue(name, out var point))
                throw new InputException($"The edge {Notes.Quote(id)} names the node {Notes.Quote(name)}, which is not in the file.");
            return point;
        }
    }

    private void Add(GeoJsonFeature feature)
    {
        if (feature.Flaw is not null || feature.Geometries.Count == 0)
            notes.Add("geometry", $"Feature {feature.Number} is no point, line or polygon, and is left out.");

        var id = feature.Property("id").Text() ?? feature.Property("name").Text() ?? feature.Id ?? $"feature-{feature.Number}";
        var role = feature.Word("role");
        foreach (var geometry in feature.Geometries)
        {
            switch (geometry.Shape)
            {
                case GeoJsonShape.Point:
                    AddPoint(id, role, OnEarth(geometry.Point(), geometry));
                    break;
                case GeoJsonShape.Line when role == "builtlane":
                    // Only for show: lanes are built again for the size of the installation's own robots.
                    break;
                case GeoJsonShape.Line:
                    lines.Add((id, geometry.IsEmpty ? [] : OnEarth(geometry.Line(), geometry), feature));
                    break;
                case GeoJsonShape.Polygon when geometry.IsEmpty:
                    notes.Add("geometry", $"Feature {feature.Number} has a polygon with no outline, which is left out.");
                    break;
                case GeoJsonShape.Polygon:
                    AddPolygon(id, role, Array.ConvertAll(geometry.Rings(), ring => OnEarth(ring, geometry)));
                    break;
            }
        }
    }

    private void AddPoint(string id, string? role, Vec2 point)
    {
        SitePlaceRole? known = role switch
        {
            "station" => SitePlaceRole.Station,
            "charger" => SitePlaceRole.Charger,
            "parking" => SitePlaceRole.Parking,
            _ => null,
        };
        if (known is null)
            pointsWithoutRole.Add(new SitePlace(id, point));
        else
            places.Add(new SitePlace(id, point, known.Value));
    }

    private void AddPolygon(string id, string? role, Vec2[][] rings)
    {
        var outline = rings[0];
        switch (role)
        {
            case "hiddenobstacle":
                hiddenObstacles.Add(new Obstacle(outline));
                break;
            case "supervised":
                zones.Add(new SupervisedZone(id, outline[0] == outline[^1] ? outline[..^1] : outline));
                break;
            case "floor" or "boundary":
                floors.Add(Floor.Polygon(rings));
                break;
            case null:
                areasWithoutRole.Add(Floor.Polygon(rings));
                break;
            default:
                obstacles.Add(Floor.Polygon(rings));
                break;
        }
    }

    private FleetSite Finish()
    {
        var nodes = pointsWithoutRole.DistinctBy(point => point.Id).ToDictionary(point => point.Id, point => point.PositionM);
        var lanes = FleetSite.Merge(lines.SelectMany(line => LanesOf(line.Id, line.Corners, line.Feature, nodes)));
        var floor = FloorAround(lanes);

        // Without lanes there is no route graph for a point to be a node of.
        var hasLanes = lanes.Count > 0;
        return new FleetSite("geoJsonSite")
        {
            Floor = floor,
            Lanes = lanes,
            Places = hasLanes ? places : [.. places, .. pointsWithoutRole],
            Junctions = hasLanes ? pointsWithoutRole : [],
            HiddenObstacles = hiddenObstacles,
            Zones = zones,
            Warnings = notes.ToList(),
        };
    }

    /// <summary>Null where the file has no polygon at all.</summary>
    private Floor? FloorAround(List<Lane> lanes)
    {
        var laneEnds = lanes.SelectMany(lane => new[] { lane.FromM, lane.ToM });
        var marks = new Envelope();
        foreach (var point in laneEnds.Concat(places.Concat(pointsWithoutRole).Select(place => place.PositionM)))
            marks.ExpandToInclude(point.X, point.Y);

        var extent = marks.Copy();
        foreach (var area in floors.Concat(obstacles).Concat(areasWithoutRole))
            extent.ExpandToInclude(area.EnvelopeInternal);
        if (extent.Diameter < SmallestSiteM)
        {
            throw new InputException(
                "The site is empty, or under half a metre across. Coordinates must be metres on a plane, not degrees.");
        }

        // A polygon without a role is the floor if it lies around all else, and otherwise an obstacle.
        var largest = areasWithoutRole.MaxBy(area => area.Area);
        if (floors.Count == 0 && largest is not null && LiesAroundAll(largest.EnvelopeInternal, marks))
        {
            areasWithoutRole.Remove(largest);
            floors.Add(largest);
        }
        obstacles.AddRange(areasWithoutRole);

        if (floors.Count == 0 && obstacles.Count > 0)
        {
            extent.ExpandBy(SurroundM);
            floors.Add(GeometryFactory.Floating.ToGeometry(extent));
            notes.Add($"No polygon is the floor, so it is taken to reach {SurroundM} m beyond what is drawn.");
        }
        return floors.Count > 0 ? Floor.Between(floors, obstacles) : null;
    }

    private bool LiesAroundAll(Envelope outer, Envelope marks) =>
        (marks.IsNull || outer.Covers(marks)) && areasWithoutRole.Concat(obstacles).All(area => outer.Covers(area.EnvelopeInternal));
}
