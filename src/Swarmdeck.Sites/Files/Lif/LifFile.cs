using System.Text.Json;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>The VDMA's Layout Interchange Format, read leniently. Each map is a level, and edges between maps are lifts.</summary>
internal sealed partial class LifFile(JsonElement json)
{
    /// <summary>As a mapId, takes every map.</summary>
    public const string AllMaps = "*";

    /// <summary>A trajectory that ends further than this from its nodes is in some other frame.</summary>
    private const double CurveEndM = 0.25;

    private static readonly string[] StationLabels = ["stationType", "stationName", "stationDescription"];

    private readonly SiteNotes notes = new();
    private readonly HashSet<string> newlyRead = [];
    private readonly OrderedDictionary<string, Vec2> nodes = [];
    private readonly Dictionary<string, IReadOnlyList<NodeTerms>> nodeTerms = [];
    private readonly Dictionary<string, Station> stations = [];
    private readonly List<Lane> lanes = [];
    private readonly List<(string Id, HashSet<Vec2> CabinsM)> shafts = [];

    /// <param name="mapId">The map to read, or <see cref="AllMaps"/>; by default, the first.</param>
    public static FleetSite Read(JsonElement json, string? mapId) => new LifFile(json).Read(mapId);

    private static IEnumerable<JsonElement> VehicleTypesOf(JsonElement edge) => edge.At("vehicleTypeEdgeProperties").Items();

    private static string IdOf(JsonElement node) => node.At("nodeId").Text() ?? throw new InputException("A node has no nodeId.");

    private static Vec2 PositionOf(JsonElement node)
    {
        var position = node.At("nodePosition");
        return SiteReader.Point(position.At("x").Number(), position.At("y").Number(), $"The nodePosition of {Notes.Quote(IdOf(node))}");
    }

    [GeneratedRegex(@"^\W*(battery\W*)?(re)?charg(e|er|ing)([\W_]|station|$)", RegexOptions.IgnoreCase)]
    private static partial Regex ChargerLabel();

    private FleetSite Read(string? mapId)
    {
        var maps = ChooseMaps(mapId);
        var chosen = All("nodes").Where(node => node.At("mapId").Text() is not { } map || maps.Contains(map)).ToList();
        if (maps.Count > 1)
            notes.Levels = Levels.Around(maps.Select(map => new Level(map)), chosen.Select(PositionOf));
        chosen.ForEach(AddNode);

        var hasSeveralTypes = All("edges").SelectMany(VehicleTypesOf).DistinctBy(type => type.At("vehicleTypeId").Text()).Count() > 1;
        if (hasSeveralTypes)
            notes.Note("The file has several vehicle types. A robot keeps to the edges of its type; one with no type may use all.");
        foreach (var edge in All("edges"))
            AddEdge(edge, hasSeveralTypes);

        var places = ReadPlaces();
        return new FleetSite("lif")
        {
            Levels = notes.Levels,
            Lanes = FleetSite.Merge(lanes),
            Places = places,
            Junctions = [.. nodes.Select(node => new SitePlace(node.Key, node.Value)), .. ChargingStations(places)],
            Lifts = [.. shafts.Select(shaft => LiftOf(shaft.Id, shaft.CabinsM))],
            NodeTerms = nodeTerms,
            Stations = stations,
            MapId = maps is [var only] ? only : null,
            Findings = notes.ToList(),
            NewlyRead = newlyRead,
        };
    }

    /// <summary>The items of a list, from all the file's layouts.</summary>
    private IEnumerable<JsonElement> All(string key) => json.At("layouts").Items().SelectMany(layout => layout.At(key).Items());

    private List<string> ChooseMaps(string? mapId)
    {
        var maps = All("nodes").Select(node => node.At("mapId").Text()).OfType<string>().Distinct().ToList();
        if (maps.Count > Levels.Most && mapId == AllMaps)
            throw new InputTooLargeException($"The file has more than the limit of {Levels.Most} maps.");
        if (maps.Count == 0 || mapId == AllMaps)
            return maps;

        var map = mapId is null ? maps[0] : Spelling.Pick("mapId", mapId, maps, name => name);
        if (maps.Count > 1)
            notes.Note($"The file has {maps.Count} maps, and only {Notes.Quote(map)} is read. settings.mapId chooses another, or * all.");
        return [map];
    }

