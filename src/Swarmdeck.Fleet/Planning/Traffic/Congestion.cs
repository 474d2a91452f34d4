using System.Runtime.CompilerServices;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// Foresees where a crowd will get in its own way, after the guide paths of Chen et al. (2024). Each robot in turn takes the way that is
/// cheapest among the ways taken so far, where a step costs more for each robot that uses its node, and far more for each that comes the
/// other way. So doors are shared out, and tend to become one-way.
/// </summary>
internal sealed class Congestion(TrafficProblem problem)
{
    // In steps. Both were tuned with 1,000 robots on room-64-64-16 and random-64-64-20, where thrice as much does nearly as well.
    private const float CostPerUser = 0.005f;
    private const float CostPerOncoming = 0.07f;

    /// <summary>The estimate counts this many times over, since a way that is nearly the cheapest will do.</summary>
    private const float EstimateWeight = 1.5f;

    private const int None = -1;

    private readonly TrafficGraph graph = problem.Graph;
    private readonly PriorityQueue<int, float> open = new();

    // By node: the ways through it, and for each of its links, the ways that come along that towards it.
    private readonly int[] users = new int[problem.Graph.Count];
    private readonly int[][] oncoming = Array.ConvertAll(problem.Graph.Next, next => new int[next.Length]);

    /// <summary>By robot, then by node: the cost from there to its goal. Null if it gives up.</summary>
    public float[][]? CostsToGoals(Func<bool> givesUp)
    {
        var ways = problem.Travellers.TakeWhile(_ => !givesUp()).Select(TakeWay).ToList();
        var tables = new List<float[]>();
        foreach (var (robot, way) in problem.Travellers.Zip(ways).TakeWhile(_ => !givesUp()))
        {
            // A robot is not in its own way.
            Count(way, -1);
            tables.Add(CostsTo(robot.Goal));
            Count(way, 1);
        }
        return tables.Count == problem.Travellers.Count ? [.. tables] : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float CostOf(int from, int link) => 1 + CostPerUser * users[graph.Next[from][link]] + CostPerOncoming * oncoming[from][link];

    /// <param name="way">From the goal back to the start.</param>
    private void Count(List<int> way, int change)
    {
        for (var k = 1; k < way.Count; k++)
        {
            users[way[k - 1]] += change;
            if (Array.IndexOf(graph.Next[way[k - 1]], way[k]) is >= 0 and var back)
                oncoming[way[k - 1]][back] += change;
        }
    }

    /// <summary>By A*. The way is listed from the goal back to the start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> TakeWay(Traveller robot)
    {
        var stepsToGoal = graph.StepsTo(robot.Goal);
        var cameFrom = new int[graph.Count];
        var isSettled = new bool[graph.Count];
        var costs = BeginAt(robot.Start);
        cameFrom[robot.Start] = None;
        while (open.TryDequeue(out var node, out _) && node != robot.Goal)
        {
            if (isSettled[node])
                continue;
            isSettled[node] = true;
            for (var link = 0; link < graph.Next[node].Length; link++)
            {
                var next = graph.Next[node][link];
                var cost = costs[node] + CostOf(node, link);
                if (isSettled[next] || cost >= costs[next])
                    continue;
                costs[next] = cost;
                cameFrom[next] = node;
                open.Enqueue(next, cost + EstimateWeight * stepsToGoal[next]);
            }
        }

        var way = new List<int>();
        for (var node = robot.Goal; node != None && float.IsFinite(costs[robot.Goal]); node = cameFrom[node])
            way.Add(node);
        Count(way, 1);
        return way;
    }

    /// <summary>Dijkstra's search, against the direction of the links.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] CostsTo(int goal)
    {
        var costs = BeginAt(goal);
        while (open.TryDequeue(out var node, out var costHere))
        {
            if (costHere > costs[node])
                continue;
            foreach (var before in graph.Previous[node])
            {
                var cost = costHere + CostOf(before, Array.IndexOf(graph.Next[before], node));
                if (cost >= costs[before])
                    continue;
                costs[before] = cost;
                open.Enqueue(before, cost);
            }
        }
        return costs;
    }

    private float[] BeginAt(int node)
    {
        var costs = new float[graph.Count];
        Array.Fill(costs, float.PositiveInfinity);
        costs[node] = 0;
        open.Clear();
        open.Enqueue(node, 0);
        return costs;
    }
}
