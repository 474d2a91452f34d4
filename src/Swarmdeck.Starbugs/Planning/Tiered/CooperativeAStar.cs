using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Tiered;

/// <summary>
/// The third tier: A* over x, y and tick, around the paths that others have reserved. The grid is laid through the bug's own place,
/// and the last step leaves it for the goal, so neither end is rounded.
/// </summary>
internal sealed class CooperativeAStar(RoutingModel model, Traffic traffic, int bug, Box region, double cellMm)
{
    /// <summary>Bounds the time spent on a bug that is walled in.</summary>
    private const int MostExpansions = 4000;

    /// <summary>The goal is within one step from this many cells away: a little over a diagonal.</summary>
    private const double LastStepCells = 1.5;

    // A tick spent walking costs a little more than one spent waiting, so that a bug with time to spare does not wander.
    private const double WalkingCost = 0.05;

    /// <summary>The bug's place at each tick from this one until it rests at its goal, or null.</summary>
    public List<Vec2>? Find(int tick, Vec2 from, Vec2 goal)
    {
        if (traffic.FreeFrom(goal) is not { } freeTick)
            return null;
        var path = Search(tick, from, goal, freeTick);
        return path[^1] == goal ? path : null;
    }

    /// <summary>Waypoints to the goal, or as near to it as the bug can get, once all about it have come to rest.</summary>
    public List<Vec2> Approach(Vec2 from, Vec2 goal) => Search(traffic.QuietTick, from, goal, freeTick: 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Vec2> Search(int firstTick, Vec2 from, Vec2 goal, int freeTick)
    {
        var nearest = new Node(0, 0, firstTick, from, Cost: 0, Parent: null);
        var open = new PriorityQueue<Node, double>();
        var seen = new HashSet<(int X, int Y, int Tick)>();
        open.Enqueue(nearest, 0);
        for (var expansions = 0; expansions < MostExpansions && open.TryDequeue(out var node, out _); expansions++)
        {
            var leftMm = node.Place.DistanceTo(goal);
            var nextTick = node.Tick + 1;
            if (leftMm <= LastStepCells * cellMm && nextTick >= freeTick && traffic.Allows(node.Tick, node.Place, goal))
                return [.. node.Trail(), goal];
            if (leftMm < nearest.Place.DistanceTo(goal))
                nearest = node;

            // The nine cells about it, row by row. The middle one is a wait.
            for (var move = 0; move < 9; move++)
            {
                var x = node.X + move % 3 - 1;
                var y = node.Y + move / 3 - 1;
                var place = from + new Vec2(x, y) * cellMm;

                // Once all is quiet, one tick is like another.
                var state = (x, y, Math.Min(nextTick, traffic.QuietTick));
                if (seen.Contains(state) || !CanStep(node, place))
                    continue;

                seen.Add(state);
                var cost = node.Cost + 1 + WalkingCost * place.DistanceTo(node.Place) / cellMm;
                var cellsLeft = place.DistanceTo(goal) / cellMm;
                var ticksLeft = Math.Max(cellsLeft, freeTick - nextTick);

                // The walk to come counts double, which breaks ties towards the goal.
                open.Enqueue(new Node(x, y, nextTick, place, cost, node), cost + ticksLeft + 2 * WalkingCost * cellsLeft);
            }
        }

        return nearest.Trail();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanStep(Node node, Vec2 place) =>
        region.Meets(Box.About(place)) && model.CanStand(bug, place) && traffic.Allows(node.Tick, node.Place, place);

    /// <param name="X">In cells from where the search began, as is <paramref name="Y"/>.</param>
    private sealed record Node(int X, int Y, int Tick, Vec2 Place, double Cost, Node? Parent)
    {
        public List<Vec2> Trail()
        {
            var trail = new List<Vec2>();
            for (var node = this; node is not null; node = node.Parent)
                trail.Add(node.Place);
            trail.Reverse();
            return trail;
        }
    }
}
