using NetTopologySuite.Densify;
using NetTopologySuite.Triangulate.QuadEdge;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Roads;

/// <summary>
/// Lanes that keep as far from the walls as they can: the Voronoi diagram of points along the walls (Zanlongo 2018, 3.4.1).
/// </summary>
internal static class VoronoiLanes
{
    private const int MostSamples = 60_000;

    /// <param name="roomM">The least distance from a lane to a wall.</param>
    public static List<Lane> Build(Floor floor, double roomM)
    {
        var neighbours = Diagram(floor, roomM);
        KeepLargestPart(neighbours);

        // Each bump in a wall grows a twig, which leads nowhere that a spur could not.
        foreach (var twig in Chains(neighbours)
            .Where(chain => neighbours[chain[0]].Count == 1 != (neighbours[chain[^1]].Count == 1)).ToList())
        {
            var fork = neighbours[twig[0]].Count == 1 ? twig[^1] : twig[0];
            if (twig[0].DistanceTo(twig[^1]) > 4 * roomM || neighbours[fork].Count < 3)
                continue;
            foreach (var (a, b) in twig.Zip(twig.Skip(1)))
            {
                neighbours[a].Remove(b);
                neighbours[b].Remove(a);
            }
        }

        var lanes = FleetSite.Merge(Chains(neighbours).SelectMany(chain => Straighten(chain, floor, roomM))
            .Select((way, index) => new Lane($"lane-{index + 1}", way.From, way.To)));
        return lanes.Count > 0 ? lanes : throw new InputException($"No part of the floor has room for a lane {2 * roomM:0.##} m wide.");
    }

    private static Dictionary<Vec2, List<Vec2>> Diagram(Floor floor, double roomM)
    {
        var spacingM = Math.Max(roomM, floor.Area.Length / MostSamples);
        var samples = Densifier.Densify(floor.Area.Boundary, spacingM)
            .Coordinates.DistinctBy(at => (Math.Round(at.X * 4 / spacingM), Math.Round(at.Y * 4 / spacingM)));
        var builder = new NetTopologySuite.Triangulate.DelaunayTriangulationBuilder();
        builder.SetSites([.. samples]);

        // The diagram's edges join the circumcentres of the triangles on the two sides of each Delaunay edge.
        var neighbours = new Dictionary<Vec2, List<Vec2>>();
        foreach (var edge in builder.GetSubdivision().GetPrimaryEdges(false))
        {
            var a = Circumcentre(edge);
            var b = Circumcentre(edge.Sym);
            if (a == b || !double.IsFinite(a.Length + b.Length) || neighbours.GetValueOrDefault(a)?.Contains(b) == true
                || !floor.Admits(new Segment(a, b), roomM))
            {
                continue;
            }

            (neighbours.GetValueOrDefault(a) ?? (neighbours[a] = [])).Add(b);
            (neighbours.GetValueOrDefault(b) ?? (neighbours[b] = [])).Add(a);
        }

        return neighbours;
    }

    private static Vec2 Circumcentre(QuadEdge edge)
    {
        // In one order whichever side asks, so that rounding gives one answer.
        var corners = new[] { edge.Orig, edge.Dest, edge.LNext.Dest }.Select(corner => new Vec2(corner.X, corner.Y))
            .OrderBy(at => (at.X, at.Y)).ToList();
        var b = corners[1] - corners[0];
        var c = corners[2] - corners[0];
        var offset = new Vec2(c.Y * b.LengthSquared - b.Y * c.LengthSquared,
            b.X * c.LengthSquared - c.X * b.LengthSquared) / (2 * b.Cross(c));
        return Roadmap.Key(corners[0] + offset);
    }

    private static void KeepLargestPart(Dictionary<Vec2, List<Vec2>> neighbours)
    {
        var seen = new HashSet<Vec2>();
        var largest = new List<Vec2>();
        foreach (var start in neighbours.Keys.Where(seen.Add))
        {
            List<Vec2> part = [start];
            for (var k = 0; k < part.Count; k++)
                part.AddRange(neighbours[part[k]].Where(seen.Add));
            largest = part.Count > largest.Count ? part : largest;
        }

        foreach (var outside in neighbours.Keys.Except(largest).ToList())
            neighbours.Remove(outside);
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
    private static IEnumerable<Segment> Straighten(List<Vec2> chain, Floor floor, double roomM)
    {
        var chord = new Segment(chain[0], chain[^1]);
        if (chain.Count == 2)
            return [chord];
        var furthest = Enumerable.Range(1, chain.Count - 2).MaxBy(k => chord.DistanceTo(chain[k]));
        return chord.DistanceTo(chain[furthest]) < roomM && floor.Admits(chord, roomM)
            ? [chord]
            : Straighten(chain[..(furthest + 1)], floor, roomM).Concat(Straighten(chain[furthest..], floor, roomM));
    }
}
