using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>
/// A ROS map_server map. As in Nav2, the image NAME.pgm may have a mask NAME_keepout.yaml and a route graph NAME_graph.geojson;
/// the keys <c>keepout</c> and <c>graph</c> name others, or <c>none</c>.
/// </summary>
internal sealed class RosMap(FileSource files)
{
    /// <summary>Finer pixels are merged, and a merged cell is free only if all of it is.</summary>
    private const double FinestCellM = 0.08;

    // The thresholds that ROS's map_saver writes.
    private const double UsualFreeBelow = 0.196;
    private const double UsualOccupiedAbove = 0.65;

    private readonly List<string> warnings = [];

    public static FleetSite Read(string yaml, FileSource files) => new RosMap(files).Read(yaml);

    private FleetSite Read(string yaml)
    {
        var map = Parse(yaml, "map");
        var free = FreeArea(map);
        var stem = Path.GetFileNameWithoutExtension(map.RequiredText("image"));

        var maskYaml = Companion(map, "keepout", $"{stem}_keepout.yaml");
        var forbidden = maskYaml is null ? null : ForbiddenArea(Parse(maskYaml, "keep-out mask"));

        var graphJson = Companion(map, "graph", $"{stem}_graph.geojson");
        var graph = graphJson is null ? new FleetSite("") : GeoJsonSite.Read(StrictJson.Parse(graphJson, "The route graph"), "graph");
        return graph with
        {
            Format = "rosMap",
            Floor = Floor.Between([free], forbidden is null ? [] : [forbidden]),
            Warnings = [.. warnings, .. graph.Warnings],
        };
    }

    /// <summary>The cells' own area, turned and moved to where the map's origin puts it.</summary>
    private static Geometry Placed(CellMap cells, double cellM, MapYaml yaml)
    {
        var origin = yaml.Numbers("origin", count: 3);
        var corner = SiteReader.Point(origin[0], origin[1], "origin");
        return AffineTransformation.RotationInstance(origin[2]).Translate(corner.X, corner.Y).Transform(Floor.OfCells(cells, cellM));
    }

    private MapYaml Parse(string text, string name)
    {
        var yaml = new MapYaml(text, name);
        if (yaml.Flaw is not null)
            warnings.Add($"{yaml.Flaw} It is read line by line.");
        return yaml;
    }

    /// <summary>The text of a file that goes with the map. One that a key names must be there; the usual one need not.</summary>
    private string? Companion(MapYaml map, string key, string usualName)
    {
        var named = map.Text(key);
        if (named == "none")
            return null;
        if ((named is null ? files(usualName) : Needed(named)) is not { } content)
            return null;

        warnings.Add($"The {key} is {Notes.Quote(named ?? usualName)}.");
        using var reader = new StreamReader(new MemoryStream(content), detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    private byte[] Needed(string name) => files(Path.GetFileName(name)) ?? throw new InputException(
        $"The map needs {Notes.Quote(name)}. Put it beside the map for inspect, whose output is itself a layout, "
        + "or give it in settings.files.");

    /// <summary>Unknown pixels are not free either.</summary>
    private Geometry FreeArea(MapYaml map)
    {
        var freeBelow = map.Number("free_thresh", UsualFreeBelow);
        var (blocked, cellM) = MarkCells(map, darkness => darkness >= freeBelow);
        return Placed(blocked with { Free = Array.ConvertAll(blocked.Free, marked => !marked) }, cellM, map);
    }

    /// <summary>Null for a mask that forbids nothing.</summary>
    private Geometry? ForbiddenArea(MapYaml mask)
    {
        var occupiedAbove = mask.Number("occupied_thresh", UsualOccupiedAbove);
        var (forbidden, cellM) = MarkCells(mask, darkness => darkness > occupiedAbove);
        return forbidden.Free.Contains(true) ? Placed(forbidden, cellM, mask) : null;
    }

    /// <summary>A grid over the image, in which a cell is true if any of its pixels is marked.</summary>
    private (CellMap Cells, double CellM) MarkCells(MapYaml yaml, Func<double, bool> marks)
    {
        var resolutionM = Require.InRange(yaml.Number("resolution"), 0.001, 100, "resolution");
        var negate = yaml.Text("negate") is "1" or "true" or "True";
        var shadeIsMarked = new bool[byte.MaxValue + 1];
        for (var shade = 0; shade <= byte.MaxValue; shade++)
            shadeIsMarked[shade] = marks(negate ? shade / 255.0 : 1 - shade / 255.0);

        var image = Pgm.Read(Needed(yaml.RequiredText("image")));
        var pixelsPerCell = (int)Math.Ceiling(FinestCellM / resolutionM);
        var width = (image.Width + pixelsPerCell - 1) / pixelsPerCell;
        var height = (image.Height + pixelsPerCell - 1) / pixelsPerCell;
        var cells = new bool[width * height];
        for (var y = 0; y < image.Height; y++)
        {
            // The origin is the bottom left corner, so a row of cells that is not full must be the top one.
            var row = height - 1 - (image.Height - 1 - y) / pixelsPerCell;
            for (var x = 0; x < image.Width; x++)
                cells[row * width + x / pixelsPerCell] |= shadeIsMarked[image.Shades[y * image.Width + x]];
        }
        return (new CellMap(width, height, cells), pixelsPerCell * resolutionM);
    }
}
