using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Tiered;

/// <summary>The two cheap tiers, which time a bug along waypoints that are already chosen. Each returns its place at each tick.</summary>
internal static class LineSearch
{
    /// <summary>Waypoints one tick apart along a straight line, both ends included.</summary>
    public static List<Vec2> Line(Vec2 from, Vec2 to, double stepMm)
    {
        var steps = Math.Max(1, (int)Math.Ceiling(from.DistanceTo(to) / stepMm));
        return [.. Enumerable.Range(0, steps).Select(step => Vec2.Lerp(from, to, (double)step / steps)), to];
    }

    /// <summary>Sets off at once and never pauses.</summary>
    public static List<Vec2>? SimpleVector(Traffic traffic, int tick, List<Vec2> waypoints)
    {
        var steps = waypoints.Count - 1;
        if (traffic.FreeFrom(waypoints[^1]) is not { } freeTick || freeTick > tick + steps)
            return null;
        for (var step = 0; step < steps; step++)
        {
            if (!traffic.Allows(tick + step, waypoints[step], waypoints[step + 1]))
                return null;
        }

        return waypoints;
    }

    /// <summary>Pauses for whole ticks to let others by, and arrives as early as that allows.</summary>
    public static List<Vec2>? TrafficLights(Traffic traffic, int tick, List<Vec2> waypoints)
    {
        if (traffic.FreeFrom(waypoints[^1]) is not { } freeTick)
            return null;

        // reached[t][w]: the bug can be at waypoint w, t ticks after setting off.
        List<bool[]> reached = [new bool[waypoints.Count]];
        reached[0][0] = true;

        // Once the traffic is quiet, waiting helps no more, and only the walk itself is left.
        var lastUsefulTick = Math.Max(tick, traffic.QuietTick) + waypoints.Count;
        for (var now = tick; !reached[^1][^1] || now < freeTick; now++)
        {
            if (now > lastUsefulTick)
                return null;
            var next = new bool[waypoints.Count];
            for (var waypoint = 0; waypoint < next.Length; waypoint++)
                next[waypoint] = CanStep(now - tick, waypoint, waypoint) || CanStep(now - tick, waypoint - 1, waypoint);
            reached.Add(next);
        }

        // Walking back, a step is preferred to a pause, which gathers the pauses at the start and so makes the fewest stops.
        var at = waypoints.Count - 1;
        var path = new List<Vec2> { waypoints[at] };
        for (var elapsed = reached.Count - 2; elapsed >= 0; elapsed--)
        {
            if (CanStep(elapsed, at - 1, at))
                at--;
            path.Add(waypoints[at]);
        }

        path.Reverse();
        return path;

        bool CanStep(int elapsed, int from, int to) =>
            from >= 0 && reached[elapsed][from] && traffic.Allows(tick + elapsed, waypoints[from], waypoints[to]);
    }
}
