using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>Tells the sorts of site file apart by what they hold.</summary>
public static partial class SiteReader
{
    public const int MostBytes = 64 << 20;

    /// <summary>What can be a layout, as errors list it.</summary>
    public const string Sorts = "GeoJSON, LIF, an Open-RMF building.yaml, an openTCS model, a ROS map's YAML or a Moving AI map";

    /// <summary>A cell brings two lanes, and the roadmap's limit counts each as about two nodes.</summary>
    private const int MostFreeCells = Roadmap.MostNodes / 4;

    /// <summary>The files in the folder of the given one. A name's own folders are ignored, so a file cannot point elsewhere.</summary>
    public static FileSource Beside(string path) => name =>
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return SiteFiles.Load(Path.Combine(folder, Path.GetFileName(name).Replace('\0', '_')));
    };

    /// <summary>The site, or null if the text is none of the known sorts.</summary>
    /// <param name="files">Where to look for a file that is not among the settings' own.</param>
    public static FleetSite? TryRead(string text, FileSource files, FleetSettings settings)
    {
        // Old Macs end their lines with a return alone.
        if (!text.Contains('\n'))
            text = text.Replace('\r', '\n');

        var companions = new SiteFiles(settings.Files is { } given ? SiteFiles.Unpacked(given) : null, files);
        if (TryRead(text.TrimStart('\uFEFF'), companions, settings) is not { } site)
            return null;

        var notes = new SiteNotes();
        foreach (var name in companions.Spare)
            notes.List("These files are not used", name);
        if (settings.Graph is not null && site.Format != RmfBuilding.Format)
            notes.Note("settings.graph is not used: only an Open-RMF building has graphs to choose from.");
        return site with { Findings = [.. site.Findings, .. notes.ToList()] };
    }

    /// <param name="where">The point, as the error should name it.</param>
    public static Vec2 Point(double? x, double? y, string where)
    {
        if (x is not { } east || y is not { } north || Math.Abs(east) + Math.Abs(north) >= FleetSite.FurthestM)
            throw new InputException($"{where} needs an x and a y, in metres.");
        return new Vec2(east, north);
    }

    /// <summary>Readers get the text untrimmed where they can, because errors name lines and YAML minds its indentation.</summary>
    private static FleetSite? TryRead(string text, SiteFiles files, FleetSettings settings) => text.TrimStart() switch
    {
        [] => throw new InputException("The layout is empty."),
        ['{', ..] or ['/', '/' or '*', ..] => TryReadJson(text, settings),
        ['<', ..] => OpenTcsModel.TryRead(text, settings),
        var trimmed when trimmed.StartsWith("type octile", StringComparison.Ordinal) => OfGrid(trimmed, settings),
        var trimmed when RosImageKey().IsMatch(trimmed) => RosMap.Read(text, files, settings),
        _ when RmfLevelsKey().IsMatch(text) => RmfBuilding.Read(text, settings),
        _ => null,
    };

    private static FleetSite? TryReadJson(string text, FleetSettings settings)
    {
        var json = StrictJson.Parse(text, "The layout");
        if (json.At("layouts").Items().Any())
            return LifFile.Read(json, settings.MapId);
        var isGeoJson = json.At("type").Text() is "FeatureCollection" or "Feature";
        return isGeoJson ? GeoJsonSite.Read(json, "layout", settings) : null;
    }

    /// <summary>A cell is a robot's separation wide, and at least a metre. A lane joins each two that share a side.</summary>
    private static FleetSite OfGrid(string text, FleetSettings settings)
    {
        var map = MovingAiMap.Read(text);
        if (map.Free.Count(free => free) > MostFreeCells)
            throw new InputTooLargeException($"As a site, a Moving AI map may have at most {MostFreeCells} free cells.");

        var cellM = Math.Max(1, 2 * RobotSizes.Of(settings).LargestM + settings.MarginM);
        var lanes = new List<Lane>();
        foreach (var (from, neighbours) in map.ToGraph().Next.Index())
        {
            foreach (var to in neighbours.Where(to => to > from))
            {
                var direction = to == from + 1 ? "east" : "south";
                lanes.Add(new Lane($"{from % map.Width},{from / map.Width}-{direction}", CentreOf(from), CentreOf(to)));
            }
        }

        var places = MovingAiMap.MarkedCells(text).Select(marked =>
            new SitePlace($"{marked.Mark}-{marked.Cell % map.Width}-{marked.Cell / map.Width}", CentreOf(marked.Cell))).ToList();
        return new FleetSite("movingAiMap")
        {
            Floor = new Floor(Floor.OfCells(map, cellM)),
            Lanes = lanes,
            Places = places,
            NewlyRead = places.Count > 0 ? ["the cells S and E, as stations"] : [],
        };

        Vec2 CentreOf(int cell) => new Vec2(cell % map.Width + 0.5, map.Height - cell / map.Width - 0.5) * cellM;
    }

    [GeneratedRegex(@"^image[ \t]*:", RegexOptions.Multiline)]
    private static partial Regex RosImageKey();

    [GeneratedRegex(@"^[""']?levels[""']?[ \t]*:", RegexOptions.Multiline)]
    private static partial Regex RmfLevelsKey();
}
