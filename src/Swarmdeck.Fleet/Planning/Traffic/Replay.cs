using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>A robot enters a node, at a step of the plan.</summary>
internal readonly record struct Move(int Step, int Robot, int Node);

/// <summary>Turns an order of moves into paths again, for a site on which robots have been early, late or stopped.</summary>
internal static class Replay
{
    public static IEnumerable<Move> MovesOf(int[][] paths) => paths.SelectMany((path, robot) =>
        Enumerable.Range(1, path.Length - 1).Where(step => path[step] != path[step - 1]).Select(step => new Move(step, robot, path[step])));

    /// <summary>
    /// Makes each move as soon as its order allows. A robot whose move is no longer possible stops short, so the paths are safe.
    /// </summary>
    public static int[][] Tighten(TrafficProblem problem, IEnumerable<Move> moves)
    {
        var graph = problem.Graph;
        var count = problem.Travellers.Count;
        var paths = problem.Travellers.Select(robot => Enumerable.Repeat(robot.Start, robot.ReadyStep + 1).ToList()).ToArray();
        var holders = new int[graph.Count];
        var leftAt = new int[graph.Count];
        var stopped = new bool[count];
        foreach (var node in problem.Blocked.Concat(problem.Travellers.Select(robot => robot.Start)))
            holders[node]++;

        foreach (var (_, robot, node) in moves.OrderBy(move => move.Step))
        {
            var path = paths[robot];
            var from = paths[robot][^1];
            var step = path.Count;
            foreach (var near in graph.Near[node])
            {
                stopped[robot] |= holders[near] > (near == from ? 1 : 0);
                step = Math.Max(step, leftAt[near] + 1);
            }

            if (stopped[robot] |= !graph.Leads(from, node))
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
