namespace Swarmdeck.Sites.Model;

/// <summary>
/// Where a one-way lane turns so sharply that its way out is near its way in, a robot at the way in keeps those in the turn from leaving,
/// and they keep it from going on. None can back out. So the way in is made near the whole turn, and is entered only when that is empty.
/// </summary>
internal static class Hairpins
{
    /// <summary>
    /// A longer turn jams only when as many robots fill it, and emptying it for each robot would cost more than that risk.
    /// </summary>
    private const int LongestSteps = 8;

    /// <summary>
    /// It looks only at the site's own lanes, so that no spur or detour changes what is near among nodes that robots hold.
    /// </summary>
    /// <param name="near">By node; added to.</param>
    public static void Guard(Roadmap map, List<int>[] near)
    {
        var onlyNext = map.Links
            .Where(link => link is { Lane: not null, IsPassing: false })
            .SelectMany(link => link.Directions())
            .GroupBy(way => way.From)
            .Where(ways => ways.Count() == 1 && ways.First().OneWay)
            .ToDictionary(ways => ways.Key, ways => ways.First().To);

        var pairs = onlyNext.Keys.SelectMany(wayIn => TurnAfter(wayIn).Except(near[wayIn]).Select(node => (wayIn, node))).ToList();
        foreach (var (wayIn, node) in pairs.Where(pair => !near[pair.wayIn].Contains(pair.node)))
        {
            near[wayIn].Add(node);
            near[node].Add(wayIn);
        }

        // The nodes up to the last that is near, but for one that is near only because a small ring leads back from there.
        IEnumerable<int> TurnAfter(int wayIn)
        {
            var ahead = ForcedFrom(wayIn);
            var isRing = ahead.Contains(wayIn);
            var reach = isRing ? ahead.IndexOf(wayIn) / 2 : Math.Min(ahead.Count, LongestSteps);
            return ahead.Take(ahead[..reach].FindLastIndex(near[wayIn].Contains));
        }

        List<int> ForcedFrom(int node)
        {
            var ahead = new List<int>();
            while (ahead.Count < 2 * LongestSteps && onlyNext.TryGetValue(node, out node))
                ahead.Add(node);
            return ahead;
        }
    }
}
