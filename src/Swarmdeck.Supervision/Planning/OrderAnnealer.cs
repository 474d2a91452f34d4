using Swarmdeck.Core.Planning;

namespace Swarmdeck.Supervision.Planning;

/// <summary>
/// Improves an order in rounds. Each anneals a window at the end of the order, where a change is cheap to judge. Then time is reversed,
/// which packs the schedule against its other end and never lengthens it, so both ends get worked on. It stops at the lower bound.
/// </summary>
internal sealed class OrderAnnealer
{
    // Without a time limit, work is counted in jobs dispatched: at most the first of these, and less for a small problem. It trades the
    // last part of a percent against the time taken.
    private const double UsualWork = 5e7;
    private const double WorkPerCubedJob = 500;
    private const int ReversalWorkPerJob = 20;

    // Looking through this many operators, or copying this many robots, counts as much work as a dispatch.
    private const double OperatorsPerDispatch = 8;
    private const double RobotsPerDispatch = 16;

    // A round is long enough to cool its window, unless that would leave work for fewer rounds than this.
    private const int MovesPerJobInRound = 100;
    private const int FewestRounds = 8;

    private const int ShortestWindow = 24;
    private const int LongestWindow = 400;

    // As shares of the mean hold: a round's first and last temperature, and how far short of the best makespan it aims.
    private const double Hottest = 0.15;
    private const double Coldest = 0.015;
    private const double Ambition = 0.25;

    private const double RoundingS = 1e-9;

    private readonly JobShop original;
    private readonly double effort;
    private readonly double boundS;
    private readonly Random random;

    // The order that is being worked on, with the shop in its direction of time and in the other.
    private int[] order;
    private JobShop shop;
    private JobShop mirror;

    private (JobShop Shop, int[] Order, double MakespanS) best;

    /// <param name="effort">The share of the usual work to do where there is no time limit.</param>
    public OrderAnnealer(JobShop shop, int[] order, double effort, int seed)
    {
        this.shop = shop;
        this.order = order;
        this.effort = effort;
        original = shop;
        mirror = shop.Reversed();
        boundS = shop.LowerBoundS() + RoundingS;
        random = new Random(seed);
        best = (shop, [.. order], Dispatcher.After(shop, order).MakespanS);
    }

    private bool IsOptimal => best.MakespanS <= boundS;

    public int[] Run(Allowance allowance)
    {
        var workLeft = effort * Math.Min(UsualWork, WorkPerCubedJob * Math.Pow(shop.Jobs, 3));
        var dispatchWork = 1 + shop.Operators / OperatorsPerDispatch;
        while (!IsOptimal && (allowance.IsTimed ? allowance.SpentShare < 1 : workLeft > 0))
        {
            allowance.ThrowIfCancelled();
            var window = DrawWindow();
            var moveWork = window * dispatchWork + shop.Robots / RobotsPerDispatch;
            var moves = (int)Math.Min(MovesPerJobInRound * window, 1 + effort * UsualWork / FewestRounds / moveWork);
            AnnealEnd(window, moves);
            workLeft -= moves * moveWork + ReversalWorkPerJob * shop.Jobs * dispatchWork;

            order = Reverse(shop, order);
            (shop, mirror) = (mirror, shop);
        }
        return best.Shop == original ? best.Order : Reverse(best.Shop, best.Order);
    }

    /// <summary>Swaps two entries, or moves one. The same call with the places exchanged undoes it.</summary>
    private static void Change(Span<int> order, int from, int to, bool swap)
    {
        var moved = order[from];
        if (swap)
            order[from] = order[to];
        else if (from < to)
            order[(from + 1)..(to + 1)].CopyTo(order[from..]);
        else
            order[to..from].CopyTo(order[(to + 1)..]);
        order[to] = moved;
    }

    /// <summary>The order for the reversed shop: the holds by their ends, latest first.</summary>
    private static int[] Reverse(JobShop shop, int[] order)
    {
        var startsS = Dispatcher.After(shop, order).StartsS;
        var latestFirst = startsS.Select((startS, job) => (End: -startS - shop.HoldS[job], Start: -startS)).ToArray();
        var reversed = shop.Owners();
        Array.Sort(latestFirst, reversed);
        return reversed;
    }

    /// <summary>Short windows are far likelier, as they cost less.</summary>
    private int DrawWindow()
    {
        var width = ShortestWindow * Math.Pow((double)LongestWindow / ShortestWindow, Math.Pow(random.NextDouble(), 2));
        return Math.Min(shop.Jobs, (int)width);
    }

    private void AnnealEnd(int window, int moves)
    {
        // The makespan alone is flat under most moves. The lateness against a target just short of the best is not.
        var meanHoldS = original.HoldS.Average();
        var targetS = Math.Max(boundS, best.MakespanS - Ambition * meanHoldS);
        var beforeWindow = Dispatcher.After(shop, order.AsSpan(..^window), targetS);
        var trial = Dispatcher.After(shop, order, targetS);
        var latenessS = trial.LatenessS;

        // With more operators, more places in the order stand for the same stretch of time.
        var longestMove = 3 * shop.Operators + 6;
        var end = order.AsSpan(^window..);
        for (var move = 0; move < moves && !IsOptimal; move++)
        {
            var from = random.Next(window);
            var swap = random.Next(2) == 0;
            var direction = random.Next(2) == 0 ? -1 : 1;
            var distance = 1 + random.Next(1 + random.Next(longestMove));
            var to = Math.Clamp(from + direction * distance, 0, window - 1);
            Change(end, from, to, swap);

            // Drawing the Metropolis threshold first lets the dispatcher give up as soon as it is passed.
            var temperatureS = meanHoldS * Hottest * Math.Pow(Coldest / Hottest, (double)move / moves);
            var mostLatenessS = latenessS - temperatureS * Math.Log(1 - random.NextDouble());
            trial.Resume(beforeWindow);
            if (!trial.Run(end, targetS, mostLatenessS))
            {
                Change(end, to, from, swap);
                continue;
            }

            latenessS = trial.LatenessS;
            if (trial.MakespanS < best.MakespanS - RoundingS)
                best = (shop, [.. order], trial.MakespanS);
        }
    }
}
