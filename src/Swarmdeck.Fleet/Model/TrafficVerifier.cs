using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model;

/// <summary>
/// Proves a live plan safe from the geometry alone. In each step it takes the whole segment that a robot sweeps, with that robot's own
/// radius, so the proof holds at any speed. Two moves that could touch therefore lie in different steps. So do two that are in the same
/// lift or block, and two of which one will be made to wait for the other. Every wait is then for a move of an earlier step, and the
/// order of waiting has no cycle.
/// </summary>
internal sealed class TrafficVerifier
{
    private const double ToleranceM = 1e-5;

    private readonly Roadmap map;
    private readonly TrafficProblem problem;

    // By robot, with one more for each node that is blocked: its radius, and the two ends of its step.
    private readonly double[] radiiM;
    private readonly int[] from;
    private readonly int[] to;

    private readonly Segment[] swept;
    private readonly List<int> movers = [];

    /// <summary>The robots in the order of the step before, which is nearly that of the next.</summary>
    private readonly int[] fromWest;

    /// <summary>By node: the last step in which robots held it, and one of them; or -1, if several did.</summary>
    private readonly (int Step, int Robot)[] holders;

    private readonly ILookup<int, SingleArea> areasByNode;

    private TrafficVerifier(Roadmap map, TrafficProblem problem)
    {
        this.map = map;
        this.problem = problem;
        radiiM =
        [
            .. problem.Travellers.Select(robot => robot.RadiusM ?? map.RadiusM),
            .. problem.Blocked.Select(map.Clearances.RadiusM),
        ];
        to = [.. problem.Travellers.Select(robot => robot.Start), .. problem.Blocked];
        from = new int[to.Length];
        swept = new Segment[to.Length];
        fromWest = [.. Enumerable.Range(0, to.Length)];
        holders = new (int, int)[map.Points.Count];
        var members = map.SingleAreas.SelectMany(area => area.Nodes, (area, node) => (Area: area, Node: node));
        areasByNode = members.ToLookup(member => member.Node, member => member.Area);
    }

    /// <summary>The first fault, or null if there is none.</summary>
    public static string? FaultIn(Roadmap map, TrafficProblem problem, IReadOnlyList<int[]> paths)
    {
        if (paths.Where((path, robot) => path[0] != problem.Travellers[robot].Start).Any())
            return "A path does not begin where its robot is.";

        var verifier = new TrafficVerifier(map, problem);
        var steps = paths.Select(path => path.Length).DefaultIfEmpty().Max();
        for (var step = 1; step < steps; step++)
        {
            verifier.Advance(paths, step);
            if (verifier.FaultIn(step) is { } fault)
                return $"In step {step}, {fault}.";
        }
        return null;
    }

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

    private void Advance(IReadOnlyList<int[]> paths, int step)
    {
        to.CopyTo(from, 0);
        movers.Clear();
        for (var robot = 0; robot < paths.Count; robot++)
        {
            var path = paths[robot];
            if (step >= path.Length || path[step] == from[robot])
                continue;
            to[robot] = path[step];
            movers.Add(robot);
        }
    }

    private string? FaultIn(int step)
    {
        foreach (var robot in movers)
        {
            if (!problem.GraphOf(problem.Travellers[robot]).Leads(from[robot], to[robot]))
                return $"a robot leaves the lanes that are open to it at {Describe(from[robot])}";
        }

        // A robot on a ride stands in the cabin on both levels, as far as others are concerned.
        var anyRide = movers.Exists(robot => map.IsRide(from[robot], to[robot]));
        if ((FindTouch(from, to) ?? (anyRide ? FindTouch(to, from) : null)) is { } place)
            return $"two robots come too close near {map.Site.Levels.Describe(place)}";

        NoteHolders(step);
        foreach (var robot in movers)
        {
            if (areasByNode.Count > 0 && SharedArea(robot, step) is { } area)
                return $"two robots are in {area.Name}";
            if (IsHeldByAnother(map.Near[to[robot]], robot, step))
                return $"a robot would wait at {Describe(from[robot])} for a move that is no earlier than its own";
        }
        return null;
    }

    private string Describe(int node) => map.Site.Levels.Describe(map.Points[node]);

    private void NoteHolders(int step)
    {
        for (var robot = 0; robot < to.Length; robot++)
        {
            foreach (var node in (ReadOnlySpan<int>)[from[robot], to[robot]])
                holders[node] = (step, holders[node].Step == step && holders[node].Robot != robot ? -1 : robot);
        }
    }

    /// <summary>Of two robots that were found in one area, either may leave it.</summary>
    private SingleArea? SharedArea(int robot, int step) =>
        areasByNode[to[robot]].FirstOrDefault(area => IsHeldByAnother(area.Nodes, robot, step));

    private bool IsHeldByAnother(int[] nodes, int robot, int step)
    {
        foreach (var node in nodes)
        {
            if (holders[node].Step == step && holders[node].Robot != robot)
                return true;
        }
        return false;
    }

    /// <summary>Sweeps from west to east, so that each robot is compared only with those abreast of it.</summary>
    private Vec2? FindTouch(int[] starts, int[] ends)
    {
        for (var robot = 0; robot < swept.Length; robot++)
            swept[robot] = map.Between(starts[robot], ends[robot]);

        var westM = Array.ConvertAll(fromWest, robot => Math.Min(swept[robot].From.X, swept[robot].To.X));
        Array.Sort(westM, fromWest);
        for (var first = 0; first < fromWest.Length; first++)
        {
            var one = swept[fromWest[first]];
            var stands = starts[fromWest[first]] == ends[fromWest[first]];
            var reachM = Math.Max(one.From.X, one.To.X) + map.SeparationM;
            for (var second = first + 1; second < fromWest.Length && westM[second] < reachM; second++)
            {
                if (stands && starts[fromWest[second]] == ends[fromWest[second]])
                    continue;
                var other = swept[fromWest[second]];
                if (Touch(one, other, radiiM[fromWest[first]] + radiiM[fromWest[second]] + map.MarginM))
                    return one.From == one.To ? other.To : one.To;
            }
        }
        return null;
    }
}
