using System.Globalization;
using System.Text;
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
internal static class RosMap
{
    /// <summary>Finer pixels are merged, and a merged cell is free only if all of it is.</summary>
    private const double FinestCellM = 0.08;

    public static FleetSite Read(string yaml, FileSource files)
    {
        var keys = Keys(yaml);
        var notes = new List<string>();
        var free = Trace(keys, files, mask: false);
        var name = Path.GetFileNameWithoutExtension(keys["image"]);
        var mask = Companion("keepout", $"{name}_keepout.yaml") is { } maskYaml ? Trace(Keys(maskYaml), files, mask: true) : null;
        var graph = Companion("graph", $"{name}_graph.geojson") is { } text
            ? GeoJsonSite.Read(StrictJson.Parse(text, "The route graph"))
            : new FleetSite("");
        return graph with { Format = "rosMap", Floor = Floor.Between([free!], mask is null ? [] : [mask]), Warnings = [.. notes, .. graph.Warnings] };

        string? Companion(string key, string usual)
        {
            var wanted = keys.GetValueOrDefault(key, usual);
            if (wanted == "none" || (keys.ContainsKey(key) ? Needed(files, wanted) : files(wanted)) is not { } content)
                return null;
            notes.Add($"The {key} is {Notes.Quote(wanted)}.");
            return Encoding.UTF8.GetString(content).TrimStart('\uFEFF');
        }
    }

    private static byte[] Needed(FileSource files, string name) => files(Path.GetFileName(name)) ?? throw new InputException(
        $"The map needs {Notes.Quote(name)}. Put it beside the map for inspect, whose output is itself a layout, or give it in settings.files.");

    /// <summary>The flat YAML that map_server writes, with a list in brackets or on lines of its own.</summary>
    private static Dictionary<string, string> Keys(string yaml)
    {
        var keys = new Dictionary<string, string>();
        var last = "";
        foreach (var line in yaml.Split('\n').Select(line => line.Split('#')[0].Trim()))
        {
            if (line.StartsWith("- ", StringComparison.Ordinal) && keys.TryGetValue(last, out var earlier) && earlier.Length < 1000)
                keys[last] = $"{earlier},{line[2..]}";
            else if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                keys[last = key] = value.Trim('"', '\'', '[', ']');
        }

        return keys.ContainsKey("image") ? keys : throw new InputException("The map names no image.");
    }

    /// <summary>The free area of a map, or the forbidden area of a mask; null for a mask that forbids nothing.</summary>
    private static Geometry? Trace(Dictionary<string, string> keys, FileSource files, bool mask)
    {
        var resolutionM = Require.InRange(Numbers("resolution", null, 1)[0], 0.001, 100, "resolution");
        var origin = Numbers("origin", null, 3);
        var freeBelow = Numbers("free_thresh", "0.196", 1)[0];
        var fullAbove = Numbers("occupied_thresh", "0.65", 1)[0];
        var negate = keys.GetValueOrDefault("negate") is "1" or "true" or "True";
        var image = Pgm.Read(Needed(files, keys["image"]));
        var merge = (int)Math.Ceiling(FinestCellM / resolutionM);
        var width = (image.Width + merge - 1) / merge;
        var height = (image.Height + merge - 1) / merge;
        var marked = new bool[width * height];
        for (var pixel = 0; pixel < image.Shades.Length; pixel++)
        {
            var darkness = negate ? image.Shades[pixel] / 255.0 : 1 - image.Shades[pixel] / 255.0;
            if (mask ? darkness > fullAbove : darkness >= freeBelow)
                marked[(height - 1 - (image.Height - 1 - pixel / image.Width) / merge) * width + pixel % image.Width / merge] = true;
        }

        if (mask && !marked.Contains(true))
            return null;
        var corner = SiteReader.Point(origin[0], origin[1], "origin");
        return AffineTransformation.RotationInstance(origin[2]).Translate(corner.X, corner.Y)
            .Transform(Floor.OfCells(new CellMap(width, height, mask ? marked : Array.ConvertAll(marked, blocked => !blocked)),
            merge * resolutionM));

        double[] Numbers(string key, string? usual, int count)
        {
            var cells = (keys.GetValueOrDefault(key) ?? usual ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries);
            var numbers = Array.ConvertAll(cells, cell => double.TryParse(cell, CultureInfo.InvariantCulture, out var value)
                ? value
                : double.NaN);
            return numbers.Length == count && numbers.All(double.IsFinite)
                ? numbers
                : throw new InputException($"The map's {key} must be {(count == 1 ? "a number" : $"{count} numbers")}.");
        }
    }
}
