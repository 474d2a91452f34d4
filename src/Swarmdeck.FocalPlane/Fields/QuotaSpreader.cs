using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields.Sky;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>One robot on one target of a role that has a quota.</summary>
/// <param name="Key">The assigner's own number for the target.</param>
/// <param name="Cost">What it would take from science, on any scale.</param>
public sealed record FibreOffer(PlateTarget Target, int Key, int Robot, double Cost);

/// <summary>
/// Chooses the fibres for a quota of sky or of standards, before science has any, so that they cover both plate and slit.
/// </summary>
/// <remarks>
/// The slit is cut into as many stretches as the quota has fibres. Each stretch in turn takes the offer that is furthest from the fibres
/// already chosen. Distance counts only up to the spacing of an even spread, since beyond that all would go to the rim; then priority
/// decides, and then cost. What some stretches cannot place goes to any robot. The file's own targets come before generated ones.
/// </remarks>
public sealed class QuotaSpreader
{
    /// <summary>Distances are compared in this many steps up to the even spacing, so that priority and cost have a say.</summary>
    private const int DistanceSteps = 5;

    /// <summary>
    /// Of a square lattice's spacing. Fibres that are placed one by one jam at about this, and asking for more favours the rim.
    /// </summary>
    private const double SpacingShare = 0.85;

    /// <summary>Taking stretches in steps of this share of the slit leaves no end bare if the quota is filled early.</summary>
    private const double GoldenShare = 0.6180339887498949;

    private readonly int quota;
    private readonly IReadOnlyList<FibreOffer> offers;
    private readonly Func<FibreOffer, bool> trySeat;
    private readonly Dictionary<int, int> stretchOfRobot;
    private readonly HashSet<int> servedStretches = [];
    private readonly double evenSpacingMm;

    /// <summary>By offer: the distance to the nearest fibre chosen, or NaN once it has been tried.</summary>
    private readonly double[] nearestMm;

    private int placed;

    /// <param name="robotsBySlit">The robots that could serve, in the order of their fibres along the slit.</param>
    /// <param name="trySeat">Seats an offer for good, unless something is in its way.</param>
    public QuotaSpreader(int quota, IReadOnlyList<int> robotsBySlit, IReadOnlyList<FibreOffer> offers, Func<FibreOffer, bool> trySeat)
    {
        this.quota = quota;
        this.offers = offers;
        this.trySeat = trySeat;
        stretchOfRobot = robotsBySlit.Index()
            .ToDictionary(robot => robot.Item, robot => (int)((long)robot.Index * quota / robotsBySlit.Count));
        evenSpacingMm = SpacingShare * Math.Sqrt(new ConvexHull(offers.Select(offer => offer.Target.PositionMm)).Area / Math.Max(1, quota));
        nearestMm = [.. offers.Select(_ => double.PositiveInfinity)];
    }

    /// <summary>The roles that are spread, the scarcer first.</summary>
    public static IReadOnlyList<TargetRole> Roles { get; } = [TargetRole.Standard, TargetRole.Sky];

    /// <summary>Counts a fibre that the role already has.</summary>
    public void Add(int robot, Vec2 placeMm)
    {
        placed++;
        if (stretchOfRobot.TryGetValue(robot, out var stretch))
            servedStretches.Add(stretch);
        for (var i = 0; i < offers.Count; i++)
            nearestMm[i] = Math.Min(nearestMm[i], offers[i].Target.PositionMm.DistanceTo(placeMm));
    }

    /// <summary>With no more targets than the quota wants there is no choice to make, and the assigner seats them as it does any.</summary>
    public void Spread()
    {
        if (offers.DistinctBy(offer => offer.Key).Count() <= quota - placed)
            return;

        foreach (var tier in Enumerable.Range(0, offers.Count).GroupBy(i => offers[i].Target.IsGenerated).OrderBy(tier => tier.Key))
        {
            var stretches = tier.GroupBy(i => stretchOfRobot[offers[i].Robot]).OrderBy(stretch => stretch.Key * GoldenShare % 1);
            foreach (var stretch in stretches.Where(stretch => placed < quota && !servedStretches.Contains(stretch.Key)))
                SeatBest(stretch);

            var progressing = true;
            while (placed < quota && progressing)
                progressing = SeatBest(tier);
        }
    }

    private bool SeatBest(IEnumerable<int> among)
    {
        var ranked = among
            .Where(i => !double.IsNaN(nearestMm[i]))
            .OrderByDescending(i => nearestMm[i] >= evenSpacingMm ? DistanceSteps : (int)(DistanceSteps * nearestMm[i] / evenSpacingMm))
            .ThenByDescending(i => offers[i].Target.Target.Priority)
            .ThenBy(i => offers[i].Cost);
        foreach (var index in ranked)
        {
            var offer = offers[index];
            nearestMm[index] = double.NaN;
            if (!trySeat(offer))
                continue;
            Add(offer.Robot, offer.Target.PositionMm);
            return true;
        }

        return false;
    }
}
