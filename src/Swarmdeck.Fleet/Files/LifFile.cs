using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>The VDMA's Layout Interchange Format, read leniently. A site is one level, and every robot may use every edge.</summary>
internal static class LifFile
{
    public static FleetSite Read(JsonElement json, string? mapId)
    {
        var notes = new Notes();
        var levels = All("nodes").Select(node => node.At("mapId").Text()).OfType<string>().Distinct().ToList();
        var level = mapId is null || levels.Count == 0 ? levels.FirstOrDefault() : Spelling.Pick("mapId", mapId, levels, name => name);
        if (levels.Count > 1)
            notes.Add($"The file has {levels.Count} maps, and only {Notes.Quote(level)} is read. settings.mapId chooses another.");

        var nodes = new Dictionary<string, Vec2>();
        var chargers = new HashSet<string>();
        foreach (var node in All("nodes").Where(node => (node.At("mapId").Text() ?? level) == level))
        {
            var id = node.At("nodeId").Text() ?? throw new InputException("A node has no nodeId.");
            var position = node.At("nodePosition");
            nodes[id] = SiteReader.Point(position.At("x").Number(), position.At("y").Number(), $"The nodePosition of {Notes.Quote(id)}");
            var actions = node.At("vehicleTypeNodeProperties").Items().SelectMany(type => type.At("actions").Items());
            if (actions.Any(action => action.At("actionType").Text() == "startCharging"))
                chargers.Add(id);
        }

        var lanes = new List<Lane>();
        foreach (var edge in All("edges"))
        {
            var id = edge.At("edgeId").Text() ?? $"edge-{lanes.Count + 1}";
            var types = edge.At("vehicleTypeEdgeProperties").Items();
            if (nodes.TryGetValue(edge.At("startNodeId").Text() ?? "", out var from) && nodes.TryGetValue(edge.At("endNodeId").Text() ?? "", out var to))
                lanes.Add(new Lane(id, from, to, OneWay: true));
            else
                notes.Add("edge", $"The edge {Notes.Quote(id)} has an end that is not on this map, and is left out.");
            if (types.Any(type => type.At("trajectory").ValueKind == JsonValueKind.Object))
                notes.Add("trajectory", $"The edge {Notes.Quote(id)} is curved, and is taken as straight.");
            if (types.Any(type => type.At("loadRestriction").ValueKind == JsonValueKind.Object))
                notes.Add("restriction", $"The load restriction of the edge {Notes.Quote(id)} is not kept to.");
        }

        if (All("edges").SelectMany(edge => edge.At("vehicleTypeEdgeProperties").Items())
            .DistinctBy(type => type.At("vehicleTypeId").Text()).Count() > 1)
        {
            notes.Add("The file has several vehicle types, but every robot may use every edge.");
        }

        var stations = All("stations")
            .Select(station => (Id: station.At("stationId").Text(),
            Node: station.At("interactionNodeIds").Items().Select(id => id.Text() ?? "").FirstOrDefault(nodes.ContainsKey)))
            .Where(station => station is (not null, { } node) && !chargers.Contains(node));
        return new FleetSite("lif")
        {
            Lanes = FleetSite.Merge(lanes),
            Places = [.. stations.Select(one => new SitePlace(one.Id!, nodes[one.Node!])),
                .. chargers.Select(id => new SitePlace(id, nodes[id], SitePlaceRole.Charger))],
            Junctions = [.. nodes.Select(node => new SitePlace(node.Key, node.Value))],
            MapId = level,
            Warnings = notes.ToList(),
        };

        IEnumerable<JsonElement> All(string key) => json.At("layouts").Items().SelectMany(layout => layout.At(key).Items());
    }
}
