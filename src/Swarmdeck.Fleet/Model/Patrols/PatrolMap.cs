using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model.Patrols;

/// <summary>What patrols ask of one roadmap: the ways between nodes, the way back to a charger, and where a helper can wait.</summary>
internal sealed class PatrolMap
{
    /// <summary>Enough for a helper to wait clear of the worker and its path.</summary>
    private const double RangeInSeparations = 3;
    private const int MostWaysKept = 10_000;

    private readonly Dictionary<(int From, int To), int[]> ways = [];
    private readonly double[] homeM;
    private readonly double furthestHomeM;
    private readonly double reservePercent;

    public PatrolMap(Roadmap map, IEnumerable<int> chargers, double reservePercent)
    {
        Roads = map;
        this.reservePercent = reservePercent;
        var tables = chargers.Select(map.MetresTo).ToList();
        homeM = new double[map.Points.Count];
        for (var node = 0; node < homeM.Length; node++)
            homeM[node] = tables.Select(table => table[node]).Where(double.IsFinite).DefaultIfEmpty().Min();
        furthestHomeM = homeM.Max();
    }

    public Roadmap Roads { get; }

    /// <summary>A helper this near the work has arrived: the paper's hand-off proximity.</summary>
    public static double RangeM(Roadmap map) => RangeInSeparations * map.SeparationM;

    /// <summary>To the nearest charger; 0 where there is none to go to.</summary>
    public double HomeM(int node) => homeM[node];

    /// <summary>The charge that takes a robot from this node to a charger with the reserve in hand.</summary>
    public double ThresholdPercent(int node, TravelRates rates) => reservePercent + homeM[node] * rates.HomePercentPerM;

    /// <summary>The paper's threshold, which is enough from anywhere on the site.</summary>
    public double StaticThresholdPercent(TravelRates rates) => reservePercent + furthestHomeM * rates.HomePercentPerM;

    /// <summary>The nodes after the first on a shortest way; none if there is no way.</summary>
    public int[] Way(int from, int to)
    {
        if (ways.TryGetValue((from, to), out var known))
            return known;
        if (ways.Count > MostWaysKept)
            ways.Clear();

        var metres = Roads.MetresTo(to);
        var way = new List<int>();
        var node = from;
        while (node != to && double.IsFinite(metres[node]) && way.Count < metres.Length)
        {
            var here = node;
            node = Roads.Graph.Next[here].MinBy(next => metres[next] + Roads.DistanceM(here, next));
            way.Add(node);
        }

        ways[(from, to)] = [.. way];
        return ways[(from, to)];
    }

    /// <summary>The nodes within range of one that are clear of some others, the nearest first.</summary>
    public IEnumerable<int> Beside(int node, IReadOnlyCollection<int> clearOf)
    {
        HashSet<int> seen = [];
        var open = new PriorityQueue<int, double>([(node, 0)]);
        while (open.TryDequeue(out var at, out var metres) && metres <= RangeM(Roads))
        {
            if (!seen.Add(at))
                continue;
            if (!Roads.Graph.AreNear(node, at) && !Roads.Graph.IsNearAny(at, clearOf))
                yield return at;
            foreach (var before in Roads.Graph.Previous[at])
                open.Enqueue(before, metres + Roads.DistanceM(before, at));
        }
    }
}
