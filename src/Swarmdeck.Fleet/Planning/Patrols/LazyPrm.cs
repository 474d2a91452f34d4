using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>
/// A probabilistic roadmap whose edges are checked only when a path would use them (Motes 2018, 2.1.2). The robot cannot move
/// sideways: it turns on the spot and then drives, so the search is over vertices with the edge that they are entered by.
/// </summary>
internal sealed class LazyPrm
{
    /// <summary>More give straighter paths and slower searches.</summary>
    private const int Neighbours = 10;

    /// <summary>Each search rules out at least one edge. A goal that is not found in this many is taken to be shut off.</summary>
    private const int MostSearches = 400;

    private const int NoVertex = -1;

    private readonly Vec2[] samples;
    private readonly int[][] edges;
    private readonly Func<Segment, bool> isFree;

    /// <summary>Whether each edge between samples that has been checked is free.</summary>
    private readonly Dictionary<(int, int), bool> verdicts = [];

    /// <param name="isFree">Of what does not move. Its answers are remembered.</param>
    public LazyPrm(Vec2 lowM, Vec2 highM, int count, int seed, Func<Segment, bool> isFree)
    {
        this.isFree = isFree;
        var random = new Random(seed);
        samples = [.. Enumerable.Range(0, count).Select(_ => Draw()).Where(sample => isFree(new Segment(sample, sample)))];

        var nearest = Array.ConvertAll(samples, NearestTo);
        edges = [.. Enumerable.Range(0, samples.Length).Select(NeighboursOf)];

        Vec2 Draw() => new(double.Lerp(lowM.X, highM.X, random.NextDouble()), double.Lerp(lowM.Y, highM.Y, random.NextDouble()));

        // Edges go both ways, so a vertex has its own nearest and those whose nearest it is.
        int[] NeighboursOf(int vertex)
        {
            var choosers = Enumerable.Range(0, samples.Length).Where(other => nearest[other].Contains(vertex));
            return [.. nearest[vertex].Union(choosers).Where(other => other != vertex)];
        }
    }

    /// <summary>The corners after the start, the goal last; null if there is no way.</summary>
    /// <param name="metresPerDegree">How far the robot could drive in the time that it takes to turn one degree.</param>
    /// <param name="isClear">Of the other robots, as they are now.</param>
    public List<Vec2>? Find(Vec2 startM, double headingDeg, Vec2 goalM, double metresPerDegree, Func<Segment, bool> isClear)
    {
        var query = new Query(this, startM, headingDeg, goalM, metresPerDegree);
        for (var search = 0; search < MostSearches; search++)
        {
            if (query.ShortestPath() is not { } path)
                return null;
            if (query.Confirm(path, isClear))
                return [.. path.Skip(1).Select(query.PointOf)];
        }
        return null;
    }

    private static (int, int) EdgeKey(int one, int other) => (Math.Min(one, other), Math.Max(one, other));

    private int[] NearestTo(Vec2 point) =>
        [.. Enumerable.Range(0, samples.Length).OrderBy(vertex => samples[vertex].DistanceTo(point)).Take(Neighbours)];

    /// <summary>One start and one goal, joined to the roadmap as its last two vertices.</summary>
    private sealed class Query(LazyPrm prm, Vec2 startM, double headingDeg, Vec2 goalM, double metresPerDegree)
    {
        private readonly Vec2[] points = [.. prm.samples, startM, goalM];
        private readonly int start = prm.samples.Length;
        private readonly int goal = prm.samples.Length + 1;
        private readonly int[] nearStart = prm.NearestTo(startM);
        private readonly int[] nearGoal = prm.NearestTo(goalM);
        private readonly HashSet<(int, int)> refused = [];

        public Vec2 PointOf(int vertex) => points[vertex];

        /// <summary>A* over the edges that are not known to be blocked.</summary>
        public List<int>? ShortestPath()
        {
            // By each edge that has been driven: the vertex before it.
            var parents = new Dictionary<(int From, int At), int>();
            var open = new PriorityQueue<(int Before, int From, int At, double CostM), double>([((NoVertex, NoVertex, start, 0), 0)]);
            while (open.TryDequeue(out var state, out _))
            {
                var (before, from, at, costM) = state;
                if (!parents.TryAdd((from, at), before))
                    continue;
                if (at == goal)
                    return PathThrough(from, parents);

                var heading = from == NoVertex ? Vec2.FromDegrees(headingDeg) : points[at] - points[from];
                foreach (var next in NeighboursOf(at))
                {
                    if (IsKnownBlocked(at, next) || parents.ContainsKey((at, next)))
                        continue;
                    var along = points[next] - points[at];
                    var turnDeg = double.RadiansToDegrees(Math.Abs(Math.Atan2(heading.Cross(along), heading.Dot(along))));
                    var throughM = costM + along.Length + turnDeg * metresPerDegree;
                    open.Enqueue((from, at, next, throughM), throughM + points[next].DistanceTo(goalM));
                }
            }
            return null;
        }

        /// <summary>Checks a path's edges, and rules out all that are blocked.</summary>
        public bool Confirm(List<int> path, Func<Segment, bool> isClear)
        {
            var before = refused.Count;
            foreach (var (from, to) in path.Zip(path.Skip(1)))
            {
                if (!isClear(new Segment(points[from], points[to])) || !IsFree(from, to))
                    refused.Add(EdgeKey(from, to));
            }
            return refused.Count == before;
        }

        private List<int> PathThrough(int lastBeforeGoal, Dictionary<(int From, int At), int> parents)
        {
            List<int> backwards = [goal, lastBeforeGoal];
            while (backwards[^1] != start)
                backwards.Add(parents[(backwards[^1], backwards[^2])]);
            backwards.Reverse();
            return backwards;
        }

        private int[] NeighboursOf(int vertex)
        {
            if (vertex == start)
                return [.. nearStart, goal];
            return nearGoal.Contains(vertex) ? [.. prm.edges[vertex], goal] : prm.edges[vertex];
        }

        private bool IsKnownBlocked(int from, int to) =>
            refused.Contains(EdgeKey(from, to)) || !prm.verdicts.GetValueOrDefault(EdgeKey(from, to), true);

        private bool IsFree(int from, int to)
        {
            if (prm.verdicts.TryGetValue(EdgeKey(from, to), out var free))
                return free;

            free = prm.isFree(new Segment(points[from], points[to]));
            var joinsTwoSamples = Math.Max(from, to) < start;
            if (joinsTwoSamples)
                prm.verdicts.Add(EdgeKey(from, to), free);
            return free;
        }
    }
}