    private void AddNode(JsonElement node)
    {
        var id = IdOf(node);
        nodes[id] = notes.Levels.ToPlane(PositionOf(node), notes.Levels.Count > 0 ? node.At("mapId").Text() : null);

        NoteBadNumbers(node.At("vehicleTypeNodeProperties").Items(), id, nodes[id]);
        var terms = node.At("vehicleTypeNodeProperties").Items().Select(LifTerms.OfNode).ToList();
        if (terms.Exists(one => one.ThetaRad is not null || one.Actions.Count > 0))
            nodeTerms[id] = terms;
        if (terms.Exists(one => one.ThetaRad is not null || one.Actions.Any(action => action.IsRequired)))
            newlyRead.Add("headings and actions");
    }

    private void AddEdge(JsonElement edge, bool hasSeveralTypes)
    {
        Checkpoint.Pass();
        var id = edge.At("edgeId").Text() ?? $"edge-{lanes.Count + 1}";
        var startId = edge.At("startNodeId").Text() ?? "";
        var endId = edge.At("endNodeId").Text() ?? "";
        if (!nodes.TryGetValue(startId, out var fromM) || !nodes.TryGetValue(endId, out var toM))
        {
            notes.List("These edges have an end that is not on this map, and are left out", id);
            return;
        }
        if (notes.Levels.At(fromM) != notes.Levels.At(toM))
        {
            AddToShaft(id, fromM, toM);
            return;
        }

        var lane = new Lane(id, fromM, toM, OneWay: true);
        var terms = VehicleTypesOf(edge).Select(LifTerms.OfEdge).ToList();
        var corners = CurveOf(lane, terms);
        var types = terms.Select(one => one.VehicleType).OfType<string>().ToList();
        var trajectory = corners is null ? null : terms.Find(one => one.Trajectory is not null)!.Trajectory;
        var rules = new LaneRules
        {
            SpeedLimitMPerS = SpeedLimitOf(edge, id),
            RobotTypes = hasSeveralTypes && types.Count > 0 ? types : null,
            EdgeId = id,
            Orders = new EdgeOrders(startId, endId) { Terms = terms.ConvertAll(one => one with { Trajectory = trajectory }) },
        };
        lanes.AddRange((lane with { Rules = rules }).Through(corners ?? [fromM, toM]));
        SiteLimits.RequireLanes(lanes.Count);

        NoteBadNumbers(VehicleTypesOf(edge), id, lane.MiddleM);
        foreach (var rule in VehicleTypesOf(edge).SelectMany(LifTerms.RulesNotKept))
            notes.NotKept(rule, id, lane.MiddleM);
        if (terms.Exists(one => one.OrientationRad is not null || one.Actions.Any(action => action.IsRequired)))
            newlyRead.Add("headings and actions");
    }

    private void NoteBadNumbers(IEnumerable<JsonElement> owners, string id, Vec2 atM)
    {
        foreach (var key in owners.SelectMany(LifTerms.BadNumbersIn))
            notes.NotKept($"a {key} that is no number", id, atM);
    }

    private double? SpeedLimitOf(JsonElement edge, string id)
    {
        var speeds = VehicleTypesOf(edge).Select(type => type.At("maxSpeed").Number()).Where(speed => speed > 0).Distinct().ToList();
        if (speeds.Count > 1)
            notes.List("These edges have a speed for each vehicle type, and the lowest holds for all", id);
        if (speeds.Count > 0)
            newlyRead.Add("speed limits");
        return speeds.Min();
    }

