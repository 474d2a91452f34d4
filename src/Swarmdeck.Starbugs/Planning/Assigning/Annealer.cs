using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>
/// Simulated annealing over legal seatings. Every bug always stands somewhere, on a target or parked, so room for the idle ones is
/// never an afterthought. Weight and travel each have a temperature; that of weight reaches zero first, so weight always wins.
/// </summary>
internal sealed class Annealer
{
    /// <summary>Enough to make the cost of reading the clock and cooling nothing beside them.</summary>
    private const int MovesPerTemperature = 2000;

    /// <summary>Each is drawn as often as it is listed.</summary>
    private static readonly Proposal[] Proposals =
    [
        Proposal.AnyTargetToAnyBug,
        Proposal.AnyTargetToBugInWay,
        Proposal.NearTargetToBugInWay,
        Proposal.NearTargetToBugInWay,
        Proposal.TakeParkingPlace,
        Proposal.TakeTarget,
        Proposal.TakeTarget,
        Proposal.ShiftIfIdle,
    ];

    private readonly SiteMap map;
    private readonly LinearCongruentialRandom random;
    private readonly SeatingMoves moves;

    /// <summary>The sites of the targets that some bug is free to choose.</summary>
    private readonly int[] targets;

    /// <summary>For each bug, those of them in its reach, nearest to its home first.</summary>
    private readonly int[][] targetsOf;

    /// <param name="barred">Whether a bug must keep off a site, because no route there was found.</param>
    public Annealer(SiteMap map, Seating seating, int seed, Func<int, int, bool>? barred = null)
    {
        this.map = map;
        Seating = seating;
        random = new LinearCongruentialRandom(seed);

        // No move could seat a target of a role whose quota is filled by fixed bugs, so none is proposed.
        var closed = Enum.GetValues<TargetRole>().Where(role => seating.FixedCountOf(role) >= map.QuotaOf(role)).ToList();
        targets = [.. Enumerable.Range(0, map.Sites.Length).Where(site => map.Takers[site].Length > 0 && IsOpen(site))];
        targetsOf = closed.Count == 0 ? map.TargetsOf : Array.ConvertAll(map.TargetsOf, sites => Array.FindAll(sites, IsOpen));
        moves = new SeatingMoves(map, seating, targetsOf, random, barred);

        bool IsOpen(int site) => !closed.Contains(map.Sites[site].Role);
    }

    private enum Proposal
    {
        AnyTargetToAnyBug,
        AnyTargetToBugInWay,
        NearTargetToBugInWay,
        TakeParkingPlace,
        TakeTarget,
        ShiftIfIdle,
    }

    public Seating Seating { get; }

    private IEnumerable<Site> TargetSites => targets.Select(site => map.Sites[site]);

    /// <summary>Offers each target in turn, best first, to the bugs that can reach it, nearest first.</summary>
    public void Fill(Allowance allowance)
    {
        moves.WeightTemperature = 0;
        moves.TravelTemperature = 0;
        foreach (var site in targets.OrderByDescending(site => map.Sites[site].Weight))
        {
            allowance.ThrowIfCancelled();
            var weight = map.Sites[site].Weight;
            var inWay = Seating.Crowding(map.Sites[site].PlaceMm);
            if (inWay != Seating.None && WeightOf(inWay) >= weight)
                continue;
            var gainers = map.Takers[site].Where(bug => WeightOf(bug) < weight);
            foreach (var bug in gainers.OrderBy(bug => map.Travel(bug, site)))
            {
                if (moves.TryMove(bug, site))
                    break;
            }
        }
    }

    /// <param name="keepTargets">Skips the hot part, in which targets are given up in the hope of better.</param>
    public void Anneal(long moveCount, Allowance allowance, bool keepTargets = false)
    {
        if (targets.Length == 0)
            return;
        var schedule = new CoolingSchedule(map, TargetSites);
        var ceiling = WeightCeiling();
        var stages = Math.Max(1, moveCount / MovesPerTemperature);
        for (var stage = 0; stage < stages; stage++)
        {
            // A time limit hastens the cooling, so that a run that is cut short still ends cold.
            var done = Math.Max((double)stage / stages, allowance.SpentShare);
            if (done >= 1)
                return;
            allowance.ThrowIfCancelled();

            var targetsAreChosen = keepTargets || Seating.Weight > ceiling - SeatingMoves.Rounding;
            if (targetsAreChosen && done < CoolingSchedule.ChoosingShare)
            {
                done = CoolingSchedule.ChoosingShare;
                stage = (int)(done * stages);
            }

            moves.WeightTemperature = schedule.WeightTemperature(done);
            moves.TravelTemperature = schedule.TravelTemperature(done);
            for (var move = 0; move < MovesPerTemperature; move++)
                Propose();
        }
    }

