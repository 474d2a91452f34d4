using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>Gives the content of a file that another names, or null if there is none.</summary>
internal delegate byte[]? FileSource(string name);

/// <summary>Tells the sorts of site file apart by what they hold.</summary>
internal static partial class SiteReader
{
    public const int MostBytes = 64 << 20;

    private const double FurthestM = 1e8;

    /// <summary>The files in the folder of the given one. A name's own folders are ignored, so a file cannot point elsewhere.</summary>
    public static FileSource Beside(string path) => name =>
        new FileInfo(Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!,
            Path.GetFileName(name).Replace('\0', '_'))) is { Exists: true } file
            ? file.Length <= MostBytes
                ? File.ReadAllBytes(file.FullName) : throw new InputTooLargeException($"{file.Name} is over {MostBytes >> 20} MB.")
            : null;

    /// <summary>The site, or null if the text is none of the known sorts.</summary>
    public static FleetSite? TryRead(string text, FileSource files, FleetSettings settings)
    {
        text = text.TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        if (text.StartsWith('{'))
        {
            var json = StrictJson.Parse(text, "The layout");
            return json.At("layouts").Items().Any() ? LifFile.Read(json, settings.MapId)
                : json.At("type").Text() is "FeatureCollection" or "Feature" ? GeoJsonSite.Read(json)
                : null;
        }

        return text.StartsWith("type octile", StringComparison.Ordinal)
            ? OfGrid(MovingAi.ReadMap(text), 2 * settings.RobotRadiusM + settings.MarginM)
            : RosImageKey().IsMatch(text) ? RosMap.Read(text, files)
            : null;
    }

    public static Vec2 Point(double? x, double? y, string where) => x is { } east && y is { } north
        && Math.Abs(east) + Math.Abs(north) < FurthestM
        ? new Vec2(east, north)
        : throw new InputException($"{where} needs an x and a y, in metres.");

    /// <summary>A cell is a robot's separation wide, and at least a metre.</summary>
    private static FleetSite OfGrid(CellMap map, double separationM)
    {
        if (map.Free.Count(free => free) > Roadmap.MostNodes / 4)
            throw new InputTooLargeException($"As a site, a Moving AI map may have at most {Roadmap.MostNodes / 4} free cells.");
        var cellM = Math.Max(1, separationM);
        var lanes = map.ToGraph().Next.SelectMany((targets, from) => targets.Where(to => to > from).Select(to =>
            new Lane($"{from % map.Width},{from / map.Width}-{(to == from + 1 ? "east" : "south")}", Centre(from), Centre(to))));
        return new FleetSite("movingAiMap") { Floor = new Floor(Floor.OfCells(map, cellM)), Lanes = [.. lanes] };

        Vec2 Centre(int cell) => new Vec2(cell % map.Width + 0.5, map.Height - cell / map.Width - 0.5) * cellM;
    }

    [GeneratedRegex(@"^image[ \t]*:", RegexOptions.Multiline)]
    private static partial Regex RosImageKey();
}