    /// <summary>The corners of the first type's trajectory; null if the edge has none that can be used.</summary>
    private Vec2[]? CurveOf(Lane lane, List<EdgeTerms> terms)
    {
        var curves = terms.Select(one => one.Trajectory).OfType<Nurbs>().ToList();
        if (curves is not [var curve, ..])
            return null;
        if (curves.Count < terms.Count || curves.Exists(other => !other.ControlPoints.SequenceEqual(curve.ControlPoints)))
            notes.List("These edges have a course for each vehicle type, and the first curve holds for all", lane.Id);

        var offsetM = notes.Levels.At(lane.FromM)?.OffsetM ?? default;
        var flaw = curve.FindFlaw();
        var corners = flaw is null ? Array.ConvertAll(curve.Corners(), corner => corner + offsetM) : [];
        if (corners is [var first, .. var bends, var last] && Math.Max(first.DistanceTo(lane.FromM), last.DistanceTo(lane.ToM)) < CurveEndM)
        {
            newlyRead.Add("curves");
            return [lane.FromM, .. bends.Select(Roadmap.Key), lane.ToM];
        }

        var message = $"The curved edge {Notes.Quote(lane.Id)} is taken as straight: {flaw ?? "its trajectory does not join its nodes"}.";
        notes.Add(SiteFindingCode.RuleNotKept, message, lane.MiddleM, lane.Id);
        return null;
    }

    /// <summary>Edges between maps that share a node are one lift, which is named after the first.</summary>
    private void AddToShaft(string edgeId, Vec2 fromM, Vec2 toM)
    {
        var joined = shafts.FindAll(shaft => shaft.CabinsM.Contains(fromM) || shaft.CabinsM.Contains(toM));
        shafts.RemoveAll(joined.Contains);
        shafts.Add((joined.Count > 0 ? joined[0].Id : edgeId, [.. joined.SelectMany(shaft => shaft.CabinsM), fromM, toM]));
        SiteLimits.RequireLifts(shafts.Count);
        notes.List("These edges between maps are taken to be lifts, which go both ways", edgeId);
    }

    private Lift LiftOf(string id, HashSet<Vec2> cabinsM) =>
        new(id, [.. cabinsM.Select(cabinM => new LiftStop(notes.Levels.At(cabinM)!.Id, cabinM)).DistinctBy(stop => stop.Level)]);

    private bool OffersCharging(string nodeId) =>
        nodeTerms.GetValueOrDefault(nodeId)?.Any(terms => terms.Actions.Any(action => action.ActionType == "startCharging")) == true;

    /// <summary>A station is at the first of its nodes. A node that offers charging is a charger under its own id.</summary>
    private List<SitePlace> ReadPlaces()
    {
        var places = new List<SitePlace>();
        foreach (var station in All("stations"))
        {
            var nodeIds = station.At("interactionNodeIds").Items().Select(one => one.Text() ?? "").Where(nodes.ContainsKey).ToList();
            if (station.At("stationId").Text() is not { } id || nodeIds is not [var nodeId, ..])
                continue;
            if (nodeIds.Count > 1)
                notes.List("These stations have several nodes, of which only the first is used", id);

            NoteBadNumbers([station], id, nodes[nodeId]);
            stations[id] = new Station(id, nodeId, station.At("stationHeight").Number());
            if (!OffersCharging(nodeId))
                places.Add(new SitePlace(id, nodes[nodeId], RoleOf(station, id)));
        }

        return [.. places, .. nodes.Keys.Where(OffersCharging).Select(id => new SitePlace(id, nodes[id], SitePlaceRole.Charger))];
    }

    /// <summary>The standard has no key for what a station is, so people say it in words.</summary>
    private SitePlaceRole RoleOf(JsonElement station, string id)
    {
        if (!StationLabels.Any(key => ChargerLabel().IsMatch(station.At(key).Text() ?? "")))
            return SitePlaceRole.Station;

        notes.List("These stations are taken to be chargers, by their type, name or description", id);
        newlyRead.Add("chargers that are named so in words");
        return SitePlaceRole.Charger;
    }

    /// <summary>The stations whose nodes are chargers, so that tasks may use their ids too.</summary>
    private IEnumerable<SitePlace> ChargingStations(List<SitePlace> places) => stations.Keys
        .Except(places.Select(place => place.Id))
        .Except(nodes.Keys)
        .Select(id => new SitePlace(id, nodes[stations[id].NodeId!]));
}
