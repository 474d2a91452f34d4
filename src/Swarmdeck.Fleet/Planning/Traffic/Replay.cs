using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>A robot enters a node, at a step of the plan.</summary>
internal readonly record struct Move(int Step, int Robot, int Node);

/// <summary>Turns an order of moves into paths again, for a site on which robots have been early, late or stopped.</summary>
internal static class Replay
{
    public static IEnumerable<Move> MovesOf(int[][] paths)
    {
        foreach (var (robot, path) in paths.Index())
        {
            for (var step = 1; step < path.Length; step++)
            {
                if (path[step] != path[step - 1])
                    yield return new Move(step, robot, path[step]);
            }
        }
    }

    /// <summary>
    /// Makes each move as soon as its order allows. A robot whose move is no longer possible stops short, so the paths are safe.
    /// </summary>
    public static int[][] Tighten(TrafficProblem problem, IEnumerable<Move> moves)
    {
        var graph = problem.Graph;
        var paths = problem.Travellers.Select(robot => robot.StandingPath().ToList()).ToArray();
        var stopped = new bool[paths.Length];

        // By node: how many robots are on it, and the step at which the last one left it.
        var holders = new int[graph.Count];
        var leftAt = new int[graph.Count];
        foreach (var node in problem.Blocked.Concat(problem.Travellers.Select(robot => robot.Start)))
            holders[node]++;

        foreach (var (_, robot, node) in moves.OrderBy(move => move.Step))
        {
            var path = paths[robot];
            var from = path[^1];
            var step = path.Count;
            foreach (var near in graph.Near[node])
            {
                var others = near == from ? holders[near] - 1 : holders[near];
                stopped[robot] |= others > 0;
                step = Math.Max(step, leftAt[near] + 1);
            }

            stopped[robot] |= !graph.Leads(from, node);
            if (stopped[robot])
                continue;
            path.AddRange(Enumerable.Repeat(from, step - path.Count));
            path.Add(node);
            holders[from]--;
            holders[node]++;
            leftAt[from] = step;
        }

        return [.. paths.Select(path => path.ToArray())];
    }
}
