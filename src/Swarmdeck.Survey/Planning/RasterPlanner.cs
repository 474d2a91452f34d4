using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// The baseline: every site, depth first along its shortest tether, with the shallower branch first at each fork. In the tank that is
/// slot after slot round one half, back to the entry, and round the other.
/// </summary>
internal sealed class RasterPlanner(Worksite site) : ISurveyPlanner
{
    private Sweep? sweep;

    /// <summary>The time to the last sample of a sweep that meets no blockage.</summary>
    public double SweepS()
    {
        var (_, search, order) = SweepAround([]);
        var tethers = order.Select(search.PointsOf).Prepend([site.Place.EntryM]).ToList();
        var travelM = tethers.Zip(tethers.Skip(1), Polyline.Travel).Sum();
        return travelM / site.Settings.SpeedMPerS + order.Count * site.Settings.SampleS;
    }

    public Leg? Next(Knowledge known)
    {
        if (sweep is null || sweep.Blockages != known.Blocked.Count)
            sweep = SweepAround(known.Blocked);

        var unsampled = known.Unsampled(site.Place);
        var next = sweep.Order.Find(path => unsampled[path.Vertex]);
        return next is null ? null : Leg.ToEndOf(sweep.Search.PointsOf(next));
    }

    /// <summary>For every beginning of some paths, the length of the longest of them that begins so.</summary>
    private static Dictionary<TetherPath, double> DepthsM(IEnumerable<TetherPath> paths)
    {
        var deepestM = new Dictionary<TetherPath, double>();
        foreach (var end in paths.OrderByDescending(path => path.LengthM))
        {
            foreach (var part in end.Back().TakeWhile(part => !deepestM.ContainsKey(part)))
                deepestM[part] = end.LengthM;
        }

        return deepestM;
    }

    private Sweep SweepAround(IReadOnlyList<Segment> blocked)
    {
        var search = TetherSearch.FromEntry(site, blocked);
        var wanted = site.Place.Sites.Select(search.To).OfType<TetherPath>().ToHashSet();
        var deepestM = DepthsM(wanted);

        // The deepest branch goes on the stack first, and so comes off it last.
        var branches = deepestM.Keys.OrderByDescending(path => deepestM[path]).ToLookup(path => path.Before);
        var order = new List<TetherPath>();
        var pending = new Stack<TetherPath>([search.Now]);
        while (pending.TryPop(out var path))
        {
            if (wanted.Contains(path))
                order.Add(path);
            foreach (var branch in branches[path])
                pending.Push(branch);
        }

        return new Sweep(blocked.Count, search, order);
    }

    /// <param name="Blockages">How many were known when it was planned.</param>
    private sealed record Sweep(int Blockages, TetherSearch Search, List<TetherPath> Order);
}
