using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Model;

/// <param name="Sampled">False for a way that is only driven along, such as the annulus.</param>
internal sealed record DrawnLine(Vec2[] PointsM, bool Sampled = true);

/// <summary>Makes a graph of drawn lines. They join wherever a point of one lies on another, and get evenly spaced sites.</summary>
internal sealed class Network
{
    /// <summary>How near a drawn point must be to a line to join it.</summary>
    private const double SnapM = 0.01;

    private readonly List<Vec2> vertices = [];
    private readonly Dictionary<(long, long), int> byCell = [];
    private readonly List<(int From, int To)> edges = [];
    private readonly SortedSet<int> sites = [];

    public static Place Join(
        IReadOnlyList<DrawnLine> lines, Vec2 entryM, double spacingM, IReadOnlyList<Vec2[]> seamsM, Floor? floor, Georeference georeference)
    {
        var network = new Network();
        var entry = network.VertexAt(entryM);
        var drawn = lines.Select(line => line.PointsM.Select(network.VertexAt).ToList()).ToList();
        var joints = new PointGrid(network.vertices, spacingM);
        foreach (var (line, corners) in lines.Zip(drawn))
        {
            var passed = corners.Zip(corners.Skip(1)).SelectMany(pair => network.JointsAlong(pair.First, pair.Second, joints));
            network.Lay([.. passed, corners[^1]], line.Sampled, spacingM);
        }

        if (!network.edges.Exists(edge => edge.From == entry || edge.To == entry))
        {
            var gapM = lines.SelectMany(line => Polyline.Segments(line.PointsM)).Min(segment => segment.DistanceTo(entryM));
            throw new InputException($"The entry must lie on a line that has some length, but is {gapM:0.###} m from the nearest.");
        }

        return new Place(network.vertices, network.edges, network.sites, entry, spacingM)
        {
            LinesM = [.. lines.Select(line => line.PointsM)],
            SeamsM = seamsM,
            Floor = floor,
            Georeference = georeference,
        };
    }

    /// <summary>The drawn points on a segment, in order, without its end.</summary>
    private IEnumerable<int> JointsAlong(int from, int to, PointGrid joints)
    {
        var segment = new Segment(vertices[from], vertices[to]);
        return joints.Within(Vec2.Lerp(segment.From, segment.To, 0.5), segment.From.DistanceTo(segment.To) / 2 + SnapM)
            .Where(joint => joint != to && segment.DistanceTo(vertices[joint]) < SnapM)
            .OrderBy(joint => vertices[joint].DistanceTo(segment.From));
    }

    /// <summary>Adds the edges of one line and, if it is sampled, its sites.</summary>
    private void Lay(List<int> corners, bool sampled, double spacingM)
    {
        var last = corners[0];
        var sinceSiteM = 0.0;
        foreach (var corner in corners.Skip(1))
        {
            var fromM = vertices[last];
            var toM = vertices[corner];
            var steps = sampled ? Math.Ceiling(fromM.DistanceTo(toM) / spacingM - 1e-6) : 1;
            for (var step = 1; step <= steps; step++)
            {
                var next = step == steps ? corner : VertexAt(Vec2.Lerp(fromM, toM, step / steps));
                if (next == last)
                    continue;
                edges.Add((last, next));

                // A curve that is drawn with many points needs no site at each.
                sinceSiteM += vertices[last].DistanceTo(vertices[next]);
                if (sampled && (sinceSiteM >= spacingM / 2 || next == corners[^1]))
                {
                    sites.Add(next);
                    sinceSiteM = 0;
                }

                last = next;
            }
        }

        if (sampled)
            sites.Add(corners[0]);
    }

    /// <summary>The vertex within snapping distance of a point, made if there is none.</summary>
    private int VertexAt(Vec2 pointM)
    {
        // A cell is half of the snapping distance wide, so it holds one vertex at most, and a near one is within two cells.
        var column = (long)Math.Floor(pointM.X / SnapM * 2);
        var row = (long)Math.Floor(pointM.Y / SnapM * 2);
        for (var up = -2; up <= 2; up++)
        {
            for (var along = -2; along <= 2; along++)
            {
                if (byCell.TryGetValue((column + along, row + up), out var known) && vertices[known].DistanceTo(pointM) < SnapM)
                    return known;
            }
        }

        if (vertices.Count == Place.MostVertices)
        {
            throw new InputTooLargeException(
                $"The place has more than the limit of {Place.MostVertices} vertices. Widen settings.sampleSpacingM.");
        }

        vertices.Add(pointM);
        byCell[(column, row)] = vertices.Count - 1;
        return vertices.Count - 1;
    }
}
