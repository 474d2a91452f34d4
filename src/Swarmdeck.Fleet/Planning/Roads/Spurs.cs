using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Roads;

/// <summary>Joins points to the roadmap by straight lines (Zanlongo 2018, 3.4.5).</summary>
internal static class Spurs
{
    /// <summary>Where only lanes are known, nothing further from them than this is taken to be on the site.</summary>
    private const double ReachM = 3;

    private const int MostTried = 150;
    private const int MostAddedNodes = 20_000;

    /// <summary>The node for a task's point: one close by, or else the end of a new spur where the floor is known to be free.</summary>
    public static (Roadmap Map, int Node)? ForTask(Roadmap map, Vec2 point)
    {
        var nearest = map.Nearest(point);
        var offM = map.Points[nearest].DistanceTo(point);
        if (offM <= map.SeparationM / 2)
            return (map, nearest);
        if (map.Site.Floor is null || map.Points.Count - map.DrawnNodes > MostAddedNodes)
            return offM <= ReachM ? (map, nearest) : null;
        return Exactly(map, point, map.Admits);
    }

    /// <summary>The node for a place or a robot, which is known to be where it is and so needs no margin.</summary>
    public static (Roadmap Map, int Node)? Exactly(Roadmap map, Vec2 point) => Exactly(map, point, way =>
        !map.Obstructed(way) && (map.Site.Floor?.Admits(way, map.RadiusM) ?? way.From.DistanceTo(way.To) <= ReachM));

    /// <summary>
    /// A node at the very point, with a spur from the nearest node that can reach it. The site's own nodes are preferred.
    /// </summary>
    private static (Roadmap Map, int Node)? Exactly(Roadmap map, Vec2 point, Func<Segment, bool> passable)
    {
        if (map.Nearest(point) is var nearest && map.Points[nearest].DistanceTo(point) < 0.01)
            return (map, nearest);
        if (!passable(new Segment(point, point)))
            return null;

        var candidates = Enumerable.Range(0, map.Points.Count)
            .OrderBy(node => map.Points[node].DistanceTo(point) * (node < map.DrawnNodes ? 1 : 4));
        foreach (var node in candidates.Take(MostTried).Where(node => passable(new Segment(point, map.Points[node]))))
            return (map.WithWay(node, [point], null, oneWay: false), map.Points.Count);
        return null;
    }
}
