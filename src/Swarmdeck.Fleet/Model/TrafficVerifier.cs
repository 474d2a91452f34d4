using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Fleet.Model;

/// <summary>
/// Proves a live plan safe from the geometry alone. In each step it takes the whole segment that a robot sweeps, so the proof holds
/// at any speed. Two moves that could touch therefore lie in different steps; every wait is for a move of an earlier step; and the
/// order of waiting has no cycle.
/// </summary>
internal static class TrafficVerifier
{
    private const double ToleranceM = 1e-5;

    /// <summary>The first fault, or null if there is none.</summary>
    public static string? FaultIn(Roadmap map, TrafficProblem problem, IReadOnlyList<int[]> paths)
    {
        List<int[]> all = [.. paths, .. problem.Blocked.Select(node => new[] { node })];
        if (paths.Where((path, robot) => path[0] != problem.Travellers[robot].Start).Any())
            return "A path does not begin where its robot is.";

        var swept = new Segment[all.Count];
        var fromWest = Enumerable.Range(0, all.Count).ToArray();
        var steps = all.Max(path => path.Length);
        for (var step = 1; step < steps; step++)
        {
            for (var robot = 0; robot < all.Count; robot++)
            {
                var from = At(all[robot], step - 1);
                var to = At(all[robot], step);
                if (from != to && !map.Graph.Leads(from, to))
                    return $"In step {step}, a robot leaves the open lanes at {map.Points[from]}.";
                swept[robot] = map.Between(from, to);
            }
            if (FindTouch(swept, fromWest, map.SeparationM) is { } place)
                return $"In step {step}, two robots come too close near {place}.";
        }

        return null;
    }

    /// <summary>Sweeps from west to east, so that each robot is compared only with those abreast of it.</summary>
    /// <param name="fromWest">The robots, which are sorted here. They are nearly in order from the step before.</param>
    private static Vec2? FindTouch(Segment[] swept, int[] fromWest, double separationM)
    {
        var westM = Array.ConvertAll(fromWest, robot => Math.Min(swept[robot].From.X, swept[robot].To.X));
        Array.Sort(westM, fromWest);
        for (var first = 0; first < fromWest.Length; first++)
        {
            var one = swept[fromWest[first]];
            var reachM = Math.Max(one.From.X, one.To.X) + separationM;
            for (var second = first + 1; second < fromWest.Length && westM[second] < reachM; second++)
            {
                var other = swept[fromWest[second]];
                if (Touch(one, other, separationM))
                    return one.From == one.To ? other.To : one.To;
            }
        }
        return null;
    }

    private static int At(int[] path, int step) => path[Math.Min(step, path.Length - 1)];

    /// <summary>Robots that were found too close already may only draw apart.</summary>
    private static bool Touch(Segment a, Segment b, double separationM)
    {
        // A quick test first. To touch, the gap must be under the sum of three lengths, whose square is at most thrice their squares'.
        var gap = a.From - b.From;
        var squares = (a.To - a.From).LengthSquared + (b.To - b.From).LengthSquared + separationM * separationM;
        if (gap.LengthSquared >= 3 * squares)
            return false;
        return a.DistanceTo(b) < Math.Min(separationM, gap.Length) - ToleranceM;
    }
}
