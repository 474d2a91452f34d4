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
    /// <summary>Up to this many targets, every order that the estimate lets through is timed.</summary>
    private const int MostEnumerated = 7;

    // The effort, which trades the cost of the tour against the time to plan it.
    private const int Generations = 12;
    private const int MovesPerPair = 30;
    private const int MostMoves = 60_000;
    private const int MostTimedInADescent = 60;

    // The first temperature as a share of a mean leg: from a random order, and from the best so far, which must not melt.
    private const double FreshHeat = 0.12;
    private const double Reheat = 0.05;

    /// <summary>The last temperature, as a share of the first.</summary>
    private const double Cooling = 0.05;

    /// <summary>A move that is worse by this many temperatures has next to no chance, and is refused without a draw.</summary>
    private const int HopelessTemperatures = 10;

    // How far above the best estimate a tour may still be the cheapest. Fewer targets mean longer legs, and so rougher estimates.
    private const float EnumerationMargin = 1.12f;
    private const float DescentMargin = 1.015f;

    /// <summary>Rotation comes twice: annealing picks it as often as the others together, and a descent tries it both ways.</summary>
    private static readonly MoveSort[] Sorts = [MoveSort.Reverse, MoveSort.SwapEnds, MoveSort.Rotate, MoveSort.Rotate];

    private readonly TripEstimate estimate = new(problem);
    private readonly PickupTiming timing = new(problem);
    private readonly SplitMixRandom random = new(allowance.Seed);
    private readonly int count = problem.Targets.Count;

    private enum MoveSort
    {
        Reverse,
        SwapEnds,

        /// <summary>Moves a run of targets, or a whole trip, to the other end of the stretch.</summary>
        Rotate,
    }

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
            var annealed = Anneal(fresh ? random.Order(count) : order, fresh ? FreshHeat : Reheat);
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
                Enumerate([], problem.Aboard, sum: 0, limit: estimate.Split(order) * EnumerationMargin, ref best);
                costs.Add(best.Cost);
                break;
            }
        }

        return RendezvousSearch.IsNeeded(problem, best) ? new RendezvousSearch(problem, allowance).Improve(best, costs) : best;
    }

    /// <param name="turn">For a rotation: how many targets go from the front to the back.</param>
    private static void Move(Span<int> stretch, MoveSort sort, int turn)
    {
        switch (sort)
        {
            case MoveSort.Reverse:
                stretch.Reverse();
                break;
            case MoveSort.SwapEnds:
                (stretch[0], stretch[^1]) = (stretch[^1], stretch[0]);
                break;
            default:
                stretch[..turn].Reverse();
                stretch[turn..].Reverse();
                stretch.Reverse();
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveAtRandom(int[] order)
    {
        // The second end is drawn from the places that the first leaves.
        var one = random.Below(count);
        var other = random.Below(count - 1);
        if (other >= one)
            other++;

        var length = Math.Abs(other - one) + 1;
        var turn = random.Below(3) switch
        {
            0 => 1,
            1 => length - 1,
            _ => 1 + random.Below(length - 1),
        };
        Move(order.AsSpan(Math.Min(one, other), length), Sorts[random.Below(Sorts.Length)], turn);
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
        var cooling = Math.Pow(Cooling, 1.0 / moves);
        for (var move = 0; move < moves; move++, temperature *= cooling)
        {
            order.CopyTo(trial, 0);
            MoveAtRandom(trial);
            var tried = estimate.Split(trial);
            var rise = tried - sum;
            if (rise > 0 && (rise > HopelessTemperatures * temperature || random.Share() > Math.Exp(-rise / temperature)))
                continue;

            (order, trial) = (trial, order);
            sum = tried;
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
                // Every move does the same to two targets.
                var sorts = length == 2 ? 1 : Sorts.Length;
                for (var sort = 0; sort < sorts && timed < MostTimedInADescent; sort++)
                {
                    order.CopyTo(trial, 0);
                    var isLast = sort == Sorts.Length - 1;
                    Move(trial.AsSpan(first, length), Sorts[sort], turn: isLast ? length - 1 : 1);
                    if (estimate.Split(trial) > limit)
                        continue;

                    timed++;
                    var tried = timing.Fit(estimate.StopsOf(trial));
                    if (tried.Cost < route.Cost)
                    {
                        (order, trial) = (trial, order);
                        route = tried;
                    }
                }
            }
        }

        return route;
    }

    /// <summary>Times every order, with every placing of drops, whose estimate is under a limit.</summary>
    private void Enumerate(List<int> stops, int aboard, float sum, float limit, ref Route best)
    {
        var rank = stops.Count(stop => stop != Route.Drop);
        if (rank == count && aboard == 0)
        {
            var route = timing.Fit([.. stops]);
            if (route.Cost < best.Cost)
                best = route;
        }

        int? last = stops.Count > 0 ? stops[^1] : null;
        for (var next = Route.Drop; next < count; next++)
        {
            var drops = next == Route.Drop;
            var isAllowed = drops ? aboard > 0 : aboard < problem.Capacity && !stops.Contains(next);
            if (!isAllowed)
                continue;

            var longer = sum + estimate.Leg(last, next, rank);
            if (longer > limit)
                continue;

            stops.Add(next);
            Enumerate(stops, drops ? 0 : aboard + 1, longer, limit, ref best);
            stops.RemoveAt(stops.Count - 1);
        }
    }
}
