using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>
/// Simulated annealing over legal seatings. Every bug always stands somewhere, on a target or parked, so room for the idle ones is
/// never an afterthought. Weight and travel each have a temperature; that of weight reaches zero first, so weight always wins.
/// </summary>
/// <param name="barred">Whether a bug must keep off a site, because no route there was found.</param>
internal sealed class Annealer(SiteMap map, Seating seating, int seed, Func<int, int, bool>? barred = null)
{
    private const int MovesPerTemperature = 2000;
    private const int MostLifted = 5;
    private const int Tries = 4;

    // Shares of the run: weight cools during the first, and travel during the rest.
    private const double ChoosingShare = 0.7;

    // Temperatures of weight, against a typical weight and against the least difference between weights.
    private const double HotWeight = 0.2;
    private const double ColdWeight = 0.05;

    // Temperatures of travel, in spacings squared.
    private const double HotTravel = 9;
    private const double ColdTravel = 0.05;

    // Sums of weights gather rounding; a real difference is larger than this.
    private const double Rounding = 1e-9;

    private readonly Dice random = new(seed);
    private readonly int[] targets = [.. Enumerable.Range(0, map.Sites.Length).Where(site => map.Takers[site].Length > 0)];
    private readonly int[] lifted = new int[MostLifted + 2];
    private readonly int[] liftedFrom = new int[MostLifted + 2];
    private int liftedCount;
    private double weightTemperature;
    private double travelTemperature;

    public Seating Seating => seating;

    /// <summary>Offers each target in turn, best first, to the bugs that can reach it, nearest first.</summary>
    public void Fill(Allowance allowance)
    {
        weightTemperature = 0;
        travelTemperature = 0;
        foreach (var site in targets.OrderByDescending(site => map.Sites[site].Weight))
        {
            allowance.ThrowIfCancelled();
            var weight = map.Sites[site].Weight;
            var crowding = seating.Crowding(map.Sites[site].PlaceMm);
            if (crowding != Seating.None && WeightOf(crowding) >= weight)
                continue;
            foreach (var bug in map.Takers[site].Where(bug => WeightOf(bug) < weight).OrderBy(bug => map.Travel(bug, site)))
            {
                if (TryMove(bug, site))
                    break;
            }
        }
    }

    /// <param name="keepTargets">Skips the hot part, in which targets are given up in the hope of better.</param>
    public void Anneal(long moves, Allowance allowance, bool keepTargets = false)
    {
        if (targets.Length == 0)
            return;
        var (hot, cold) = WeightTemperatures();
        var ceiling = Ceiling();
        var area = map.SpacingMm * map.SpacingMm;
        var stages = Math.Max(1, moves / MovesPerTemperature);
        for (var stage = 0; Math.Max((double)stage / stages, allowance.SpentShare) is < 1 and var done; stage++)
        {
            allowance.ThrowIfCancelled();
            if (done < ChoosingShare && (keepTargets || seating.Weight > ceiling - Rounding))
            {
                done = ChoosingShare;
                stage = (int)(ChoosingShare * stages);
            }
            weightTemperature = done < ChoosingShare ? hot * Math.Pow(cold / hot, done / ChoosingShare) : 0;
            travelTemperature =
                area * HotTravel * Math.Pow(ColdTravel / HotTravel, Math.Max(0, done - ChoosingShare) / (1 - ChoosingShare));
            for (var move = 0; move < MovesPerTemperature; move++)
                Propose();
        }
    }

    /// <summary>Brings each idle bug as near to its home as there is room for, until none can come nearer.</summary>
    public void Park()
    {
        for (var moved = true; moved;)
        {
            moved = false;
            for (var bug = 0; bug < map.Homes.Length; bug++)
            {
                if (seating.Fixed[bug] || seating.HasTarget(bug))
                    continue;
                var old = seating.SiteOf(bug);
                seating.Lift(bug);
                var site = map.ParkingOf[bug].FirstOrDefault(site => site == old || (IsAllowed(bug, site) && seating.Fits(bug, site)), old);
                if (site != Seating.None)
                    seating.Seat(bug, site);
                moved |= site != old;
            }
        }
    }

    /// <summary>
    /// The weight if every bug had one of the best targets of its kind. Once that is reached, only travel is left to mend.
    /// </summary>
    private double Ceiling()
    {
        var free = Enumerable.Range(0, map.Homes.Length).ToLookup(bug => !seating.Fixed[bug]);
        var wanted = targets.Select(site => map.Sites[site]).OrderByDescending(site => site.Weight).GroupBy(site => site.Role)
            .SelectMany(role => role.Take(map.QuotaOf(role.Key) ?? int.MaxValue)).OrderByDescending(site => site.Weight);
        return free[false].Sum(WeightOf) + wanted.GroupBy(site => site.Role == TargetRole.Guide)
            .Sum(kind => kind.Take(free[true].Count(bug => map.Bugs[bug].IsGuide == kind.Key)).Sum(site => site.Weight));
    }

    private (double Hot, double Cold) WeightTemperatures()
    {
        // Targets under a quota carry a bonus that says nothing of the differences that matter.
        var weights = targets.Select(site => map.Sites[site]).Where(site => map.QuotaOf(site.Role) is null).Select(site => site.Weight)
            .DefaultIfEmpty(1).OrderDescending().Take(2 * map.Homes.Length).ToList();
        var typical = weights[weights.Count / 2];
        var finest = weights.Zip(weights.Skip(1).Append(0), (more, less) => more - less).Where(gap => gap > 0).DefaultIfEmpty(typical)
            .Min();
        return (HotWeight * typical, ColdWeight * Math.Clamp(finest, typical / 30, typical));
    }

