using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Fleet.Model;

/// <summary>
/// Gives robots their size. A robot on a link holds both its ends, so wherever two links or nodes come closer than the separation,
/// an end of one is made near an end of the other. Robots that hold no near nodes then cannot touch, whatever their timing.
/// </summary>
internal static class Nearness
{
    public static int[][] Of(Roadmap map)
    {
        var near = map.Points.Select((_, node) => new List<int> { node }).ToArray();
        List<(int A, int B)> parts = [.. map.Points.Select((_, node) => (node, node)), .. map.Links.Select(link => (link.From, link.To))];
        var middles = parts.ConvertAll(part => (map.Points[part.A] + map.Points[part.B]) / 2);

        // No link is longer than two separations.
        var grid = new PointGrid(middles, 3 * map.SeparationM);
        var found = new List<int>();
        for (var index = 0; index < parts.Count; index++)
        {
            grid.FindWithin(middles[index], 3 * map.SeparationM, found);
            found.Sort();
            foreach (var other in found)
            {
                var (a, b) = parts[index];
                var (c, d) = parts[other];
                if (other >= index || near[a].Contains(c) || near[a].Contains(d) || near[b].Contains(c) || near[b].Contains(d)
                    || map.Between(a, b).DistanceTo(map.Between(c, d)) >= map.SeparationM - 1e-6)
                {
                    continue;
                }

                // An added node takes the blame, so that nodes which robots hold already never become near each other.
                var newest = Math.Max(Math.Max(a, b), Math.Max(c, d));
                var (first, second) = new (int First, int Second)[] { (a, c), (a, d), (b, c), (b, d) }
                    .Where(pair => newest < map.DrawnNodes || pair.First == newest || pair.Second == newest)
                    .MinBy(pair => map.Points[pair.First].DistanceTo(map.Points[pair.Second]));
                near[first].Add(second);
                near[second].Add(first);
            }
        }

        return Array.ConvertAll(near, nodes => nodes.ToArray());
    }
}
