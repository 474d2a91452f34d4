using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>The VDMA's Layout Interchange Format, read leniently. A site is one level, and every robot may use every edge.</summary>
internal sealed class LifFile(JsonElement json)
{
    private readonly Notes notes = new();
    private readonly Dictionary<string, Vec2> nodes = [];
    private readonly HashSet<string> chargerIds = [];
    private readonly List<Lane> lanes = [];

    /// <param name="mapId">The level to read; by default, the first.</param>
    public static FleetSite Read(JsonElement json, string? mapId) => new LifFile(json).Read(mapId);

    private static IEnumerable<JsonElement> VehicleTypesOf(JsonElement edge) => edge.At("vehicleTypeEdgeProperties").Items();

    private FleetSite Read(string? mapId)
    {
        var level = ChooseLevel(mapId);
        foreach (var node in All("nodes").Where(node => (node.At("mapId").Text() ?? level) == level))
            AddNode(node);
        foreach (var edge in All("edges"))
            AddEdge(edge);
        if (All("edges").SelectMany(VehicleTypesOf).DistinctBy(type => type.At("vehicleTypeId").Text()).Count() > 1)
            notes.Add("The file has several vehicle types, but every robot may use every edge.");

        var stations = All("stations").Select(StationOf).OfType<SitePlace>();
        var chargers = chargerIds.Select(id => new SitePlace(id, nodes[id], SitePlaceRole.Charger));
        return new FleetSite("lif")
        {
            Lanes = FleetSite.Merge(lanes),
            Places = [.. stations, .. chargers],
            Junctions = [.. nodes.Select(node => new SitePlace(node.Key, node.Value))],
            MapId = level,
            Warnings = notes.ToList(),
        };
    }

    /// <summary>The items of a list, from all the file's layouts.</summary>
    private IEnumerable<JsonElement> All(string key) => json.At("layouts").Items().SelectMany(layout => layout.At(key).Items());

    private string? ChooseLevel(string? mapId)
    {
        var levels = All("nodes").Select(node => node.At("mapId").Text()).OfType<string>().Distinct().ToList();
        if (levels.Count == 0)
            return null;

        var level = mapId is null ? levels[0] : Spelling.Pick("mapId", mapId, levels, name => name);
        if (levels.Count > 1)
            notes.Add($"The file has {levels.Count} maps, and only {Notes.Quote(level)} is read. settings.mapId chooses another.");
        return level;
    }

    private void AddNode(JsonElement node)
    {
        var id = node.At("nodeId").Text() ?? throw new InputException("A node has no nodeId.");
        var position = node.At("nodePosition");
        nodes[id] = SiteReader.Point(position.At("x").Number(), position.At("y").Number(), $"The nodePosition of {Notes.Quote(id)}");

        var actions = node.At("vehicleTypeNodeProperties").Items().SelectMany(type => type.At("actions").Items());
        if (actions.Any(action => action.At("actionType").Text() == "startCharging"))
            chargerIds.Add(id);
    }

    private void AddEdge(JsonElement edge)
    {
        var id = edge.At("edgeId").Text() ?? $"edge-{lanes.Count + 1}";
        var startId = edge.At("startNodeId").Text() ?? "";
        var endId = edge.At("endNodeId").Text() ?? "";
        if (nodes.TryGetValue(startId, out var from) && nodes.TryGetValue(endId, out var to))
            lanes.Add(new Lane(id, from, to, OneWay: true));
        else
            notes.Add("edge", $"The edge {Notes.Quote(id)} has an end that is not on this map, and is left out.");

        if (VehicleTypesOf(edge).Any(type => type.At("trajectory").ValueKind == JsonValueKind.Object))
            notes.Add("trajectory", $"The edge {Notes.Quote(id)} is curved, and is taken as straight.");
        if (VehicleTypesOf(edge).Any(type => type.At("loadRestriction").ValueKind == JsonValueKind.Object))
            notes.Add("restriction", $"The load restriction of the edge {Notes.Quote(id)} is not kept to.");
    }

    /// <summary>A station is at the first of its nodes on this level. Null if it has none, or is a charger.</summary>
    private SitePlace? StationOf(JsonElement station)
    {
        var id = station.At("stationId").Text();
        var nodeId = station.At("interactionNodeIds").Items().Select(one => one.Text() ?? "").FirstOrDefault(nodes.ContainsKey);
        return id is null || nodeId is null || chargerIds.Contains(nodeId) ? null : new SitePlace(id, nodes[nodeId]);
    }
}
