using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>Joins points to the roadmap by straight lines (Zanlongo 2018, 3.4.5).</summary>
public static class Spurs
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
            return AddSpur(map, point, map.Admits, mayJoin: _ => true);
        return offM <= ReachM ? (map, nearest) : null;
    }

    /// <summary>A node at the very point, for a place or a robot. That is known to be where it is, and so needs no margin.</summary>
    public static (Roadmap Map, int Node)? Exactly(Roadmap map, Vec2 point) => Exactly(map, point, mayJoin: _ => true);

    /// <summary>The same, joined to the lanes that a robot may use; null also if it does not fit there.</summary>
    public static (Roadmap Map, int Node)? UnderRobot(Roadmap map, FleetRobotSpec robot, Vec2 point) =>
        Exactly(map, point, map.NetworkOf(robot).Has) is { } joined && joined.Map.NetworkOf(robot).Has(joined.Node) ? joined : null;

    private static (Roadmap Map, int Node)? Exactly(Roadmap map, Vec2 point, Func<int, bool> mayJoin)
    {
        return map.NodeAt(point) is { } node && mayJoin(node) ? (map, node) : AddSpur(map, point, IsPassable, mayJoin);

        bool IsPassable(Segment way, double radiusM) =>
            !map.Obstructed(way) && (map.Site.Floor?.Admits(way, radiusM) ?? way.From.DistanceTo(way.To) <= ReachM);
    }

    /// <summary>From the nearest node that can reach the point, for the largest robots that can.</summary>
    private static (Roadmap Map, int Node)? AddSpur(
        Roadmap map, Vec2 point, Func<Segment, double, bool> isPassable, Func<int, bool> mayJoin)
    {
        foreach (var radiusM in map.Sizes.RadiiM.Where(radiusM => isPassable(new Segment(point, point), radiusM)))
        {
            var joinable = Enumerable.Range(0, map.Points.Count).Where(node => mayJoin(node) && !map.Retired.Contains(node));
            var nearestFirst = joinable.OrderBy(WeightedDistanceM).Take(MostTried);
            foreach (var node in nearestFirst.Where(node => map.Clearances.RadiusM(node) >= radiusM))
            {
                if (isPassable(new Segment(point, map.Points[node]), radiusM))
                    return (map.WithWay(node, [point], to: null, oneWay: false), map.Points.Count);
            }
        }
        return null;

        double WeightedDistanceM(int node) => map.Points[node].DistanceTo(point) * (map.IsDrawn(node) ? 1 : AddedNodePenalty);
    }
}
