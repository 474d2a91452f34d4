using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Roads;

/// <summary>Joins points to the roadmap by straight lines (Zanlongo 2018, 3.4.5).</summary>
internal static class Spurs
{
    /// <summary>Where only lanes are known, nothing further from them than this is taken to be on the site.</summary>
    private const double ReachM = 3;

    /// <summary>A point that none of this many nearest nodes can see is taken to be shut in.</summary>
    private const int MostTried = 150;

    /// <summary>Spurs are never taken away, and each slows all routing. Past this, tasks make do with the nodes that there are.</summary>
    private const int MostAddedNodes = 20_000;

    /// <summary>A node of another spur counts as this many times as far off, so that spurs do not grow into long chains.</summary>
    private const double AddedNodePenalty = 4;

    /// <summary>The node for a task's point: one close by, or else the end of a new spur where the floor is known to be free.</summary>
    public static (Roadmap Map, int Node)? ForTask(Roadmap map, Vec2 point)
    {
        var nearest = map.Nearest(point);
        var offM = map.Points[nearest].DistanceTo(point);
        if (offM <= map.SeparationM / 2)
            return (map, nearest);

        var mayAdd = map.Site.Floor is not null && map.Links.Count(link => link.Lane is null) <= MostAddedNodes;
        if (mayAdd)
            return AddSpur(map, point, map.Admits);
        return offM <= ReachM ? (map, nearest) : null;
    }

    /// <summary>A node at the very point, for a place or a robot. That is known to be where it is, and so needs no margin.</summary>
    public static (Roadmap Map, int Node)? Exactly(Roadmap map, Vec2 point)
    {
        return map.NodeAt(point) is { } node ? (map, node) : AddSpur(map, point, IsPassable);

        bool IsPassable(Segment way) =>
            !map.Obstructed(way) && (map.Site.Floor?.Admits(way, map.RadiusM) ?? way.From.DistanceTo(way.To) <= ReachM);
    }

    /// <summary>From the nearest node that can reach the point.</summary>
    private static (Roadmap Map, int Node)? AddSpur(Roadmap map, Vec2 point, Func<Segment, bool> isPassable)
    {
        if (!isPassable(new Segment(point, point)))
            return null;

        foreach (var node in Enumerable.Range(0, map.Points.Count).OrderBy(WeightedDistanceM).Take(MostTried))
        {
            if (isPassable(new Segment(point, map.Points[node])))
                return (map.WithWay(node, [point], to: null, oneWay: false), map.Points.Count);
        }
        return null;

        double WeightedDistanceM(int node) => map.Points[node].DistanceTo(point) * (node < map.DrawnNodes ? 1 : AddedNodePenalty);
    }
}
