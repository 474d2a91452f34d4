using Swarmdeck.Core.Planning;

namespace Swarmdeck.Supervision.Planning;

/// <summary>
/// <c>best</c>: dispatch by most remaining work, then anneal the end of the order. After each round time is reversed, which packs the
/// schedule against its other end and never lengthens it, so both ends get worked on. It stops on reaching the lower bound.
/// </summary>
/// <param name="effort">The share of the usual work to do where there is no time limit.</param>
internal sealed class AnnealingScheduler(double effort = 1) : IScheduler
{
    private const double UsualDispatches = 5e7;
    private const double DispatchesPerCubedJob = 500;
    private const int MovesPerJobInRound = 100;
    private const int FewestRounds = 8;
    private const int ReversalCostPerJob = 20;
    private const int ShortestWindow = 24;
    private const int LongestWindow = 400;

    /// <summary>As shares of the mean hold.</summary>
    private const double Hottest = 0.15, Coldest = 0.015, Ambition = 0.25;

    public string Name => "best";

    public IScheduler Hasty => new AnnealingScheduler(effort / 200);

    public IEnumerable<Claim[]> Detours(Claim[] involved, int operators) =>
        involved.Select(claim => new[] { claim }).Concat(involved.Length > operators + 1 ? [involved[..^operators]] : []);

    public int[] Order(Shop shop, Allowance allowance)
    {
        var order = MostRemainingFirst(shop);
        var boundS = shop.LowerBoundS() + 1e-9;
        var best = (Shop: shop, Order: order.ToArray(), Dispatcher.After(shop, order).MakespanS);
        var here = shop;
        var mirror = shop.Reversed();
        var random = new Random(allowance.Seed);
        var work = effort * Math.Min(UsualDispatches, DispatchesPerCubedJob * Math.Pow(shop.Jobs, 3));

        while (best.MakespanS > boundS && (allowance.IsTimed ? allowance.SpentShare < 1 : work > 0))
        {
            allowance.ThrowIfCancelled();
            var meanHoldS = shop.HoldS.Average();
            var width = ShortestWindow * Math.Pow((double)LongestWindow / ShortestWindow, Math.Pow(random.NextDouble(), 2));
            var window = Math.Min(shop.Jobs, (int)width);

            // Work is counted in dispatches, weighted by the operators that each looks through and the robots that a move copies.
            var moveCost = window * (1 + shop.Operators / 8.0) + shop.Robots / 16.0;
            var moves = (int)Math.Min(MovesPerJobInRound * window, 1 + effort * UsualDispatches / FewestRounds / moveCost);

            // The makespan alone is flat under most moves. The lateness against a target just short of the best is not.
            var targetS = Math.Max(boundS, best.MakespanS - Ambition * meanHoldS);
            var prefix = Dispatcher.After(here, order.AsSpan(..^window), targetS);
            var trial = Dispatcher.After(here, order, targetS);
            var latenessS = trial.LatenessS;
            for (var move = 0; move < moves && best.MakespanS > boundS; move++)
            {
                var tail = order.AsSpan(^window..);
                var from = random.Next(window);
                var swap = random.Next(2) == 0;
                var direction = random.Next(2) * 2 - 1;
                var distance = 1 + random.Next(1 + random.Next(3 * shop.Operators + 6));
                var to = Math.Clamp(from + direction * distance, 0, window - 1);
                Change(tail, from, to, swap);

                var temperatureS = meanHoldS * Hottest * Math.Pow(Coldest / Hottest, (double)move / moves);
                trial.Resume(prefix);
                if (!trial.Run(tail, targetS, latenessS - temperatureS * Math.Log(1 - random.NextDouble())))
                {
                    Change(tail, to, from, swap);
                    continue;
                }

                latenessS = trial.LatenessS;
                if (trial.MakespanS < best.MakespanS - 1e-9)
                    best = (here, [.. order], trial.MakespanS);
            }

            work -= moves * moveCost + ReversalCostPerJob * shop.Jobs * (1 + shop.Operators / 8.0);
            (order, here, mirror) = (Reverse(here, order), mirror, here);
        }

        return best.Shop == shop ? best.Order : Reverse(best.Shop, best.Order);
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
    private static int[] Reverse(Shop shop, int[] order)
    {
        var startsS = Dispatcher.After(shop, order).StartsS;
        var reversed = shop.Owners();
        Array.Sort([.. startsS.Select((start, job) => (-start - shop.HoldS[job], -start))], reversed);
        return reversed;
    }

    /// <summary>Whenever an operator is free, the waiting robot with the longest way still to go gets them.</summary>
    private static int[] MostRemainingFirst(Shop shop)
    {
        var remainingS = shop.RemainingS();
        var nextJob = shop.FirstJob[..^1];
        var order = new int[shop.Jobs];
        var coming = new PriorityQueue<int, double>();
        var waiting = new PriorityQueue<int, double>();
        var operators = new PriorityQueue<int, double>(Enumerable.Range(0, shop.Operators).Select(person => (person, 0.0)));
        coming.EnqueueRange(Enumerable.Range(0, shop.Robots).Where(r => nextJob[r] < shop.FirstJob[r + 1]).Select(r => (r, shop.HeadS[r])));

        var nowS = 0.0;
        for (var place = 0; operators.TryDequeue(out var person, out var freeS) && place < order.Length; place++)
        {
            nowS = Math.Max(nowS, freeS);
            while (coming.TryPeek(out var arrived, out var readyS) && (readyS <= nowS || waiting.Count == 0))
            {
                nowS = Math.Max(nowS, readyS);
                waiting.Enqueue(coming.Dequeue(), -remainingS[nextJob[arrived]]);
            }

            var robot = order[place] = waiting.Dequeue();
            var job = nextJob[robot]++;
            operators.Enqueue(person, nowS + shop.HoldS[job]);
            if (job + 1 < shop.FirstJob[robot + 1])
                coming.Enqueue(robot, nowS + shop.HoldS[job] + shop.GapS[job]);
        }

        return order;
    }
}
