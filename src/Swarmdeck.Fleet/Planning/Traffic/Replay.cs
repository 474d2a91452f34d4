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
    /// Drops the moves that no longer serve anyone. From the last back, a move is kept if its robot has yet to arrive or has a later move
    /// that is kept, or if it frees a place for such a move.
    /// </summary>
    public static List<Move> Needed(TrafficProblem problem, IEnumerable<Move> moves)
    {
        var inOrder = moves.OrderBy(move => move.Step).ToList();
        var nodes = problem.Travellers.Select(robot => robot.Start).ToArray();
        var origins = new int[inOrder.Count];
        var neededUntil = new int[nodes.Length];
        foreach (var (index, (step, robot, node)) in inOrder.Index())
        {
            var traveller = problem.Travellers[robot];
            var hasStayed = traveller.StaysBriefly && (neededUntil[robot] > 0 || traveller.Start == traveller.Goal);
            if (!hasStayed)
                neededUntil[robot] = node == traveller.Goal ? step : 0;
            origins[index] = nodes[robot];
            nodes[robot] = node;
        }

        var kept = new List<Move>();
        var isEnteredLater = new bool[problem.Graph.Count];
        for (var index = inOrder.Count - 1; index >= 0; index--)
        {
            var (step, robot, node) = inOrder[index];
            if (step > neededUntil[robot] && !isEnteredLater[origins[index]])
                continue;
            neededUntil[robot] = Math.Max(step, neededUntil[robot]);
            foreach (var near in problem.Graph.Near[node])
                isEnteredLater[near] = true;
            kept.Add(inOrder[index]);
        }
        kept.Reverse();
        return kept;
    }

    /// <summary>
    /// Makes each move as soon as its order allows. A robot whose move is no longer possible stops short, so the paths are safe.
    /// </summary>
    /// <param name="moves">In the order of their steps.</param>
    public static int[][] Tighten(TrafficProblem problem, List<Move> moves)
    {
        var graph = problem.Graph;
        var paths = problem.Travellers.Select(robot => robot.StandingPath().ToList()).ToArray();
        var stopped = new bool[paths.Length];
        var hasStayed = new bool[paths.Length];

        // By node: how many robots are on it, and the step at which the last one left it.
        var holders = new int[graph.Count];
        var leftAt = new int[graph.Count];
        foreach (var node in problem.Blocked.Concat(problem.Travellers.Select(robot => robot.Start)))
            holders[node]++;

        foreach (var (_, robot, node) in moves)
        {
            var path = paths[robot];
            var from = path[^1];
            var traveller = problem.Travellers[robot];
            var stays = traveller.StaysBriefly && from == traveller.Goal && !hasStayed[robot];
            hasStayed[robot] |= stays;
            var own = problem.GraphOf(traveller);
            var step = problem.ArrivalAt(node, from, path.Count - 1 + (stays ? traveller.StaySteps : 0), own);
            foreach (var near in graph.Near[node])
            {
                var others = near == from ? holders[near] - 1 : holders[near];
                stopped[robot] |= others > 0;
                step = Math.Max(step, leftAt[near] + 1);
            }

            stopped[robot] |= !own.Leads(from, node);
            if (stopped[robot])
                continue;
            while (path.Count < step)
                path.Add(from);
            path.Add(node);
            holders[from]--;
            holders[node]++;
            leftAt[from] = step;
        }

        return [.. paths.Select(path => path.ToArray())];
    }
}
