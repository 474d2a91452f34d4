using System.Runtime.CompilerServices;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// The <c>best</c> method for moving targets. It searches orders and trips on a quick estimate, and works out exact times only for those
/// that come near the best estimate: all of them where there are few targets, and otherwise those that annealing finds.
/// </summary>
internal sealed class TripSearch(TourProblem problem, Allowance allowance)
{
    private const int MostEnumerated = 7;
    private const int Generations = 12;
    private const int MovesPerPair = 30;
    private const int MostMoves = 60_000;
    private const int MostTimedInADescent = 60;

    // How far above the best estimate a tour may still be the cheapest. Fewer targets mean longer legs, and so rougher estimates.
    private const float EnumerationMargin = 1.12f;
    private const float DescentMargin = 1.015f;

    private readonly TripEstimate estimate = new(problem);
    private readonly PickupTiming timing = new(problem);
    private readonly SplitMixRandom random = new(allowance.Seed);
    private readonly int count = problem.Targets.Count;

    /// <param name="costs">Given the least cost after each generation.</param>
    public Route Run(List<double> costs)
    {
        var order = random.Order(count);
        var best = timing.Fit(estimate.StopsOf(order));
        costs.Add(best.Cost);
        for (var generation = 0; allowance.Allows(generation, Generations); generation++)
        {
            // Every other generation starts afresh, and those between reheat the best so far.
            var fresh = generation % 2 == 0 && (generation == 0 || MovesPerPair * count * count <= MostMoves);
            var annealed = Anneal(fresh ? random.Order(count) : order, fresh ? 0.12 : 0.05);
            var found = timing.Fit(estimate.StopsOf(annealed));
            if (found.Cost < best.Cost * DescentMargin * DescentMargin && !annealed.AsSpan().SequenceEqual(order))
                found = Descend(annealed, found);
            if (found.Cost < best.Cost)
            {
                best = found;
                order = Array.FindAll(found.Stops, stop => stop != Route.Drop);
            }
            costs.Add(best.Cost);
            if (count <= MostEnumerated)
            {
                Enumerate([], problem.Aboard, 0, estimate.Split(order) * EnumerationMargin, ref best);
                costs.Add(best.Cost);
                break;
            }
        }

        return RendezvousSearch.IsNeeded(problem, best) ? new RendezvousSearch(problem, allowance).Improve(best, costs) : best;
    }

    /// <summary>Reverses a stretch, swaps its ends, or rotates it, which moves a run of targets or a whole trip.</summary>
    private static void Move(Span<int> stretch, int sort, int turn)
    {
        if (sort == 0)
        {
            stretch.Reverse();
        }
        else if (sort == 1)
        {
            (stretch[0], stretch[^1]) = (stretch[^1], stretch[0]);
        }
        else
        {
            stretch[..turn].Reverse();
            stretch[turn..].Reverse();
            stretch.Reverse();
        }
    }

    /// <param name="heat">The first temperature, as a share of a mean leg.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Anneal(int[] start, double heat)
    {
        var order = (int[])start.Clone();
        var trial = new int[count];
        var best = (int[])start.Clone();
        var moves = count > 1 ? Math.Min(MostMoves, MovesPerPair * count * count) : 0;
        var sum = estimate.Split(order);
        var least = sum;
        var temperature = heat * sum / count;
        var cooling = Math.Pow(0.05, 1.0 / moves);
        for (var move = 0; move < moves; move++, temperature *= cooling)
        {
            var a = random.Below(count);
            var b = random.Below(count - 1);
            var (first, length) = b >= a ? (a, b - a + 2) : (b, a - b + 1);
            order.CopyTo(trial, 0);
            var turn = random.Below(3) switch { 0 => 1, 1 => length - 1, _ => 1 + random.Below(length - 1) };
            Move(trial.AsSpan(first, length), random.Below(4), turn);
            var tried = estimate.Split(trial);
            if (tried > sum && (tried - sum > 10 * temperature || random.Share() > Math.Exp((sum - tried) / temperature)))
                continue;

            (order, trial, sum) = (trial, order, tried);
            if (sum < least)
            {
                least = sum;
                order.CopyTo(best, 0);
            }
        }

        return best;
    }

    /// <summary>Takes any single move that lowers the exact cost.</summary>
    private Route Descend(int[] order, Route route)
    {
        var trial = new int[count];
        var limit = estimate.Split(order) * DescentMargin;
        var timed = 0;
        for (var length = 2; length <= count; length++)
        {
            for (var first = 0; first + length <= count; first++)
            {
                for (var sort = 0; sort < (length == 2 ? 1 : 4) && timed < MostTimedInADescent; sort++)
                {
                    order.CopyTo(trial, 0);
                    Move(trial.AsSpan(first, length), sort, sort == 2 ? 1 : length - 1);
                    if (estimate.Split(trial) > limit)
                        continue;
                    timed++;
                    var tried = timing.Fit(estimate.StopsOf(trial));
                    if (tried.Cost < route.Cost)
                        (order, trial, route) = (trial, order, tried);
                }
            }
        }

        return route;
    }

    /// <summary>Times every order, with every placing of drops, whose estimate is under a limit.</summary>
    private void Enumerate(List<int> stops, int aboard, float sum, float limit, ref Route best)
    {
        var rank = stops.Count(stop => stop != Route.Drop);
        if (rank == count && aboard == 0 && timing.Fit([.. stops]) is var route && route.Cost < best.Cost)
            best = route;

        for (var next = Route.Drop; next < count; next++)
        {
            if (next == Route.Drop ? aboard == 0 : aboard >= problem.Capacity || stops.Contains(next))
                continue;
            var longer = sum + estimate.Leg(stops.Count > 0 ? stops[^1] : null, next, rank);
            if (longer > limit)
                continue;
            stops.Add(next);
            Enumerate(stops, next == Route.Drop ? 0 : aboard + 1, longer, limit, ref best);
            stops.RemoveAt(stops.Count - 1);
        }
    }
}
