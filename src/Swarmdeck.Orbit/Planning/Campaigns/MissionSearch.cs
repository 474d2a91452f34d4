using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// Improves on the beam's mission. A beam takes cheap legs first and is left with the dear ones, which matters most where nearly every
/// object must be visited. Annealing has no such order.
/// </summary>
/// <param name="first">The object at which the mission must begin, if there is one.</param>
internal sealed class MissionSearch(LegPrices prices, MissionLimits limits, int? first, Allowance allowance)
{
    // The effort, which trades the chance of the best order against time: the annealings, and their moves for each cube of the objects.
    private const int Rounds = 16;
    private const int MovesPerCube = 120;
    private const int MostMoves = 600_000;
    private const int MostFullMoves = 20_000;

    // Temperatures, as shares of a mean leg: one that forgets the order, one that keeps its clusters, and the last.
    private const double Hot = 0.6;
    private const double Warm = 0.2;
    private const double Cold = 0.02;

    /// <summary>Quick prices may rank close orders wrongly, so this many of the best get their dates and their full price.</summary>
    private const int Finalists = 6;

    private readonly SplitMixRandom random = new(allowance.Seed);

    /// <summary>Missions of some number of objects, no fewer than a given one has.</summary>
    public List<Call[]> From(Call[] start, int objects)
    {
        if (objects < 2)
            return [];

        var annealer = new MissionAnnealer(prices, limits, random, allowance) { BeginsAtStart = true, First = first };
        var dates = new DateSearch(prices, limits, allowance);
        var begun = dates.For(Lengthened(start, objects));
        var found = new List<Schedule> { annealer.Anneal([begun], new Cooling(0, 1, 1), prices.Quick) };
        var moves = Math.Min(MostMoves, MovesPerCube * objects * objects * objects);
        for (var round = 0; round < Rounds && !allowance.IsSpent(); round++)
        {
            var best = found.MinBy(Rank)!;
            var heat = round % 4 == 3 ? Warm : Hot;

            // A round that began from the best would give that back, and the runners-up would never be known.
            var from = heat == Hot ? Shuffled(best.Missions[0]) : best.Missions[0];
            found.Add(annealer.Anneal([from], CoolingOf(best, moves, heat), prices.Quick));
        }

        // Quick prices are out by a quarter for legs of 1 km/s, so a last, short round is at full ones.
        var leader = found.MinBy(Rank)!;
        var last = annealer.Anneal(leader.Missions, CoolingOf(leader, Math.Min(MostFullMoves, moves), Warm), prices.Full);
        var orders = found.OrderBy(Rank).Prepend(last).Select(schedule => Array.ConvertAll(schedule.Missions[0], call => call.Target));
        return [.. orders.DistinctBy(order => string.Join(' ', order)).Take(Finalists).Select(dates.For)];
    }

    private static Cooling CoolingOf(Schedule best, int moves, double heat)
    {
        var legMPerS = best.DeltaVMPerS / (best.Missions[0].Length - 1);
        return new Cooling(moves, heat * legMPerS, Cold * legMPerS);
    }

    private static (double, double) Rank(Schedule schedule) => (schedule.ExcessMPerS, schedule.DeltaVMPerS);

    /// <summary>The same dates, with the objects in any order but for a first one that is given.</summary>
    private Call[] Shuffled(Call[] calls)
    {
        var kept = first is null ? 0 : 1;
        int[] sources = [.. Enumerable.Range(0, kept), .. random.Order(calls.Length - kept).Select(at => at + kept)];
        return [.. calls.Zip(sources, (call, source) => call with { Target = calls[source].Target })];
    }

    /// <summary>The mission's objects, and then those that are cheapest to reach from its end.</summary>
    private List<int> Lengthened(Call[] start, int objects)
    {
        var order = start.Select(call => call.Target).ToList();
        var end = start[^1];
        var others = Enumerable.Range(0, prices.Targets).Except(order);
        var nearest = others.OrderBy(other => prices.Quick(end, new Call(other, end.TimeS + limits.ShortestGapS)));
        return [.. order, .. nearest.Take(objects - order.Count)];
    }
}
