using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Sites.Model;

/// <summary>
/// Gives robots their size. A robot on a link holds both its ends, so wherever two links or nodes come closer than the separation,
/// an end of one is made near an end of the other. Robots that hold no near nodes then cannot touch, whatever their timing. The separation
/// is that of the largest robots that fit the two, and the nodes of a lift or of a block are all near each other.
/// </summary>
internal static class Nearness
{
    /// <summary>No link is longer than 2.25 separations, so two that come within one have their middles within 3.25.</summary>
    private const double ReachInSeparations = 3.25;

    /// <summary>Neighbouring nodes of a lane may be exactly a separation apart, and must not become near by rounding.</summary>
    private const double ToleranceM = 1e-6;

    /// <summary>By node: itself, and the nodes that no other robot may hold while one holds it.</summary>
    public static int[][] Of(Roadmap map)
    {
        var near = map.Points.Select((_, node) => new List<int> { node }).ToArray();
        var nodes = Enumerable.Range(0, map.Points.Count).Select(node => new Part(node, node, map.Clearances.RadiusM(node)));
        var parts = nodes.Concat(map.Links.Select(link => new Part(link.From, link.To, map.Clearances.RadiusM(link)))).ToList();
        var middles = parts.ConvertAll(part => (map.Points[part.From] + map.Points[part.To]) / 2);
        var reachM = ReachInSeparations * map.SeparationM;
        var grid = new PointGrid(middles, reachM);

        var found = new List<int>();
        for (var index = 0; index < parts.Count; index++)
        {
            grid.FindWithin(middles[index], reachM, found);
            found.Sort();
            foreach (var other in found)
            {
                if (other >= index || HaveNearEnds(near, parts[index], parts[other]) || AreClear(map, parts[index], parts[other]))
                    continue;
                var (first, second) = EndsToMakeNear(map, parts[index], parts[other]);
                near[first].Add(second);
                near[second].Add(first);
            }
        }

        Hairpins.Guard(map, near);
        foreach (var area in map.SingleAreas)
        {
            foreach (var node in area.Nodes)
                near[node] = [.. near[node].Union(area.Nodes)];
        }
        return Array.ConvertAll(near, list => list.ToArray());
    }

    private static bool HaveNearEnds(List<int>[] near, Part one, Part other) =>
        near[one.From].Contains(other.From)
        || near[one.From].Contains(other.To)
        || near[one.To].Contains(other.From)
        || near[one.To].Contains(other.To);

    private static bool AreClear(Roadmap map, Part one, Part other) =>
        map.Between(one.From, one.To).DistanceTo(map.Between(other.From, other.To))
        >= one.RadiusM + other.RadiusM + map.MarginM - ToleranceM;

    /// <summary>The nearest two. An added node is always one of them, so that nodes which robots hold never become near.</summary>
    private static (int First, int Second) EndsToMakeNear(Roadmap map, Part one, Part other)
    {
        (int First, int Second)[] pairs = [(one.From, other.From), (one.From, other.To), (one.To, other.From), (one.To, other.To)];
        var newest = new[] { one.From, one.To, other.From, other.To }.MaxBy(map.RankOf);
        var allowed = pairs.Where(pair => map.IsDrawn(newest) || pair.First == newest || pair.Second == newest);
        return allowed.MinBy(pair => map.DistanceM(pair.First, pair.Second));
    }

    /// <summary>A link, or a node as a link of no length.</summary>
    private readonly record struct Part(int From, int To, double RadiusM);
}
