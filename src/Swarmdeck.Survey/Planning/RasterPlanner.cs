using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// The baseline: every site, depth first along its shortest tether, with the shallower branch first at each fork. In the tank that is
/// slot after slot round one half, back to the entry, and round the other.
/// </summary>
internal sealed class RasterPlanner(Worksite site) : ISurveyPlanner
{
    private (int Blockages, TetherSearch Search, List<Lie> Order)? sweep;

    /// <summary>The time to the last sample of a sweep that meets no blockage.</summary>
    public double SweepS()
    {
        var (_, search, order) = SweepAround([]);
        var tethers = order.Select(search.PointsOf).Prepend([site.Place.EntryM]).ToList();
        return tethers.Zip(tethers.Skip(1), Polyline.Travel).Sum() / site.Settings.SpeedMPerS + order.Count * site.Settings.SampleS;
    }

    public Leg? Next(Knowledge known)
    {
        if (sweep?.Blockages != known.Blocked.Count)
            sweep = SweepAround(known.Blocked);
        var unsampled = known.Unsampled(site.Place);
        var (_, search, order) = sweep.Value;
        return order.Find(lie => unsampled[lie.Vertex]) is { } next ? Leg.ToEndOf(search.PointsOf(next)) : null;
    }

    private (int, TetherSearch, List<Lie>) SweepAround(IReadOnlyList<Segment> blocked)
    {
        var search = TetherSearch.FromEntry(site, blocked);
        var wanted = site.Place.Sites.Select(search.To).OfType<Lie>().ToHashSet();
        var deepestM = new Dictionary<Lie, double>();
        foreach (var end in wanted.OrderByDescending(lie => lie.LengthM))
        {
            foreach (var part in end.Back().TakeWhile(part => !deepestM.ContainsKey(part)))
                deepestM[part] = end.LengthM;
        }

        var branches = deepestM.Keys.OrderByDescending(lie => deepestM[lie]).ToLookup(lie => lie.Before);
        var order = new List<Lie>();
        var pending = new Stack<Lie>([search.Now]);
        while (pending.TryPop(out var lie))
        {
            if (wanted.Contains(lie))
                order.Add(lie);
            foreach (var branch in branches[lie])
                pending.Push(branch);
        }

        return (blocked.Count, search, order);
    }
}
