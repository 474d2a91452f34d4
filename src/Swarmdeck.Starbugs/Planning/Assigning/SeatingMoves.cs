using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>The annealer's moves. Each takes a legal seating to another, or is undone.</summary>
/// <param name="targetsOf">For each bug, the sites of the targets that it may be moved to.</param>
/// <param name="barred">Whether a bug must keep off a site, because no route there was found.</param>
internal sealed class SeatingMoves(
    SiteMap map, Seating seating, int[][] targetsOf, LinearCongruentialRandom random, Func<int, int, bool>? barred)
{
    /// <summary>Sums of weights gather rounding; a real difference is larger than this.</summary>
    public const double Rounding = 1e-9;

    /// <summary>A site with this many bugs in the way is not tried, as they would seldom all find other places.</summary>
    private const int HopelessCrowd = 5;

    /// <summary>How many targets, and then parking places, a displaced bug tries. More would save more moves, and slow all.</summary>
    private const int ReseatTries = 4;

    // The bugs that the move in hand has lifted, the mover first, and their sites before it. Besides those in the way, there is room
    // for the mover and for one that is over a quota.
    private readonly int[] lifted = new int[HopelessCrowd + 2];
    private readonly int[] liftedFrom = new int[HopelessCrowd + 2];
    private int liftedCount;

    /// <summary>At zero, no weight is ever given up.</summary>
    public double WeightTemperature { get; set; }

    /// <summary>At zero, a move that gains no weight must lessen travel.</summary>
    public double TravelTemperature { get; set; }

    public bool IsAllowed(int bug, int site) => barred is null || !barred(bug, site);

    /// <summary>Picks from a list that is ordered by distance from home, favouring the near.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PickNear(int[] sites) => sites[(int)(random.NextDouble() * random.NextDouble() * sites.Length)];

    /// <summary>
    /// Seats a bug at a site, finds other places for those in its way, and undoes it all unless it is legal and accepted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryMove(int bug, int site)
    {
        var vacated = seating.SiteOf(bug);
        if (vacated == site || seating.Fixed[bug] || !IsAllowed(bug, site))
            return false;

        Span<int> found = stackalloc int[HopelessCrowd];
        var inWay = found[..seating.FindCrowding(map.Sites[site].PlaceMm, found)];
        if (inWay.Length == HopelessCrowd)
            return false;
        foreach (var other in inWay)
        {
            if (seating.Fixed[other])
                return false;
        }

        var weightBefore = seating.Weight;
        var travelBefore = seating.Travel;
        liftedCount = 0;
        Lift(bug);
        foreach (var other in inWay)
        {
            if (other != bug)
                Lift(other);
        }

        seating.Seat(bug, site);

        // A bug that had nowhere to stand takes any place that it can get. Umbilicals cost the most to check, so they come last.
        var stands = KeepQuota(bug, map.Sites[site].Role)
            && ReseatDisplaced(vacated)
            && (vacated == Seating.None || Accepts(seating.Weight - weightBefore, seating.Travel - travelBefore))
            && UmbilicalsAreClear();
        if (!stands)
            Undo();
        return stands;
    }

    private void Lift(int bug)
    {
        lifted[liftedCount] = bug;
        liftedFrom[liftedCount] = seating.SiteOf(bug);
        liftedCount++;
        seating.Lift(bug);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Undo()
    {
        for (var k = 0; k < liftedCount; k++)
        {
            seating.Lift(lifted[k]);
            if (liftedFrom[k] != Seating.None)
                seating.Seat(lifted[k], liftedFrom[k]);
        }
    }

    /// <summary>Where a move overfills a quota, another bug of that role is lifted, so that the role can pass across the plate.</summary>
    private bool KeepQuota(int mover, TargetRole role)
    {
        if (!IsOverQuota(role))
            return true;
        var first = random.Next(map.Homes.Length);
        for (var k = 0; k < map.Homes.Length; k++)
        {
            var bug = (first + k) % map.Homes.Length;
            if (bug != mover && !seating.Fixed[bug] && seating.HasTarget(bug) && seating.SiteUnder(bug).Role == role)
            {
                Lift(bug);
                return !IsOverQuota(role);
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOverQuota(TargetRole role) => seating.CountOf(role) > map.QuotaOf(role);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReseatDisplaced(int vacated)
    {
        for (var k = 1; k < liftedCount; k++)
        {
            if (!Reseat(lifted[k], vacated))
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool UmbilicalsAreClear()
    {
        for (var k = 0; k < liftedCount; k++)
        {
            var bug = lifted[k];
            if (seating.Fouling(bug, seating.SiteUnder(bug).PlaceMm) != Seating.None)
                return false;
        }

        return true;
    }

    /// <summary>Seats a lifted bug at the site that the mover has left, or else at one of a few picked at random.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Reseat(int bug, int vacated)
    {
        var canSwap = vacated != Seating.None && map.MayTake(bug, vacated);
        if (canSwap && map.Sites[vacated].IsTarget && TrySeat(bug, vacated))
            return true;
        if (TrySeatAmong(bug, targetsOf[bug]) || TrySeatAmong(bug, map.ParkingOf[bug]))
            return true;
        return canSwap && TrySeat(bug, vacated);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TrySeatAmong(int bug, int[] sites)
    {
        for (var tried = 0; tried < ReseatTries && sites.Length > 0; tried++)
        {
            if (TrySeat(bug, PickNear(sites)))
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySeat(int bug, int site)
    {
        if (seating.Crowding(map.Sites[site].PlaceMm) != Seating.None)
            return false;
        var role = map.Sites[site].Role;
        if (seating.CountOf(role) >= map.QuotaOf(role) || !IsAllowed(bug, site))
            return false;
        seating.Seat(bug, site);
        return true;
    }

    /// <summary>The Metropolis rule, with weight and travel each over its own temperature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Accepts(double weightGain, double extraTravel)
    {
        var sameWeight = Math.Abs(weightGain) < Rounding;
        if (WeightTemperature == 0 && !sameWeight)
            return weightGain > 0;
        if (TravelTemperature == 0)
            return extraTravel < 0;
        var gain = (sameWeight ? 0 : weightGain / WeightTemperature) - extraTravel / TravelTemperature;
        return gain >= 0 || random.NextDouble() < Math.Exp(gain);
    }
}