    private double WeightOf(int bug) => seating.SiteOf(bug) == Seating.None ? 0 : map.Sites[seating.SiteOf(bug)].Weight;

    private bool IsAllowed(int bug, int site) => barred is null || !barred(bug, site);

    /// <summary>Picks from a list that is ordered by distance from home, favouring the near.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PickNear(int[] sites) => sites[(int)(random.NextDouble() * random.NextDouble() * sites.Length)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose()
    {
        var bug = random.Next(map.Homes.Length);
        var kind = random.Next(8);
        if (kind < 4)
        {
            // A target is offered to the bug that is in its way or, less often, to any that can reach it.
            var site = kind < 2 || map.TargetsOf[bug].Length == 0 ? targets[random.Next(targets.Length)] : PickNear(map.TargetsOf[bug]);
            bug = kind == 0 ? Seating.None : seating.Crowding(map.Sites[site].PlaceMm);
            TryMove(bug != Seating.None && map.MayTake(bug, site) ? bug : map.Takers[site][random.Next(map.Takers[site].Length)], site);
        }
        else if (kind < 7 || seating.HasTarget(bug))
        {
            // A bug takes the place of the one that stands near a spot of its choosing, or else the spot itself.
            var sites = kind == 4 || map.TargetsOf[bug].Length == 0 ? map.ParkingOf[bug] : map.TargetsOf[bug];
            if (sites.Length == 0)
                return;
            var site = PickNear(sites);
            var other = seating.Crowding(map.Sites[site].PlaceMm);
            site = other == Seating.None || other == bug ? site : seating.SiteOf(other);
            if (map.MayTake(bug, site))
                TryMove(bug, site);
        }
        else if (map.ParkingOf[bug].Length > 0)
        {
            TryMove(bug, PickNear(map.ParkingOf[bug]));
        }
    }

    /// <summary>
    /// Seats a bug at a site, finds other places for those in its way, and undoes it all unless it is legal and accepted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMove(int bug, int site)
    {
        var old = seating.SiteOf(bug);
        if (old == site || seating.Fixed[bug] || !IsAllowed(bug, site))
            return false;
        Span<int> crowd = stackalloc int[MostLifted];
        crowd = crowd[..seating.FindCrowding(map.Sites[site].PlaceMm, crowd)];
        foreach (var other in crowd)
        {
            if (seating.Fixed[other] || crowd.Length == MostLifted)
                return false;
        }

        var weight = seating.Weight;
        var travel = seating.Travel;
        liftedCount = 0;
        Lift(bug);
        foreach (var other in crowd)
        {
            if (other != bug)
                Lift(other);
        }

        seating.Seat(bug, site);
        var legal = KeepQuota(bug, map.Sites[site].Role);
        for (var k = 1; k < liftedCount && legal; k++)
            legal = Reseat(lifted[k], old);

        // A bug that had nowhere to stand takes any place that it can get.
        legal = legal && (old == Seating.None || Accepts(seating.Weight - weight, seating.Travel - travel));
        for (var k = 0; k < liftedCount && legal; k++)
            legal = seating.Fouling(lifted[k], map.Sites[seating.SiteOf(lifted[k])].PlaceMm) == Seating.None;
        if (!legal)
            Undo();
        return legal;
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
        if (!(seating.CountOf(role) > map.QuotaOf(role)))
            return true;
        var first = random.Next(map.Homes.Length);
        for (var k = 0; k < map.Homes.Length; k++)
        {
            var bug = (first + k) % map.Homes.Length;
            if (bug != mover && !seating.Fixed[bug] && seating.HasTarget(bug) && map.Sites[seating.SiteOf(bug)].Role == role)
            {
                Lift(bug);
                return !(seating.CountOf(role) > map.QuotaOf(role));
            }
        }

        return false;
    }

    /// <summary>Seats a lifted bug at the site that the mover has left, or else at one of a few picked at random.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Reseat(int bug, int vacated)
    {
        var canSwap = vacated != Seating.None && map.MayTake(bug, vacated);
        if (canSwap && map.Sites[vacated].IsTarget && TrySeat(bug, vacated))
            return true;
        for (var k = 0; k < Tries && map.TargetsOf[bug].Length > 0; k++)
        {
            if (TrySeat(bug, PickNear(map.TargetsOf[bug])))
                return true;
        }

        for (var k = 0; k < Tries && map.ParkingOf[bug].Length > 0; k++)
        {
            if (TrySeat(bug, PickNear(map.ParkingOf[bug])))
                return true;
        }

        return canSwap && TrySeat(bug, vacated);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySeat(int bug, int site)
    {
        var role = map.Sites[site].Role;
        if (seating.Crowding(map.Sites[site].PlaceMm) != Seating.None || seating.CountOf(role) >= map.QuotaOf(role)
            || !IsAllowed(bug, site))
        {
            return false;
        }

        seating.Seat(bug, site);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Accepts(double weightGain, double extraTravel)
    {
        var sameWeight = Math.Abs(weightGain) < Rounding;
        if (weightTemperature == 0 && !sameWeight)
            return weightGain > 0;
        if (travelTemperature == 0)
            return extraTravel < 0;
        var gain = (sameWeight ? 0 : weightGain / weightTemperature) - extraTravel / travelTemperature;
        return gain >= 0 || random.NextDouble() < Math.Exp(gain);
    }
}
