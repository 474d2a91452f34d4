using System.Globalization;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Files;

/// <summary>A TSPLIB file of points in the plane, which is the thesis's case of still targets.</summary>
internal sealed class TsplibFormat : IProblemFormat
{
    public string Name => ".tsp";

    public IProblem Read(ProblemFile file) => new FiledTour(Parse(file.Text));

    public static TourProblem Parse(string text)
    {
        var lines = text.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries);
        var section = Array.FindIndex(lines, line => line.StartsWith("NODE_COORD_SECTION", StringComparison.OrdinalIgnoreCase));
        var header = HeaderOf(lines.Take(section));
        if (!"EUC_2D".Equals(header.GetValueOrDefault("EDGE_WEIGHT_TYPE"), StringComparison.OrdinalIgnoreCase))
            throw new InputException("Only a TSPLIB file with EDGE_WEIGHT_TYPE EUC_2D and a NODE_COORD_SECTION can be read.");

        var points = PointsOf(lines, first: section + 1);
        if (header.TryGetValue("DIMENSION", out var stated) && stated != points.Count.ToString(CultureInfo.InvariantCulture))
            throw new InputException($"DIMENSION is {Notes.Quote(stated)}, and the file has {points.Count} points.");
        return TourProblem.Closed([.. points.Select(point => (point.Key, point.Value))]);
    }

    private static Dictionary<string, string> HeaderOf(IEnumerable<string> lines)
    {
        var header = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var line in lines)
        {
            var pair = line.Split(':', 2, StringSplitOptions.TrimEntries);
            header[pair[0]] = pair[^1];
        }

        return header;
    }

    private static OrderedDictionary<string, Vec3> PointsOf(string[] lines, int first)
    {
        var points = new OrderedDictionary<string, Vec3>();
        for (var index = first; index < lines.Length && lines[index] != "EOF"; index++)
        {
            var line = lines[index];
            if (line != "" && !TryAddPoint(line, points))
                throw new InputException($"Line {index + 1}, {Notes.Quote(line)}, must be a new id and two numbers of at most 1e8.");
        }

        return points;
    }

    private static bool TryAddPoint(string line, OrderedDictionary<string, Vec3> points) =>
        line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [var id, var east, var north]
        && TryCoordinate(east, out var x)
        && TryCoordinate(north, out var y)
        && points.TryAdd(id, new Vec3(x, y, 0));

    private static bool TryCoordinate(string text, out double value) =>
        NumberText.TryParse(text, DecimalMark.Unknown, out value) && Math.Abs(value) <= 1e8;
}
