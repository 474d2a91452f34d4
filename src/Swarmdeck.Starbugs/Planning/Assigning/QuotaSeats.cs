using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>Fixes bugs on sky and on standards, spread over plate and slit, before science is seated around them.</summary>
internal sealed class QuotaSeats(SiteMap map, Seating seating, IReadOnlyList<PlateTarget> targets)
{
    /// <summary>A target is offered only to the bugs nearest to it, as a fixed bug far from home is in many umbilicals' way.</summary>
    private const int BugsPerTarget = 3;

    private readonly Site[] science = Array.FindAll(map.Sites, site => site is { IsTarget: true, Role: TargetRole.Science });

    public void Fill()
    {
        var bugs = Enumerable.Range(0, map.Homes.Length).ToList();
        List<int> bySlit = [.. bugs.Where(bug => !map.Bugs[bug].IsGuide).OrderBy(bug => map.Bugs[bug].Slit ?? int.MaxValue)];
        foreach (var role in QuotaSpreader.Roles.Where(role => map.QuotaOf(role) > 0))
        {
            var spreader = new QuotaSpreader(map.QuotaOf(role)!.Value, bySlit, OffersFor(role), TryFix);
            foreach (var bug in bugs.Where(bug => seating.HasTarget(bug) && seating.SiteUnder(bug).Role == role))
                spreader.Add(bug, seating.SiteUnder(bug).PlaceMm);
            spreader.Spread();
        }
    }

    /// <summary>An offer costs the weight of the best science target that it would shut out, and its share of the bug's reach.</summary>
    private List<FibreOffer> OffersFor(TargetRole role)
    {
        var grid = new PointGrid(science.Select(site => site.PlaceMm), map.SpacingMm);
        var offers = new List<FibreOffer>();
        foreach (var (index, site) in map.Sites.Index().Where(entry => entry.Item.IsTarget && entry.Item.Role == role))
        {
            var shutOut = grid.Within(site.PlaceMm, map.SpacingMm).Select(near => science[near].Weight).DefaultIfEmpty().Max();
            foreach (var bug in map.Takers[index].OrderBy(bug => map.Travel(bug, index)).Take(BugsPerTarget))
            {
                var cost = shutOut + map.Travel(bug, index) / (map.ReachMm * map.ReachMm);
                offers.Add(new FibreOffer(targets[site.Target], index, bug, cost));
            }
        }

        return offers;
    }

    private bool TryFix(FibreOffer offer)
    {
        if (seating.Fixed[offer.Robot] || !seating.Fits(offer.Robot, offer.Key))
            return false;
        seating.Seat(offer.Robot, offer.Key);
        seating.Fixed[offer.Robot] = true;
        return true;
    }
}
