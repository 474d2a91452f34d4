using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// GeoJSON in metres: polygons are floor and obstacles, lines are lanes, walls and doors, and points are places or the nodes of a route
/// graph. The features are first sorted by shape and role; what has no role is then judged by what else the file holds.
/// </summary>
public sealed class GeoJsonSite
{
    public const string UnusedProperties = "These properties are not used";

    /// <summary>Of a wall that is drawn as a line and does not say; an assumption.</summary>
    private const double UsualWallM = 0.1;

    private const double ThickestWallM = 10;

    /// <summary>What names or describes a feature, and what QGIS and Nav2 give every one.</summary>
    private static readonly string[] Labels = ["id", "name", "startid", "endid", "fid", "frame", "overridable", "description"];

    private readonly SiteNotes notes = new();
    private readonly HashSet<string> newlyRead = [];
    private readonly List<Obstacle> hiddenObstacles = [];
    private readonly List<SupervisedZone> zones = [];
    private readonly List<SitePlace> places = [];
    private readonly List<SitePlace> junctions = [];
    private readonly Dictionary<string, Vec2> nodes = [];
    private readonly Dictionary<string, IReadOnlyList<NodeTerms>> nodeTerms = [];
    private readonly Dictionary<string, Station> stations = [];
    private readonly GeoJsonFloor floor;
    private readonly GeoJsonLanes lanes;
    private readonly GeoJsonFixtures fixtures;
    private string? mapId;
    private int wallPieces;

    private GeoJsonSite(FleetSettings settings)
    {
        floor = new GeoJsonFloor(notes);
        lanes = new GeoJsonLanes(settings.Robot.SpeedMPerS, notes, newlyRead);
        fixtures = new GeoJsonFixtures(notes);
    }

    /// <param name="name">What messages call the file.</param>
    public static FleetSite Read(JsonElement json, string name, FleetSettings settings)
    {
        var features = GeoJsonFile.Read(json, name).Select(feature => new SiteFeature(feature)).ToList();
        var reader = new GeoJsonSite(settings);
        reader.LayOut(features);
        features.ForEach(reader.Add);
        return reader.Finish(features);
    }

    /// <summary>As a rule that is not kept.</summary>
    public static string BadOrders(InputException error) => $"orders that cannot be read ({error.Message.TrimEnd('.')})";

    private static bool IsSolid(string? role) => role is "wall" or "obstacle" or "keepout" or "barrier" or "fence";

    /// <summary>
    /// The levels that are declared come first, and then the others in the order in which they are named. Where none is declared and only
    /// points name several, they are more likely shelves than storeys.
    /// </summary>
    private void LayOut(List<SiteFeature> features)
    {
        var declared = features.Where(feature => feature.Role == "level").Select(feature =>
            new Level(feature.Id, feature.Properties["elevationM"].Number() ?? 0) { MapId = feature.Properties.Text("mapId") });
        var named = features.Select(feature => feature.Level).OfType<string>().Select(id => new Level(id));
        var levels = declared.Concat(named).DistinctBy(level => level.Id).ToList();
        var drawnOn = features.Where(feature => feature.Source.Geometries.Any(geometry => geometry.Shape != GeoJsonShape.Point));
        var areStoreys = levels.Count <= Levels.Most && (levels.Count == 1 || drawnOn.Any(feature => feature.Level is not null));
        if (!declared.Any() && !areStoreys)
            return;

        var geometries = features.SelectMany(feature => feature.Source.Geometries);
        notes.Levels = Levels.Around(levels, geometries.SelectMany(SiteFeature.PointsOf).SelectMany(points => points));
        if (levels.Count == 1)
            return;

        newlyRead.Add("levels");
        foreach (var feature in features.Where(feature => feature is { Level: null, Source.Geometries.Count: > 0 }))
            notes.List($"These features name no level, and are on {Notes.Quote(levels[0].Id)}", feature.Id);
    }

    private void Add(SiteFeature feature)
    {
        var source = feature.Source;
        var parts = source.Geometries.Select(geometry => (geometry.Shape, Points: feature.PointsOf(geometry, notes.Levels)));
        switch (feature.Role)
        {
            // Built lanes are only for show: they are built again for the size of the installation's own robots.
            case "level" or "builtlane":
                return;
            case "site" when source.Geometries.Count == 0:
                mapId = feature.Properties.Text("mapId");
                return;
            case "block" when source.Geometries.All(geometry => geometry.Shape == GeoJsonShape.Point):
                fixtures.AddBlock(feature, [.. parts.Select(part => part.Points[0][0])]);
                return;
        }

        if (source.Flaw is not null || source.Geometries.Count == 0)
            notes.Note($"Feature {source.Number} is no point, line or polygon, and is left out.");
        foreach (var (shape, points) in parts)
        {
            if (shape == GeoJsonShape.Point)
                AddPoint(feature, points[0][0]);
            else if (shape == GeoJsonShape.Line)
                AddLine(feature, points.FirstOrDefault() ?? []);
            else if (points.Length > 0)
                AddPolygon(feature, points);
            else
                notes.Note($"Feature {source.Number} has a polygon with no outline, which is left out.");
        }
    }

