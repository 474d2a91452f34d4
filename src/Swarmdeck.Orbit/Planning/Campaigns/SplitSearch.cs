using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// Shares all the objects among as few missions as will keep their budgets, for the least delta-v.
/// <list type="number">
/// <item>Find by bisection, with short annealings, about how few will do.</item>
/// <item>Try fewer with long ones, for as long as that succeeds.</item>
/// <item>Polish the last success at full prices.</item>
/// </list>
/// </summary>
internal sealed class SplitSearch(LegPrices prices, MissionLimits limits, Allowance allowance)
{
    // The effort, which trades missions and delta-v against time: the moves of a long annealing for every pair of objects, the most,
    // and how many times shorter the others are. A move at full prices is far dearer.
    private const long MovesPerPair = 2000;
    private const long MostMoves = 30_000_000;
    private const int ShortParts = 10;
    private const int PolishParts = 100;

    /// <summary>Each long annealing that succeeds is followed by one with fewer missions, up to this many in all.</summary>
    private const int MostLongRounds = 3;

    /// <summary>Each of them has this share fewer missions than the last success, and at least one fewer.</summary>
    private const double FewerShare = 0.04;

    // The first temperature and the last, as shares of a mean leg. The polish begins at the last.
    private const double Hot = 0.8;
    private const double Cold = 0.04;

    /// <summary>The mean leg that is assumed until a first annealing has shown it.</summary>
    private const double GuessedLegMPerS = 300;

    private readonly SplitMixRandom random = new(allowance.Seed);
    private readonly int objects = prices.Targets;

    private int Fewest => FewestFor(objects, limits);

    private long LongMoves => Math.Min(MostMoves, MovesPerPair * objects * objects);

    /// <exception cref="InputException">The missions must follow one another, and the window is too short for that.</exception>
    public static void RequireRoom(int objects, MissionLimits limits)
    {
        var leastS = LeastSpanS(objects, FewestFor(objects, limits), limits);
        if (leastS > limits.LastArrivalS)
        {
            var days = Math.Ceiling((leastS + limits.StayS) / MissionLimits.DayS);
            throw new InputException($"split.windowDays is too short: {objects} objects, one mission after another, take {days} days.");
        }
    }

    /// <summary>The missions. If even the most that fit the window cannot keep their budgets, some are over.</summary>
    public Call[][] Run()
    {
        var most = Enumerable.Range(Fewest, objects - Fewest + 1).TakeWhile(Fit).Last();
        if (Fewest == objects)
            return Dealt(objects);

        var annealer = new MissionAnnealer(prices, limits, random, allowance);
        var best = Anneal(Dealt(Fewest), LongMoves / ShortParts, GuessedLegMPerS);

        // The count doubles until it is enough, and the gap down to the last that was not is then halved.
        var tooFew = best.ExcessMPerS > 0 ? Fewest : Fewest - 1;
        while (tooFew < most && (best.ExcessMPerS > 0 || tooFew + 1 < best.Missions.Length))
        {
            var count = best.ExcessMPerS > 0 ? Math.Min(most, 2 * tooFew) : (tooFew + best.Missions.Length) / 2;
            var tried = Anneal(Dealt(count), LongMoves / ShortParts, MeanLegMPerS(best));
            if (tried.ExcessMPerS > 0)
                tooFew = count;
            best = Better(best, tried);
        }

        for (var round = 0; round < MostLongRounds; round++)
        {
            var count = best.Missions.Length;
            var fewer = best.ExcessMPerS > 0 ? count : Math.Max(Fewest, count - (int)Math.Ceiling(FewerShare * count));
            best = Better(best, Anneal(Dealt(fewer), LongMoves, MeanLegMPerS(best)));
            if (best.Missions.Length < count)
                continue;

            // With no fewer to be had, the rest of the effort goes into the delta-v of these.
            if (fewer < count && round == 0)
                best = Better(best, Anneal(Dealt(count), LongMoves, MeanLegMPerS(best)));
            break;
        }

        var coldMPerS = Cold * MeanLegMPerS(best);
        return annealer.Anneal(best.Missions, new Cooling(LongMoves / PolishParts, coldMPerS, Cold * coldMPerS), prices.Full).Missions;

        Schedule Anneal(Call[][] start, long moves, double legMPerS) =>
            annealer.Anneal(start, new Cooling(moves, Hot * legMPerS, Cold * legMPerS), prices.Quick);
    }

    private static Schedule Better(Schedule a, Schedule b) =>
        new[] { a, b }.MinBy(schedule => (schedule.ExcessMPerS, schedule.Missions.Length, schedule.DeltaVMPerS))!;

    /// <summary>Of the legs that the budgets would allow. It is never 0, as it sets a temperature.</summary>
    private double MeanLegMPerS(Schedule schedule) =>
        Math.Max(1, (schedule.DeltaVMPerS - schedule.ExcessMPerS) / Math.Max(1, objects - schedule.Missions.Length));

    private bool Fit(int missions) => LeastSpanS(objects, missions, limits) <= limits.LastArrivalS;

    /// <summary>How many missions it takes to carry all the objects, whatever their budgets.</summary>
    private static int FewestFor(int objects, MissionLimits limits) => (objects + limits.MostObjects - 1) / limits.MostObjects;

    /// <summary>From the first arrival to the last, of missions that follow one another; 0 for those that need not.</summary>
    private static double LeastSpanS(int objects, int missions, MissionLimits limits) =>
        limits.BetweenMissionsS is { } betweenS ? (objects - missions) * limits.ShortestGapS + (missions - 1) * betweenS : 0;

    /// <summary>The objects dealt out at random, on dates that are spread evenly over the window.</summary>
    private Call[][] Dealt(int count)
    {
        var deck = random.Order(objects);
        var mostLegs = Math.Max(1, (objects - 1) / count);
        var gapS = Math.Min(limits.LongestGapS, limits.LongestSpanS / mostLegs);
        var legs = objects - count;
        var freeS = limits.LastArrivalS - (count - 1) * limits.BetweenMissionsS;
        if (freeS is not null)
            gapS = Math.Min(gapS, freeS.Value / Math.Max(1, legs));

        // Missions that follow one another share the time to spare as longer pauses. Others begin at even steps.
        var stepS = (freeS is null ? limits.LastArrivalS - mostLegs * gapS : freeS.Value - legs * gapS) / Math.Max(1, count - 1);
        var missions = new Call[count][];
        var startS = 0.0;
        for (var mission = 0; mission < count; mission++)
        {
            var hand = deck.Where((_, card) => card % count == mission);
            missions[mission] = [.. hand.Select((target, at) => new Call(target, startS + at * gapS))];
            startS = stepS + (missions[mission][^1].TimeS + limits.BetweenMissionsS ?? startS);
        }

        return missions;
    }
}
