using System.Numerics;
using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;
using NetTopologySuite.Triangulate.QuadEdge;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;
using Segment = Swarmdeck.Core.Geometry.Segment;

namespace Swarmdeck.Sites.Planning;

/// <summary>
/// Lanes that keep as far from the walls as they can: the Voronoi diagram of points along the walls (Zanlongo 2018, 3.4.1).
/// </summary>
internal static class VoronoiLanes
{
    /// <summary>Longer walls are sampled more thinly, which bounds the time that the triangulation takes.</summary>
    private const int MostSamples = 60_000;

    /// <summary>
    /// The order of insertion settles ties, and with them the numbers of the lanes, which stored closures go by. So up to here, which is
    /// 13 km of wall for the usual robot, the library's order is kept.
    /// </summary>
    private const int MostSortedSamples = 30_000;

    /// <summary>
    /// The library cannot insert a point on an edge, as every sample between two others would be. One that is off it by this much bends its
    /// wall to a radius of millions of spacings, which is far beyond any floor.
    /// </summary>
    private const double NudgePerSpacing = 1e-7;

    /// <summary>Samples within this part of their spacing of each other are one: thin triangles have no reliable centre.</summary>
    private const double MergedPerSpacing = 4;

    /// <summary>A dead end up to this many times the room from a wall is a twig, and a longer one a corridor.</summary>
    private const double LongestTwigInRooms = 4;

    /// <summary>A larger robot is sure of a lane where the middle of the floor has this much more than its radius.</summary>
    private const double SpareM = 0.05;

    /// <param name="roomM">The least distance from a lane to a wall.</param>
    /// <param name="notes">Told of the floor that gets no lanes. Each of its levels keeps its largest part.</param>
    /// <param name="largerM">The radii of larger robots, which are to fit wherever the middle of the floor has room for them.</param>
    public static List<Lane> Build(Floor floor, double roomM, SiteNotes notes, IReadOnlyList<double> largerM)
    {
        var (neighbours, tight) = Diagram(floor, roomM);
        var parts = PartsOf(neighbours);
        var kept = parts.GroupBy(part => notes.Levels.IndexAt(part[0])).Select(level => level.MaxBy(part => part.Count)!).ToList();
        new ShutRooms(floor, roomM, notes).Report(kept, [.. parts.Except(kept)], tight);
        foreach (var outside in parts.Except(kept).SelectMany(part => part))
            neighbours.Remove(outside);
        PruneTwigs(neighbours, LongestTwigInRooms * roomM);

        var ways = Chains(neighbours)
            .SelectMany(chain => Straighten(chain, floor, roomM, largerM))
            .Where(way => floor.Admits(way, roomM));
        var lanes = FleetSite.Merge(ways.Select((way, index) => new Lane($"lane-{index + 1}", way.From, way.To)));
        if (lanes.Count == 0)
            throw new InputException($"No part of the floor has room for a lane {2 * roomM:0.##} m wide.");
        return lanes;
    }

    /// <summary>Each bump in a wall grows a twig, which leads nowhere that a spur could not.</summary>
    private static void PruneTwigs(Dictionary<Vec2, List<Vec2>> neighbours, double longestM)
    {
        var deadEnds = Chains(neighbours).Where(chain => IsTip(chain[0]) != IsTip(chain[^1])).ToList();
        foreach (var twig in deadEnds)
        {
            // Of two twigs that make a fork, the second stays, as the end of the lane.
            var fork = IsTip(twig[0]) ? twig[^1] : twig[0];
            if (twig[0].DistanceTo(twig[^1]) > longestM || neighbours[fork].Count < 3)
                continue;
            foreach (var (a, b) in twig.Zip(twig.Skip(1)))
            {
                neighbours[a].Remove(b);
                neighbours[b].Remove(a);
            }
        }

        bool IsTip(Vec2 vertex) => neighbours[vertex].Count == 1;
    }

    /// <summary>The diagram's edges that a robot can drive, as the neighbours of each vertex, and those that are too tight.</summary>
    private static (Dictionary<Vec2, List<Vec2>> Neighbours, List<TightWay> Tight) Diagram(Floor floor, double roomM)
    {
        var spacingM = Math.Max(roomM, floor.Area.Length / MostSamples);
        var alongWalls = Densifier.Densify(floor.Area.Boundary, spacingM).Coordinates;
        var samples = alongWalls.DistinctBy(at =>
            (Math.Round(at.X * MergedPerSpacing / spacingM), Math.Round(at.Y * MergedPerSpacing / spacingM)));

        // The diagram's edges join the circumcentres of the triangles on the two sides of each Delaunay edge.
        var neighbours = new Dictionary<Vec2, List<Vec2>>();
        var tight = new List<TightWay>();
        foreach (var edge in Triangulate([.. samples], spacingM).GetPrimaryEdges(false))
        {
            var a = Circumcentre(edge);
            var b = Circumcentre(edge.Sym);
            var isDegenerate = a == b || !double.IsFinite(a.Length + b.Length);
            if (isDegenerate || neighbours.GetValueOrDefault(a)?.Contains(b) == true)
                continue;

            // No sample is nearer to an edge of the diagram than its own, and no point of a wall is a spacing from every sample. So most
            // edges are settled without a search of the walls.
            var way = new Segment(a, b);
            var clearM = way.DistanceTo(new Vec2(edge.Orig.X, edge.Orig.Y));
            if (clearM < roomM / 2 || !floor.Holds(a))
                continue;
            if (clearM > 2 * (roomM + spacingM) || floor.Admits(way, roomM))
            {
                neighbours.ListFor(a).Add(b);
                neighbours.ListFor(b).Add(a);
            }
            else
            {
                tight.Add(new TightWay(way, clearM));
            }
        }

        return (neighbours, tight);
    }