    private void AddPoint(SiteFeature feature, Vec2 pointM)
    {
        if (feature.Role == "lift")
        {
            fixtures.AddCabin(feature, pointM);
            return;
        }

        var properties = feature.Properties;
        SitePlaceRole? role = feature.Role switch
        {
            "station" => SitePlaceRole.Station,
            "charger" or "charging" or "chargingstation" => SitePlaceRole.Charger,
            "parking" => SitePlaceRole.Parking,
            _ => null,
        };
        (role is null ? junctions : places).Add(new SitePlace(feature.Id, pointM, role ?? SitePlaceRole.Station));
        if (role is null)
            nodes.TryAdd(feature.Id, pointM);
        if (role is null && feature.Role is not (null or "junction" or "node"))
            notes.List("Points with these roles are taken to have none", properties.Text("role")!);

        if (properties.Record<NodeTerms[]>("orders", error => notes.NotKept(BadOrders(error), feature.Id, pointM)) is { } terms)
            nodeTerms[feature.Id] = terms;
        var station = new Station(feature.Id, properties.Text("nodeId"), properties["heightM"].Number());
        if (station is not { NodeId: null, HeightM: null })
            stations[feature.Id] = station;
        foreach (var key in FeatureProperties.In(properties["metadata"]).Unused)
            notes.List(UnusedProperties, $"metadata.{key}");
        if (properties.Has("operations"))
            notes.NotKept("the operations of edges and nodes", feature.Id, pointM);
    }

    private void AddLine(SiteFeature feature, Vec2[] corners)
    {
        switch (feature.Role)
        {
            case "door" when corners.Length > 0:
                fixtures.AddDoor(feature, corners);
                newlyRead.Add("doors");
                break;
            case var role when IsSolid(role) && corners.Length > 0:
                var thicknessM = feature.Properties["thicknessM"].Number() is > 0 and <= ThickestWallM and { } given ? given : UsualWallM;
                wallPieces += corners.Length - 1;
                SiteLimits.RequireWalls(wallPieces);
                floor.Obstacles.Add(Floor.Strip(corners, thicknessM));
                newlyRead.Add("walls that are drawn as lines");
                break;
            case "floor" or "boundary" or "supervised" or "hiddenobstacle" when corners.Length > 3 && corners[0] == corners[^1]:
                AddPolygon(feature, [corners]);
                newlyRead.Add("areas that are drawn as closed lines");
                break;
            case null or "lane" or "edge":
                lanes.Add(feature, corners);
                break;
            default:
                notes.List("Lines with these roles are taken to be lanes", feature.Properties.Text("role")!);
                lanes.Add(feature, corners);
                break;
        }
    }

    private void AddPolygon(SiteFeature feature, Vec2[][] rings)
    {
        var outline = rings[0];
        switch (feature.Role)
        {
            case "hiddenobstacle":
                hiddenObstacles.Add(new Obstacle(outline));
                break;
            case "supervised":
                zones.Add(new SupervisedZone(feature.Id, outline[0] == outline[^1] ? outline[..^1] : outline));
                break;
            case "floor" or "boundary":
                floor.Floors.Add(Floor.Polygon(rings));
                break;
            case null:
                floor.AreasWithoutRole.Add(Floor.Polygon(rings));
                break;
            default:
                if (!IsSolid(feature.Role))
                    notes.List("Polygons with these roles are taken to be obstacles", feature.Properties.Text("role")!);
                floor.Obstacles.Add(Floor.Polygon(rings));
                break;
        }
    }

    private FleetSite Finish(List<SiteFeature> features)
    {
        // An edge may also name a node that has been given a role.
        places.ForEach(place => nodes.TryAdd(place.Id, place.PositionM));
        var drawn = lanes.Finish(nodes);
        var marksM = drawn.SelectMany(lane => new[] { lane.FromM, lane.ToM }).Concat(places.Concat(junctions).Select(one => one.PositionM));
        var site = new FleetSite("geoJsonSite")
        {
            Levels = notes.Levels,
            Floor = floor.Finish(marksM),
            Lanes = drawn,

            // Without lanes there is no route graph for a point to be a node of.
            Places = drawn.Count > 0 ? places : [.. places, .. junctions],
            Junctions = drawn.Count > 0 ? junctions : [],
            HiddenObstacles = hiddenObstacles,
            Zones = zones,
            Doors = fixtures.Doors,
            Lifts = fixtures.Lifts(),
            Blocks = fixtures.BlocksAmong(drawn),
            NodeTerms = nodeTerms,
            Stations = stations,
            MapId = mapId,
            NewlyRead = newlyRead,
        };

        var unused = features.Where(feature => feature.Role != "builtlane").SelectMany(feature => feature.Properties.Unused);
        string[] known = notes.Levels.Count > 0 ? ["level", .. Labels] : Labels;
        foreach (var key in unused.Except(known, StringComparer.OrdinalIgnoreCase))
            notes.List(UnusedProperties, key);
        return site with { Findings = notes.ToList() };
    }
}
