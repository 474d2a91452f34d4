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
        var steps = all.Max(path => path.Length);
        for (var step = 1; step < steps; step++)
        {
            for (var robot = 0; robot < all.Count; robot++)
                swept[robot] = map.Between(At(all[robot], step - 1), At(all[robot], step));
            for (var robot = 0; robot < paths.Count; robot++)
            {
                var from = At(paths[robot], step - 1);
                var to = At(paths[robot], step);
                if (from == to)
                    continue;
                if (!map.Graph.Leads(from, to))
                    return $"In step {step}, a robot leaves the open lanes at {map.Points[from]}.";
                for (var other = 0; other < all.Count; other++)
                {
                    if (other != robot && Touch(swept[robot], swept[other], map.SeparationM))
                        return $"In step {step}, two robots come too close near {map.Points[to]}.";
                }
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
