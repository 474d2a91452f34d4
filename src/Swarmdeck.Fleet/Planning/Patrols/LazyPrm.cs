using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>
/// A probabilistic roadmap whose edges are checked only when a path would use them (Motes 2018, 2.1.2). The robot cannot move
/// sideways: it turns on the spot and then drives, so the search is over vertices with the edge that they are entered by.
/// </summary>
internal sealed class LazyPrm
{
    private const int Neighbours = 10, MostSearches = 400;

    private readonly Vec2[] samples;
    private readonly int[][] edges;
    private readonly Func<Segment, bool> isFree;
    private readonly Dictionary<(int, int), bool> verdicts = [];

    /// <param name="isFree">Of what does not move. Its answers are remembered.</param>
    public LazyPrm(Vec2 lowM, Vec2 highM, int count, int seed, Func<Segment, bool> isFree)
    {
        var random = new Random(seed);
        this.isFree = isFree;
        samples = [.. Enumerable.Range(0, count)
            .Select(_ => new Vec2(double.Lerp(lowM.X, highM.X, random.NextDouble()), double.Lerp(lowM.Y, highM.Y, random.NextDouble())))
            .Where(sample => isFree(new Segment(sample, sample)))];
        var nearest = Array.ConvertAll(samples, NearestTo);
        edges = [.. nearest.Select((own, vertex) => own
            .Union(Enumerable.Range(0, samples.Length).Where(other => nearest[other].Contains(vertex))).Except([vertex]).ToArray())];
    }

    /// <summary>The corners after the start, the goal last; null if there is no way.</summary>
    /// <param name="metresPerDegree">How far the robot could drive in the time that it takes to turn one degree.</param>
    /// <param name="isClear">Of the other robots, as they are now.</param>
    public List<Vec2>? Find(Vec2 startM, double headingDeg, Vec2 goalM, double metresPerDegree, Func<Segment, bool> isClear)
    {
        Vec2[] points = [.. samples, startM, goalM];
        var start = samples.Length;
        var goal = samples.Length + 1;
        var exits = NearestTo(startM).Append(goal).ToArray();
        var entries = NearestTo(goalM);
        var refused = new HashSet<(int, int)>();
        for (var search = 0; search < MostSearches && Search() is { } path; search++)
        {
            var faults = path.Zip(path.Skip(1)).Where(edge => !IsValid(edge.First, edge.Second)).ToList();
            if (faults.Count == 0)
                return [.. path.Skip(1).Select(vertex => points[vertex])];
            refused.UnionWith(faults.Select(edge => Key(edge.First, edge.Second)));
        }

        return null;

        bool IsValid(int from, int to)
        {
            var way = new Segment(points[from], points[to]);
            if (Math.Max(from, to) >= start)
                return isClear(way) && isFree(way);
            return isClear(way) && (verdicts.TryGetValue(Key(from, to), out var free) ? free : verdicts[Key(from, to)] = isFree(way));
        }

        List<int>? Search()
        {
            var parents = new Dictionary<(int From, int At), int>();
            var open = new PriorityQueue<(int Before, int From, int At, double CostM), double>([((-1, -1, start, 0), 0)]);
            while (open.TryDequeue(out var state, out _))
            {
                var (before, from, at, costM) = state;
                if (!parents.TryAdd((from, at), before))
                    continue;
                if (at == goal)
                {
                    List<int> path = [goal];
                    for (; from >= 0; (from, at) = (parents[(from, at)], from))
                        path.Insert(0, from);
                    return path;
                }

                var heading = from < 0 ? Vec2.FromDegrees(headingDeg) : points[at] - points[from];
                foreach (var next in at == start ? exits : entries.Contains(at) ? [.. edges[at], goal] : edges[at])
                {
                    if (refused.Contains(Key(at, next)) || !verdicts.GetValueOrDefault(Key(at, next), true) || parents.ContainsKey((at, next)))
                        continue;
                    var along = points[next] - points[at];
                    var turnDeg = double.RadiansToDegrees(Math.Abs(Math.Atan2(heading.Cross(along), heading.Dot(along))));
                    var throughM = costM + along.Length + turnDeg * metresPerDegree;
                    open.Enqueue((from, at, next, throughM), throughM + points[next].DistanceTo(goalM));
                }
            }

            return null;
        }
    }

    private static (int, int) Key(int one, int other) => (Math.Min(one, other), Math.Max(one, other));

    private int[] NearestTo(Vec2 point) =>
        [.. Enumerable.Range(0, samples.Length).OrderBy(vertex => samples[vertex].DistanceTo(point)).Take(Neighbours)];
}
