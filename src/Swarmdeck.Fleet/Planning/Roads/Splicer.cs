using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Roads;

/// <summary>
/// Zanlongo 2018, 3.4.5: where an obstacle cuts a lane, A* on a local grid finds a way to a goal past it, and to one r steps further
/// if that fails. The splice joins the roadmap, so that every robot may use it and traffic on it is planned like any other.
/// </summary>
internal static class Splicer
{
    private const int StepsFurther = 4;
    private const int Tries = 3;
    private const int MostCells = 6000;

    private static readonly (int X, int Y)[] Around = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

    /// <summary>The roadmap with the obstacle on it. Where only lanes are known, robots keep to them and nothing is spliced.</summary>
    public static Roadmap Add(Roadmap map, Obstacle obstacle)
    {
        map = map.WithObstacles(map.Obstacles.Add(obstacle));
        if (map.Site.Floor is null)
            return map;

        var cut = map.Links.Where(link => map.Obstructed(map.Between(link.From, link.To)) && !map.ClosedLanes.Contains(link.Lane?.Id ?? ""))
            .SelectMany(link => link.OneWay ? [(link.From, link.To)] : new[] { (link.From, link.To), (From: link.To, To: link.From) })
            .ToLookup(way => way.From, way => way.To);
        var entries = cut.Where(ways => ways.Any(to => obstacle.IsWithin(map.RadiusM, map.Between(ways.Key, to))) && IsFree(map, ways.Key));
        var gaps = entries.SelectMany(entry => Exits(map, cut, entry.Key).Select(exit => (Entry: entry.Key, Exit: exit))).ToList();
        foreach (var (entry, exit) in gaps.OrderBy(gap => map.Points[gap.Entry].DistanceTo(map.Points[gap.Exit])))
        {
            var goodEnoughM = 2 * map.Points[entry].DistanceTo(map.Points[exit]) + 4 * map.SeparationM;
            if (map.MetresTo(exit)[entry] > goodEnoughM)
                map = Splice(map, entry, exit, oneWay: !gaps.Contains((exit, entry)));
        }

        return map;
    }

    private static bool IsFree(Roadmap map, int node) => !map.Obstructed(map.Between(node, node));

    private static List<int> Exits(Roadmap map, ILookup<int, int> cut, int entry)
    {
        var reached = new List<int> { entry };
        var exits = new List<int>();
        for (var k = 0; k < reached.Count; k++)
        {
            if (k > 0 && IsFree(map, reached[k]))
                exits.Add(reached[k]);
            else
                reached.AddRange([.. cut[reached[k]].Except(reached)]);
        }

        return exits;
    }

    private static Roadmap Splice(Roadmap map, int entry, int goal, bool oneWay)
    {
        for (var tries = 0; tries < Tries; tries++)
        {
            if (Search(map, map.Points[entry], map.Points[goal]) is { } way)
                return map.WithWay(entry, way.Count > 2 ? way[1..^1] : [(way[0] + way[1]) / 2], goal, oneWay);
            for (var step = 0; step < StepsFurther; step++)
                goal = map.Graph.Next[goal].Append(goal).MaxBy(node => map.Points[node].DistanceTo(map.Points[entry]));
        }

        return map;
    }

    private static List<Vec2>? Search(Roadmap map, Vec2 start, Vec2 goal)
    {
        var cellM = map.SeparationM / 3;
        var reached = new Dictionary<(int X, int Y), (double CostM, (int, int) From)> { [(0, 0)] = default };
        var open = new PriorityQueue<(int X, int Y), double>([((0, 0), 0)]);
        while (reached.Count < MostCells && open.TryDequeue(out var cell, out _))
        {
            if (At(cell).DistanceTo(goal) < 2 * cellM && Clear(At(cell), goal))
            {
                List<Vec2> way = [goal];
                for (; cell != (0, 0); cell = reached[cell].From)
                    way.Insert(0, At(cell));
                return Taut([start, .. way], Clear);
            }

            foreach (var (x, y) in Around)
            {
                var next = (cell.X + x, cell.Y + y);
                var costM = reached[cell].CostM + At(cell).DistanceTo(At(next));
                if ((reached.TryGetValue(next, out var known) && known.CostM <= costM + 1e-9) || !Clear(At(cell), At(next)))
                    continue;
                reached[next] = (costM, cell);
                open.Enqueue(next, costM + At(next).DistanceTo(goal));
            }
        }

        return null;

        Vec2 At((int X, int Y) cell) => start + new Vec2(cell.X, cell.Y) * cellM;

        // The two ends may lie closer to the obstacle than a new way should.
        bool Clear(Vec2 from, Vec2 to) => new Segment(from, to) is var way && (from == start || to == goal)
            && from.DistanceTo(to) < 2 * cellM
            ? !map.Obstructed(way) && map.Site.Floor!.Admits(way, map.RadiusM)
            : map.Admits(way);
    }

    private static List<Vec2> Taut(List<Vec2> way, Func<Vec2, Vec2, bool> clear)
    {
        List<Vec2> taut = [way[0]];
        for (var k = 1; k < way.Count; k++)
        {
            if (k == way.Count - 1 || !clear(taut[^1], way[k + 1]))
                taut.Add(way[k]);
        }

        return taut;
    }
}
