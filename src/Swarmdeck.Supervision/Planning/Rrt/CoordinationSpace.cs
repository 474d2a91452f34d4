namespace Swarmdeck.Supervision.Planning.Rrt;

/// <summary>
/// One axis for each robot, along which lies its progress, scaled so that the longest is 1. A point is blocked where more robots are in
/// critical segments than there are operators. No obstacle is ever built: only the points and edges that are asked about are checked.
/// </summary>
internal sealed class CoordinationSpace
{
    private readonly (double From, double To)[][] segments;
    private readonly int operators;
    private readonly List<(double Share, int Change)> changes = [];

    public CoordinationSpace(JobShop shop)
    {
        // Where a segment touches an end of its axis or the next segment, the place in which a robot can wait has no width, and no
        // sample would find it. Such places are widened to the mean hold.
        var restS = shop.HoldS.DefaultIfEmpty().Average();
        double Gap(double seconds) => seconds > 0 ? seconds : restS;

        segments = new (double, double)[shop.Robots][];
        Goal = new double[shop.Robots];
        operators = shop.Operators;
        for (var robot = 0; robot < shop.Robots; robot++)
        {
            Goal[robot] = Gap(shop.HeadS[robot]);
            segments[robot] = new (double, double)[shop.FirstJob[robot + 1] - shop.FirstJob[robot]];
            for (var job = shop.FirstJob[robot]; job < shop.FirstJob[robot + 1]; job++)
            {
                segments[robot][job - shop.FirstJob[robot]] = (Goal[robot], Goal[robot] + shop.HoldS[job]);
                Goal[robot] += shop.HoldS[job] + Gap(shop.GapS[job]);
            }
        }

        var longestS = Math.Max(Goal.DefaultIfEmpty().Max(), double.Epsilon);
        Goal = [.. Goal.Select(seconds => seconds / longestS)];
        segments = [.. segments.Select(axis => axis.Select(segment => (segment.From / longestS, segment.To / longestS)).ToArray())];
    }

    public double[] Goal { get; }

    public static double Distance(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var axis = 0; axis < a.Length; axis++)
            sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        return Math.Sqrt(sum);
    }

    public static double[] Between(double[] a, double[] b, double share) => [.. a.Zip(b, (from, to) => double.Lerp(from, to, share))];

    /// <summary>Algorithm 6, which as printed refuses p robots; p operators can watch that many.</summary>
    public bool IsFree(double[] point) => IsFree(point, point);

    /// <summary>Counts exactly along the edge, where the paper samples it.</summary>
    public bool IsFree(double[] from, double[] to)
    {
        changes.Clear();
        var watched = 0;
        for (var robot = 0; robot < segments.Length; robot++)
        {
            var low = Math.Min(from[robot], to[robot]);
            var high = Math.Max(from[robot], to[robot]);
            foreach (var (begin, end) in segments[robot])
            {
                if (end <= low || begin >= high || begin == end)
                    continue;
                if (begin <= low && end >= high)
                {
                    watched++;
                    continue;
                }

                // The shares of the edge at which the robot enters and leaves the segment, in either order.
                var a = (begin - from[robot]) / (to[robot] - from[robot]);
                var b = (end - from[robot]) / (to[robot] - from[robot]);
                changes.Add((Math.Min(a, b), 1));
                changes.Add((Math.Max(a, b), -1));
            }
        }

        if (watched > operators)
            return false;
        changes.Sort();
        foreach (var (_, change) in changes)
        {
            watched += change;
            if (watched > operators)
                return false;
        }
        return true;
    }

    /// <summary>The robots in the order in which the path first takes each into each of its segments.</summary>
    public int[] OrderOfEntry(IReadOnlyList<double[]> path)
    {
        var entries = new List<(double Place, int Robot)>();
        for (var robot = 0; robot < segments.Length; robot++)
        {
            var edge = 0;
            foreach (var (begin, _) in segments[robot])
            {
                while (edge + 2 < path.Count && path[edge + 1][robot] <= begin)
                    edge++;
                var from = path[edge][robot];
                var to = path[edge + 1][robot];
                var share = to > from ? (begin - from) / (to - from) : 0;
                entries.Add((edge + share, robot));
            }
        }

        return [.. entries.Order().Select(entry => entry.Robot)];
    }
}
