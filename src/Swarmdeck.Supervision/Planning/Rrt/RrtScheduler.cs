using Swarmdeck.Core.Planning;

namespace Swarmdeck.Supervision.Planning.Rrt;

/// <summary><c>rrt</c>: the paper's bidirectional RRT* (algorithm 7). The paper gives no parameters, so these are ours.</summary>
internal sealed class RrtScheduler : IScheduler
{
    /// <summary>The search gives up after this many. Each costs a look at every vertex, so the time grows with the square.</summary>
    private const int Samples = 6000;

    private const int TriesForFreeSample = 20;

    /// <summary>Of the path that is returned, beside one after each sample.</summary>
    private const int Contractions = 40;

    /// <summary>The longest edge, where the longest axis is 1.</summary>
    private const double SteerLength = 0.08;

    /// <summary>After each sample, once there is a path: so it is improved for 200 samples on average.</summary>
    private const double EarlyExitProbability = 0.005;

    public string Name => "rrt";

    public IScheduler Hasty => this;

    /// <summary>Algorithm 8, lines 6 and 7: the fewest robots that clear the conflict, taking those with the shortest routes.</summary>
    public IEnumerable<Claim[]> Detours(Claim[] involved, int operators) => involved.Length > operators ? [involved[..^operators]] : [];

    public int[]? Order(JobShop shop, Allowance allowance)
    {
        var space = new CoordinationSpace(shop);
        var random = new Random(allowance.Seed);
        var start = new double[shop.Robots];
        if (space.IsFree(start, space.Goal))
            return space.OrderOfEntry([start, space.Goal]);

        var forward = new Tree(space, start);
        var backward = new Tree(space, space.Goal);
        List<double[]>? best = null;
        for (var sample = 0; sample < Samples && !allowance.IsOverdue; sample++)
        {
            allowance.ThrowIfCancelled();
            var growsForward = sample % 2 == 0;
            var path = growsForward ? Grow(space, forward, backward, random) : Grow(space, backward, forward, random);
            if (!growsForward)
                path?.Reverse();
            if (path is not null && (best is null || Length(path) < Length(best)))
                best = path;

            if (best is null)
                continue;
            Contract(space, best, random, 1);
            if (random.NextDouble() <= EarlyExitProbability || allowance.SpentShare >= 1)
                break;
        }

        if (best is null)
            return null;
        Contract(space, best, random, Contractions);
        return space.OrderOfEntry(best);
    }

    /// <summary>Grows one tree towards a sample, and the other towards that. Gives the path between their roots if they meet.</summary>
    private static List<double[]>? Grow(CoordinationSpace space, Tree growing, Tree other, Random random)
    {
        if (SampleFree(space, random) is not { } aim)
            return null;
        if (growing.Insert(Steer(growing.Nearest(aim).Point, aim)) is not { } added)
            return null;
        if (Connect(space, other, added.Point) is not { } met)
            return null;
        return [.. added.ToRoot().Reverse(), .. met.ToRoot()];
    }

    private static double[]? SampleFree(CoordinationSpace space, Random random) => Enumerable.Range(0, TriesForFreeSample)
        .Select(_ => Array.ConvertAll(space.Goal, end => end * random.NextDouble()))
        .FirstOrDefault(space.IsFree);

    private static double[] Steer(double[] from, double[] to) =>
        CoordinationSpace.Between(from, to, Math.Min(1, SteerLength / CoordinationSpace.Distance(from, to)));

    /// <summary>Lines 14 and 15: grows a tree straight towards a point, and gives the vertex that sees it if it gets that far.</summary>
    private static Tree.Vertex? Connect(CoordinationSpace space, Tree tree, double[] point)
    {
        var vertex = tree.Nearest(point);
        while (vertex is not null && !space.IsFree(vertex.Point, point))
        {
            var step = Steer(vertex.Point, point);
            vertex = space.IsFree(vertex.Point, step) ? tree.Insert(step) : null;
        }

        return vertex;
    }

    /// <summary>RandomContraction: joins two random points of the path where the straight line between them is free.</summary>
    private static void Contract(CoordinationSpace space, List<double[]> path, Random random, int times)
    {
        for (var time = 0; time < times; time++)
        {
            var one = random.Next(path.Count - 1);
            var other = random.Next(path.Count - 1);
            var first = Math.Min(one, other);
            var last = Math.Max(one, other);
            var from = CoordinationSpace.Between(path[first], path[first + 1], random.NextDouble());
            var to = CoordinationSpace.Between(path[last], path[last + 1], random.NextDouble());
            if (first < last && space.IsFree(from, to))
            {
                path.RemoveRange(first + 1, last - first);
                path.InsertRange(first + 1, [from, to]);
            }
        }
    }

    private static double Length(List<double[]> path) => path.Zip(path.Skip(1), CoordinationSpace.Distance).Sum();
}
