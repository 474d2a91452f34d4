using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>
/// Zanlongo 2018, 3.4.5: where an obstacle cuts a lane, A* on a local grid finds a way to a goal past it, and to one r steps further
/// if that fails. The splice joins the roadmap, so that every robot may use it and traffic on it is planned like any other.
/// </summary>
public static class Splicer
{
    // The paper's r, and how many goals are tried. Both values are assumptions.
    private const int StepsFurther = 4;
    private const int Tries = 3;

    /// <summary>Fine enough to find a gap that is little wider than a robot.</summary>
    private const double CellsPerSeparation = 3;

    /// <summary>Keeps the search local: a square of about 25 separations.</summary>
    private const int MostCells = 6000;

    /// <summary>No splice is made where the lanes lead round within twice the straight line and this many separations.</summary>
    private const double DetourInSeparations = 4;

    private static readonly (int X, int Y)[] Around = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

    /// <summary>Where only lanes are known, robots keep to them.</summary>
    public static bool CanSplice(Roadmap map) => map.Site.Floor is not null;

    /// <summary>The roadmap with the obstacle on it, and the ways round that.</summary>
    public static Roadmap Add(Roadmap map, Obstacle obstacle) => SpliceRound(map.WithObstacles(map.Obstacles.Add(obstacle)), obstacle);

    /// <summary>The roadmap with the ways round an obstacle that is on it already.</summary>
    public static Roadmap SpliceRound(Roadmap map, Obstacle obstacle)
    {
        if (!CanSplice(map))
            return map;

        var gaps = GapsMadeBy(obstacle, map);
        foreach (var (entry, exit) in gaps.OrderBy(gap => map.DistanceM(gap.Entry, gap.Exit)))
        {
            var goodEnoughM = 2 * map.DistanceM(entry, exit) + DetourInSeparations * map.SeparationM;
            if (map.MetresTo(exit)[entry] > goodEnoughM)
                map = Splice(map, entry, exit, oneWay: !gaps.Contains((exit, entry)));
        }
        return map;
    }

    private static bool IsFree(Roadmap map, int node) => !map.Obstructed(map.Between(node, node));

    /// <summary>The pairs of free nodes that only obstructed links now join, beginning with one that this obstacle cuts.</summary>
    private static List<(int Entry, int Exit)> GapsMadeBy(Obstacle obstacle, Roadmap map)
    {
        var cut = map.Links
            .Where(link => map.Obstructed(map.Between(link.From, link.To)) && !map.ClosedLanes.Contains(link.Lane?.Id ?? ""))
            .SelectMany(link => link.Directions())
            .ToLookup(way => way.From, way => way.To);

        var gaps = new List<(int, int)>();
        foreach (var entry in cut.Select(ways => ways.Key))
        {
            if (IsFree(map, entry) && cut[entry].Any(to => obstacle.IsWithin(map.RadiusM, map.Between(entry, to))))
                gaps.AddRange(Exits(map, cut, entry).Select(exit => (entry, exit)));
        }
        return gaps;
    }

    /// <summary>The first free nodes along the cut links.</summary>
    private static List<int> Exits(Roadmap map, ILookup<int, int> cut, int entry)
    {
        var reached = new List<int> { entry };
        var exits = new List<int>();
        for (var k = 0; k < reached.Count; k++)
        {
            var node = reached[k];
            if (node != entry && IsFree(map, node))
                exits.Add(node);
            else
                reached.AddRange([.. cut[node].Except(reached)]);
        }
        return exits;
    }

    private static Roadmap Splice(Roadmap map, int entry, int goal, bool oneWay)
    {
        for (var tries = 0; tries < Tries; tries++)
        {
            if (FindWay(map, map.Points[entry], map.Points[goal]) is { } way)
            {
                // A way needs a node of its own, so that nodes which robots hold do not become near each other through it.
                var corners = way.Count > 2 ? way[1..^1] : [(way[0] + way[1]) / 2];
                return map.WithWay(entry, corners, goal, oneWay);
            }
            for (var step = 0; step < StepsFurther; step++)
                goal = map.Graph.Next[goal].Append(goal).MaxBy(node => map.DistanceM(node, entry));
        }
        return map;
    }

    /// <summary>The corners of a free way, with both its ends; null if there is none nearby.</summary>
    private static List<Vec2>? FindWay(Roadmap map, Vec2 start, Vec2 goal)
    {
        var cellM = map.SeparationM / CellsPerSeparation;
        var reached = new Dictionary<(int X, int Y), (double CostM, (int, int) From)> { [(0, 0)] = default };
        var open = new PriorityQueue<(int X, int Y), double>([((0, 0), 0)]);
        while (reached.Count < MostCells && open.TryDequeue(out var cell, out _))
        {
            var here = CentreOf(cell);
            if (IsShort(here, goal) && IsClear(here, goal))
                return PulledTaut(WayThrough(cell), IsClear);

            foreach (var (x, y) in Around)
            {
                var next = (cell.X + x, cell.Y + y);
                var there = CentreOf(next);
                var costM = reached[cell].CostM + here.DistanceTo(there);
                var isNoShorter = reached.TryGetValue(next, out var known) && known.CostM <= costM + 1e-9;
                if (isNoShorter || !IsClear(here, there))
                    continue;
                reached[next] = (costM, cell);
                open.Enqueue(next, costM + there.DistanceTo(goal));
            }
        }
        return null;

        Vec2 CentreOf((int X, int Y) cell) => start + new Vec2(cell.X, cell.Y) * cellM;

        bool IsShort(Vec2 from, Vec2 to) => from.DistanceTo(to) < 2 * cellM;

        // The two ends may lie closer to the obstacle than a new way should, so the short steps at them need no margin.
        bool IsClear(Vec2 from, Vec2 to)
        {
            var way = new Segment(from, to);
            var isEndStep = (from == start || to == goal) && IsShort(from, to);
            return isEndStep ? !map.Obstructed(way) && map.Site.Floor!.Admits(way, map.RadiusM) : map.Admits(way);
        }

        List<Vec2> WayThrough((int X, int Y) last)
        {
            List<Vec2> way = [goal];
            for (var cell = last; cell != (0, 0); cell = reached[cell].From)
                way.Add(CentreOf(cell));
            way.Add(start);
            way.Reverse();
            return way;
        }
    }

    /// <summary>Drops each corner that a straight line can do without.</summary>
    private static List<Vec2> PulledTaut(List<Vec2> way, Func<Vec2, Vec2, bool> isClear)
    {
        List<Vec2> taut = [way[0]];
        for (var k = 1; k < way.Count - 1; k++)
        {
            if (!isClear(taut[^1], way[k + 1]))
                taut.Add(way[k]);
        }
        taut.Add(way[^1]);
        return taut;
    }
}