    private static QuadEdgeSubdivision Triangulate(Coordinate[] samples, double spacingM)
    {
        if (samples.Length > MostSortedSamples && CoarseToFine(samples, spacingM) is { } triangles)
            return triangles;

        var builder = new DelaunayTriangulationBuilder();
        builder.SetSites(samples);
        return builder.GetSubdivision();
    }

    /// <summary>
    /// The library inserts points from left to right, which along straight walls takes time as the square of their number. From coarse
    /// to fine, each changes only the triangles near it. Null if rounding defeats that.
    /// </summary>
    /// <param name="samples">In their order along the walls.</param>
    private static QuadEdgeSubdivision? CoarseToFine(Coordinate[] samples, double spacingM)
    {
        var triangles = new QuadEdgeSubdivision(DelaunayTriangulationBuilder.Envelope(samples), tolerance: 0);
        var triangulator = new IncrementalDelaunayTriangulator(triangles);
        var random = new Random(1);
        try
        {
            foreach (var index in Enumerable.Range(0, samples.Length).OrderByDescending(BitOperations.TrailingZeroCount))
            {
                Checkpoint.Pass();
                triangulator.InsertSite(new Vertex(samples[index].X + Nudge(), samples[index].Y + Nudge()));
            }

            return triangles;
        }
        catch (LocateFailureException)
        {
            return null;
        }

        double Nudge() => (random.NextDouble() - 0.5) * NudgePerSpacing * spacingM;
    }

    private static Vec2 Circumcentre(QuadEdge edge)
    {
        // In one order whichever side asks, so that rounding gives one answer.
        Span<Vec2> corners = [new(edge.Orig.X, edge.Orig.Y), new(edge.Dest.X, edge.Dest.Y), new(edge.LNext.Dest.X, edge.LNext.Dest.Y)];
        corners.Sort((one, other) => (one.X, one.Y).CompareTo((other.X, other.Y)));

        // From the first corner, the centre p is as far from 0 as from b and c: 2 p.b = |b|^2 and 2 p.c = |c|^2. Cramer's rule solves that.
        var b = corners[1] - corners[0];
        var c = corners[2] - corners[0];
        var x = c.Y * b.LengthSquared - b.Y * c.LengthSquared;
        var y = b.X * c.LengthSquared - c.X * b.LengthSquared;
        var offset = new Vec2(x, y) / (2 * b.Cross(c));
        return Roadmap.Key(corners[0] + offset);
    }

    private static List<List<Vec2>> PartsOf(Dictionary<Vec2, List<Vec2>> neighbours)
    {
        var seen = new HashSet<Vec2>();
        var parts = new List<List<Vec2>>();
        foreach (var start in neighbours.Keys.Where(seen.Add))
        {
            List<Vec2> part = [start];
            for (var k = 0; k < part.Count; k++)
                part.AddRange(neighbours[part[k]].Where(seen.Add));
            parts.Add(part);
        }
        return parts;
    }

    /// <summary>The runs between forks and dead ends, and any ring that has neither.</summary>
    private static IEnumerable<List<Vec2>> Chains(Dictionary<Vec2, List<Vec2>> neighbours)
    {
        var walked = new HashSet<(Vec2, Vec2)>();
        foreach (var (start, around) in neighbours.OrderBy(node => node.Value.Count == 2))
        {
            foreach (var first in around.Where(first => !walked.Contains((start, first))))
            {
                List<Vec2> chain = [start, first];
                while (neighbours[chain[^1]] is [var one, var other] && chain[^1] != start)
                    chain.Add(one == chain[^2] ? other : one);
                walked.UnionWith(chain.Zip(chain.Skip(1)).SelectMany(pair => new[] { pair, (pair.Second, pair.First) }));
                yield return chain;
            }
        }
    }

    /// <summary>Douglas and Peucker's simplification, which here also keeps clear of the walls.</summary>
    private static IEnumerable<Segment> Straighten(List<Vec2> chain, Floor floor, double roomM, IReadOnlyList<double> largerM)
    {
        var chord = new Segment(chain[0], chain[^1]);
        if (chain.Count == 2)
            return [chord];
        var furthest = Enumerable.Range(1, chain.Count - 2).MaxBy(k => chord.DistanceTo(chain[k]));
        if (chord.DistanceTo(chain[furthest]) < roomM && floor.Admits(chord, roomM) && !largerM.Any(ShutsOut))
            return [chord];
        return new[] { chain[..(furthest + 1)], chain[furthest..] }.SelectMany(half => Straighten(half, floor, roomM, largerM));

        bool ShutsOut(double radiusM) =>
            chord.From != chord.To && !floor.Admits(chord, radiusM) && chain.Exists(point => LosesRoom(point, radiusM));

        bool LosesRoom(Vec2 point, double radiusM)
        {
            var along = chord.To - chord.From;
            var abreast = chord.From + along * Math.Clamp((point - chord.From).Dot(along) / along.LengthSquared, 0, 1);
            return floor.Admits(new Segment(point, point), radiusM + SpareM) && !floor.Admits(new Segment(abreast, abreast), radiusM);
        }
    }
}
