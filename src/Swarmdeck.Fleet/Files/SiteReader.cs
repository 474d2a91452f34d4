using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>Gives the content of a file that another names, or null if there is none.</summary>
internal delegate byte[]? FileSource(string name);

/// <summary>Tells the sorts of site file apart by what they hold.</summary>
internal static partial class SiteReader
{
    public const int MostBytes = 64 << 20;

    /// <summary>A cell brings two lanes, and the roadmap's limit counts each as about two nodes.</summary>
    private const int MostFreeCells = Roadmap.MostNodes / 4;

    /// <summary>The files in the folder of the given one. A name's own folders are ignored, so a file cannot point elsewhere.</summary>
    public static FileSource Beside(string path) => name =>
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var file = new FileInfo(Path.Combine(folder, Path.GetFileName(name).Replace('\0', '_')));
        if (!file.Exists)
            return null;
        if (file.Length > MostBytes)
            throw new InputTooLargeException($"{file.Name} is over {MostBytes >> 20} MB.");
        return File.ReadAllBytes(file.FullName);
    };

    /// <summary>The site, or null if the text is none of the known sorts.</summary>
    public static FleetSite? TryRead(string text, FileSource files, FleetSettings settings)
    {
        var trimmed = text.TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        if (trimmed.StartsWith('{'))
            return TryReadJson(trimmed, settings);
        if (trimmed.StartsWith("type octile", StringComparison.Ordinal))
            return OfGrid(MovingAi.ReadMap(trimmed), separationM: 2 * settings.RobotRadiusM + settings.MarginM);

        // Untrimmed, because YAML minds its indentation and errors name lines.
        return RosImageKey().IsMatch(trimmed) ? RosMap.Read(text, files) : null;
    }

    /// <param name="where">The point, as the error should name it.</param>
    public static Vec2 Point(double? x, double? y, string where)
    {
        if (x is not { } east || y is not { } north || Math.Abs(east) + Math.Abs(north) >= FleetSite.FurthestM)
            throw new InputException($"{where} needs an x and a y, in metres.");
        return new Vec2(east, north);
    }

    private static FleetSite? TryReadJson(string text, FleetSettings settings)
    {
        var json = StrictJson.Parse(text, "The layout");
        if (json.At("layouts").Items().Any())
            return LifFile.Read(json, settings.MapId);
        return json.At("type").Text() is "FeatureCollection" or "Feature" ? GeoJsonSite.Read(json, "layout") : null;
    }

    /// <summary>A cell is a robot's separation wide, and at least a metre. A lane joins each two that share a side.</summary>
    private static FleetSite OfGrid(CellMap map, double separationM)
    {
        if (map.Free.Count(free => free) > MostFreeCells)
            throw new InputTooLargeException($"As a site, a Moving AI map may have at most {MostFreeCells} free cells.");

        var cellM = Math.Max(1, separationM);
        var lanes = new List<Lane>();
        foreach (var (from, neighbours) in map.ToGraph().Next.Index())
        {
            foreach (var to in neighbours.Where(to => to > from))
            {
                var direction = to == from + 1 ? "east" : "south";
                lanes.Add(new Lane($"{from % map.Width},{from / map.Width}-{direction}", CentreOf(from), CentreOf(to)));
            }
        }
        return new FleetSite("movingAiMap") { Floor = new Floor(Floor.OfCells(map, cellM)), Lanes = lanes };

        Vec2 CentreOf(int cell) => new Vec2(cell % map.Width + 0.5, map.Height - cell / map.Width - 0.5) * cellM;
    }

    [GeneratedRegex(@"^image[ \t]*:", RegexOptions.Multiline)]
    private static partial Regex RosImageKey();
}
