namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>
/// The annealer's two temperatures, by the share of its run that is done. Each falls geometrically: that of weight during the first
/// part, in which targets are chosen, and that of travel during the rest.
/// </summary>
internal sealed class CoolingSchedule
{
    /// <summary>The share of the run in which weight cools. It has the greater part, as weight is what matters most.</summary>
    public const double ChoosingShare = 0.7;

    // Temperatures of weight, against a typical weight and against the least difference between weights.
    private const double HotWeight = 0.2;
    private const double ColdWeight = 0.05;

    /// <summary>Differences finer than a typical weight over this are not cooled for, which would leave too little time warm.</summary>
    private const double FinestDivision = 30;

    // Temperatures of travel, in spacings squared.
    private const double HotTravel = 9;
    private const double ColdTravel = 0.05;

    private readonly double hotWeight;
    private readonly double coldWeight;
    private readonly double spacingMm2;

    /// <param name="targets">The targets that some bug is free to choose.</param>
    public CoolingSchedule(SiteMap map, IEnumerable<Site> targets)
    {
        // Targets under a quota carry a bonus that says nothing of the differences that matter. Nor do those that are far too poor.
        var weights = targets
            .Where(site => map.QuotaOf(site.Role) is null)
            .Select(site => site.Weight)
            .DefaultIfEmpty(1)
            .OrderDescending()
            .Take(2 * map.Homes.Length)
            .ToList();
        var typical = weights[weights.Count / 2];
        var gaps = weights.Zip(weights.Skip(1).Append(0), (more, less) => more - less);
        var finest = gaps.Where(gap => gap > 0).DefaultIfEmpty(typical).Min();
        hotWeight = HotWeight * typical;
        coldWeight = ColdWeight * Math.Clamp(finest, typical / FinestDivision, typical);
        spacingMm2 = map.SpacingMm * map.SpacingMm;
    }

    public double WeightTemperature(double done) =>
        done < ChoosingShare ? hotWeight * Math.Pow(coldWeight / hotWeight, done / ChoosingShare) : 0;

    public double TravelTemperature(double done)
    {
        var cooled = Math.Max(0, done - ChoosingShare) / (1 - ChoosingShare);
        return spacingMm2 * HotTravel * Math.Pow(ColdTravel / HotTravel, cooled);
    }
}
