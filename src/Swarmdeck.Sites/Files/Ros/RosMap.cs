using NetTopologySuite.Geometries;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// A ROS map_server map. As in Nav2, the image NAME.pgm may have a mask NAME_keepout.yaml and a route graph NAME_graph.geojson;
/// the keys <c>keepout</c> and <c>graph</c> name others, or <c>none</c>. Files that are handed over with the map need not have those names.
/// </summary>
public sealed class RosMap(SiteFiles files, FleetSettings settings)
{
    private static readonly string[] KnownKeys =
        ["image", "mode", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "keepout", "graph"];

    private readonly SiteNotes notes = new();
    private readonly List<string> newlyRead = [];

    public static FleetSite Read(string yaml, SiteFiles files, FleetSettings settings) => new RosMap(files, settings).Read(yaml);

    /// <summary>The site as releases read it that knew no modes and took the savers' grey as free, with a warning that says so.</summary>
    public static FleetSite FallBack(FleetSite formerly, InputException why)
    {
        var message = $"Read as it is meant, the map cannot be used. {why.Message} "
            + "So it is read by its thresholds alone, and robots may be sent over unmapped space.";
        return formerly with { Findings = [new(SiteFindingCode.ReadDifferently, message), .. formerly.Findings], Excused = why };
    }

    private static bool IsMask(string name, byte[] content) =>
        Path.GetExtension(name).ToLowerInvariant() is ".yaml" or ".yml"
        && name.Replace("_", "").Replace("-", "").Contains("keepout", StringComparison.OrdinalIgnoreCase);

    private static bool IsGraph(string name, byte[] content) => Path.GetExtension(name).ToLowerInvariant() is ".geojson" or ".json";

    private static InputException Missing(string name) => new(
        $"The map needs {Notes.Quote(name)}. Hand it over with the map: in the same drop, in settings.files, or beside it for inspect.");

    /// <summary>Unknown cells are not free.</summary>
    private static FleetSite SiteOf(FleetSite graph, Layer map, Layer? mask, Func<Layer, Occupancy[]> meaningOf)
    {
        var grid = new OccupancyGrid(map.Yaml, map.Image, meaningOf(map));
        var keepOut = mask is null ? null : new OccupancyGrid(mask.Yaml, mask.Image, meaningOf(mask));
        Geometry[] forbidden = keepOut?.Has(Occupancy.Occupied) == true ? [keepOut.AreaOf(Occupancy.Occupied)] : [];
        var area = Floor.Without([grid.AreaOf(Occupancy.Free)], forbidden);
        return graph with { Floor = new Floor(area) { IsUnmapped = point => grid.At(point) == Occupancy.Unknown } };
    }

    private FleetSite Read(string text)
    {
        var yaml = Parse(text, "map");
        var stem = Path.GetFileNameWithoutExtension(SiteFiles.NameIn(yaml.RequiredText("image")));

        // The mask takes its image first, so that an image which is left over can only be the map's.
        var mask = Companion(yaml, "keepout", $"{stem}_keepout.yaml", IsMask) is { } maskText
            ? LayerOf(Parse(maskText, "keep-out mask"), mayBeRenamed: false)
            : null;
        var map = LayerOf(yaml, mayBeRenamed: true);
        var graph = ReadGraph(Companion(yaml, "graph", $"{stem}_graph.geojson", IsGraph));
        if (files.Take($"{stem}_speed.yaml") is not null)
            notes.NotKept("a speed mask", $"{stem}_speed.yaml", planeM: null);
        foreach (var key in yaml.Keys.Except(KnownKeys))
            notes.List("These keys of the map are not used", key);

        graph = graph with { Format = "rosMap", Findings = [.. notes.ToList(), .. graph.Findings] };
        if (!map.IsReadDifferently && mask?.IsReadDifferently != true)
            return SiteOf(graph, map, mask, layer => layer.AsMeant) with { NewlyRead = [.. newlyRead, .. graph.NewlyRead] };

        try
        {
            return SiteOf(graph, map, mask, layer => layer.AsMeant) with
            {
                NewlyRead = ["the map's mode and its unknown grey", .. newlyRead, .. graph.NewlyRead],
                ReadAsFormerly = AsFormerly,
            };
        }
        catch (InputException error)
        {
            return FallBack(AsFormerly(), error);
        }

        FleetSite AsFormerly() => SiteOf(graph, map, mask, layer => layer.ByThresholds);
    }

    private FleetSite ReadGraph(string? json)
    {
        if (json is null)
            return new FleetSite("");

        var graph = GeoJsonSite.Read(StrictJson.Parse(json, "The route graph"), "graph", settings);
        if (graph.Levels.Count > 1)
            throw new InputException("The route graph has several levels, but a ROS map has one.");
        if (graph.Floor is not null)
            notes.Note("The floor is the map's, so the route graph's own floor, walls and obstacles are not used.");
        return graph;
    }

    private MapYaml Parse(string text, string name)
    {
        var yaml = new MapYaml(text, name);
        if (yaml.Flaw is not null)
            notes.Note($"{yaml.Flaw} It is read line by line.");
        return yaml;
    }

    private Layer LayerOf(MapYaml yaml, bool mayBeRenamed)
    {
        var name = yaml.RequiredText("image");
        var content = files.Take(name);
        if (content is null && mayBeRenamed && files.OnlySpare((_, spare) => MapImage.Begins(spare)) is { } other)
        {
            notes.Note($"There is no {Notes.Quote(name)}, so the image is {Notes.Quote(other)}.");
            content = files.Take(other);
        }

        var image = MapImage.Read(content ?? throw Missing(name), name);
        var shades = new MapShades(yaml);
        return new Layer(yaml, image, shades.AsMeant(image, notes), shades.ByThresholds());
    }

    /// <summary>The text of a file that goes with the map. One that a key names must be there; the usual one need not.</summary>
    private string? Companion(MapYaml map, string key, string usualName, Func<string, byte[], bool> isOfSort)
    {
        var named = map.Text(key);
        if (named == "none")
            return null;

        var name = named ?? usualName;
        var content = files.Take(name);
        if (content is null && named is not null)
            throw Missing(named);
        if (content is null && files.OnlySpare(isOfSort) is { } other)
        {
            name = other;
            content = files.Take(other);
            newlyRead.Add($"the file {Notes.Quote(other)}");
        }
        if (content is null)
            return null;

        notes.Note($"The {key} is {Notes.Quote(name)}.");
        return SiteFiles.TextOf(content);
    }

    /// <summary>An image with its YAML, and the meaning of each shade in the two ways of reading it.</summary>
    private sealed record Layer(MapYaml Yaml, MapImage Image, Occupancy[] AsMeant, Occupancy[] ByThresholds)
    {
        public bool IsReadDifferently => !AsMeant.SequenceEqual(ByThresholds);
    }
}
