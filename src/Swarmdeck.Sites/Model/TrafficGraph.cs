using System.Collections.Concurrent;

namespace Swarmdeck.Sites.Model;

/// <summary>Where a robot may go in one step, and which nodes two robots may not hold at once. It never changes.</summary>
public sealed class TrafficGraph
{
    /// <summary>Small enough that adding a few of them does not overflow.</summary>
    public const int Unreachable = int.MaxValue / 4;

    /// <summary>How many numbers a graph's cached distance tables may hold.</summary>
    public const int MostCached = 128 << 20;

    private readonly ConcurrentDictionary<int, int[]> steps = new();
    private readonly Lazy<GraphShape> shape;

    /// <param name="near">Symmetric, and each node is near itself.</param>
    public TrafficGraph(int[][] next, int[][] near)
    {
        Next = next;
        Near = near;
        shape = new Lazy<GraphShape>(() => new GraphShape(this));
        var sources = next.SelectMany((targets, from) => targets.Select(to => (from, to))).ToLookup(way => way.to, way => way.from);
        Previous = [.. Enumerable.Range(0, next.Length).Select(node => sources[node].ToArray())];
    }

    public int Count => Next.Length;

    public int[][] Next { get; }

    public int[][] Previous { get; }

    public int[][] Near { get; }

    public GraphShape Shape => shape.Value;

    /// <summary>Those onto and along passing lanes, in their own direction.</summary>
    public HashSet<(int From, int To)> PreferredSteps { get; init; } = [];

    /// <summary>The links that take the time of several steps, as for a speed limit or a lift. A path spends it before it moves.</summary>
    public Dictionary<(int From, int To), int> SlowSteps { get; init; } = [];

    /// <summary>Doorways, lifts and blocks, where no robot should stay without a reason.</summary>
    public HashSet<int> NoStanding { get; init; } = [];

    /// <summary>How many steps of time a link takes.</summary>
    public int StepsOf(int from, int to) => SlowSteps.Count == 0 ? 1 : SlowSteps.GetValueOrDefault((from, to), 1);

    public TrafficGraph Without(Func<int, int, bool> isLeftOut) =>
        new([.. Next.Select((targets, from) => Array.FindAll(targets, to => !isLeftOut(from, to)))], Near)
        {
            PreferredSteps = PreferredSteps,
            SlowSteps = SlowSteps,
            NoStanding = NoStanding,
        };

    public bool AreNear(int a, int b) => Array.IndexOf(Near[a], b) >= 0;

    public bool IsNearAny(int node, IEnumerable<int> others) => others.Any(other => AreNear(node, other));

    public bool Leads(int from, int to) => Array.IndexOf(Next[from], to) >= 0;

    /// <summary>From every node, the fewest steps of time to the goal.</summary>
    public int[] StepsTo(int goal)
    {
        if (steps.TryGetValue(goal, out var table))
            return table;
        if ((long)steps.Count * Count > MostCached)
            steps.Clear();

        table = SearchBackFrom(goal);
        steps[goal] = table;
        return table;
    }

    /// <summary>
    /// Breadth first, against the direction of the links. Where some are slow, a node is opened again when a quicker way to it turns up.
    /// </summary>
    private int[] SearchBackFrom(int goal)
    {
        var table = new int[Count];
        Array.Fill(table, Unreachable);
        table[goal] = 0;
        var open = new Queue<int>([goal]);
        while (open.TryDequeue(out var node))
        {
            foreach (var before in Previous[node])
            {
                var through = table[node] + StepsOf(before, node);
                if (through >= table[before])
                    continue;
                table[before] = through;
                open.Enqueue(before);
            }
        }
        return table;
    }
}