    /// <summary>Brings each idle bug as near to its home as there is room for, until none can come nearer.</summary>
    public void Park()
    {
        var moved = true;
        while (moved)
        {
            moved = false;
            for (var bug = 0; bug < map.Homes.Length; bug++)
            {
                if (!Seating.Fixed[bug] && !Seating.HasTarget(bug))
                    moved |= TryParkNearer(bug);
            }
        }
    }

    private bool TryParkNearer(int bug)
    {
        var old = Seating.SiteOf(bug);
        Seating.Lift(bug);
        var nearest = map.ParkingOf[bug].FirstOrDefault(site => site == old || IsFree(site), old);
        if (nearest != Seating.None)
            Seating.Seat(bug, nearest);
        return nearest != old;

        bool IsFree(int site) => moves.IsAllowed(bug, site) && Seating.Fits(bug, site);
    }

    /// <summary>
    /// The weight if every bug had one of the best targets of its kind. Once that is reached, only travel is left to mend.
    /// </summary>
    private double WeightCeiling()
    {
        var bugs = Enumerable.Range(0, map.Homes.Length);
        var fixedWeight = bugs.Where(bug => Seating.Fixed[bug]).Sum(WeightOf);
        var withinQuotas = TargetSites
            .OrderByDescending(site => site.Weight)
            .GroupBy(site => site.Role)
            .SelectMany(role => role.Take(map.QuotaOf(role.Key) ?? int.MaxValue))
            .OrderByDescending(site => site.Weight);

        var freeWeight = 0.0;
        foreach (var kind in withinQuotas.GroupBy(site => site.Role == TargetRole.Guide))
        {
            var freeBugs = bugs.Count(bug => !Seating.Fixed[bug] && map.Bugs[bug].IsGuide == kind.Key);
            freeWeight += kind.Take(freeBugs).Sum(site => site.Weight);
        }

        return fixedWeight + freeWeight;
    }

    private double WeightOf(int bug) => Seating.SiteOf(bug) == Seating.None ? 0 : Seating.SiteUnder(bug).Weight;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose()
    {
        var bug = random.Next(map.Homes.Length);
        var inReach = targetsOf[bug];
        var parking = map.ParkingOf[bug];
        switch (Proposals[random.Next(Proposals.Length)])
        {
            case Proposal.AnyTargetToAnyBug:
                OfferToAnyTaker(AnyTarget());
                break;
            case Proposal.AnyTargetToBugInWay:
                OfferToBugInWay(AnyTarget());
                break;
            case Proposal.NearTargetToBugInWay:
                OfferToBugInWay(inReach.Length > 0 ? moves.PickNear(inReach) : AnyTarget());
                break;
            case Proposal.TakeParkingPlace:
                TakeOneOf(bug, parking);
                break;
            case Proposal.ShiftIfIdle when !Seating.HasTarget(bug):
                if (parking.Length > 0)
                    moves.TryMove(bug, moves.PickNear(parking));
                break;
            default:
                TakeOneOf(bug, inReach.Length > 0 ? inReach : parking);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AnyTarget() => targets[random.Next(targets.Length)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void OfferToAnyTaker(int site)
    {
        var takers = map.Takers[site];
        moves.TryMove(takers[random.Next(takers.Length)], site);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void OfferToBugInWay(int site)
    {
        var inWay = Seating.Crowding(map.Sites[site].PlaceMm);
        if (inWay != Seating.None && map.MayTake(inWay, site))
            moves.TryMove(inWay, site);
        else
            OfferToAnyTaker(site);
    }

    /// <summary>A bug takes the place of the one that stands near a site of its choosing, or else the site itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeOneOf(int bug, int[] sites)
    {
        if (sites.Length == 0)
            return;
        var site = moves.PickNear(sites);
        var inWay = Seating.Crowding(map.Sites[site].PlaceMm);
        if (inWay != Seating.None && inWay != bug)
            site = Seating.SiteOf(inWay);
        if (map.MayTake(bug, site))
            moves.TryMove(bug, site);
    }
}
