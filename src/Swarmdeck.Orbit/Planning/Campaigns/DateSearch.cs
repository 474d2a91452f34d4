using Swarmdeck.Core.Planning;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// The best dates for objects in a given order, from time 0: a shortest path through a grid of dates at quick prices, and then a descent
/// off the grid at full ones. It draws no lots, so one order always gets the same dates.
/// </summary>
internal sealed class DateSearch(LegPrices prices, MissionLimits limits, Allowance allowance)
{
    /// <summary>The grid has about this many dates. The path costs the square of it for each leg.</summary>
    private const int UsualSteps = 200;

    /// <summary>The descent halves its shift from one step of the grid down to this, which is worth about 0.1 m/s.</summary>
    private const double FinestShiftS = 600;

    /// <summary>Besides single arrivals and all from one on, runs of up to this many are shifted together.</summary>
    private const int LongestRun = 4;

    /// <summary>A shift must gain this much, so that the descent ends.</summary>
    private const double LeastGainMPerS = 0.005;

    /// <summary>What rounding may add to a limit of time.</summary>
    private const double RoundingS = 1e-3;

    /// <param name="order">No more objects than <see cref="MissionLimits.MostObjects"/>.</param>
    public Call[] For(IReadOnlyList<int> order)
    {
        var legs = order.Count - 1;
        if (legs == 0)
            return [new Call(order[0], 0)];

        // Even shares of the time are always on the grid, so there is a path however tight the limits are.
        var stepsPerLeg = (UsualSteps + legs - 1) / legs;
        var stepS = Math.Min(limits.LongestSpanS / legs, limits.LongestGapS) / stepsPerLeg;
        var calls = OnGrid(order, legs * stepsPerLeg, stepS);
        for (var shiftS = stepS; shiftS > FinestShiftS; shiftS /= 2)
        {
            while (Sweep(calls, shiftS))
                allowance.ThrowIfCancelled();
        }

        return calls;
    }

    private Call[] OnGrid(IReadOnlyList<int> order, int steps, double stepS)
    {
        var fewest = (int)Math.Ceiling((limits.ShortestGapS - RoundingS) / stepS);
        var most = (int)((limits.LongestGapS + RoundingS) / stepS);
        var cameFrom = new int[order.Count, steps + 1];
        double[] costs = [0, .. Enumerable.Repeat(double.PositiveInfinity, steps)];
        for (var at = 1; at < order.Count; at++)
        {
            var before = costs;
            costs = Array.ConvertAll(before, _ => double.PositiveInfinity);
            for (var from = 0; from <= steps; from++)
            {
                for (var to = from + fewest; to <= Math.Min(steps, from + most) && double.IsFinite(before[from]); to++)
                {
                    var cost = before[from] + prices.Quick(new Call(order[at - 1], from * stepS), new Call(order[at], to * stepS));
                    if (cost < costs[to])
                    {
                        costs[to] = cost;
                        cameFrom[at, to] = from;
                    }
                }
            }
        }

        var calls = new Call[order.Count];
        var step = Array.IndexOf(costs, costs.Min());
        for (var at = order.Count - 1; at >= 0; at--)
        {
            calls[at] = new Call(order[at], step * stepS);
            step = cameFrom[at, step];
        }

        return calls;
    }

    /// <summary>Tries each run earlier and later. False if none gained.</summary>
    private bool Sweep(Call[] calls, double shiftS)
    {
        var gained = false;
        for (var first = 1; first < calls.Length; first++)
        {
            for (var last = first; last < calls.Length; last++)
            {
                if (last - first < LongestRun || last == calls.Length - 1)
                    gained |= TryShift(calls, first, last, shiftS) || TryShift(calls, first, last, -shiftS);
            }
        }

        return gained;
    }

    private bool TryShift(Call[] calls, int first, int last, double shiftS)
    {
        // The run, with the arrivals on either side of it.
        var stretch = calls.AsSpan((first - 1)..Math.Min(calls.Length, last + 2));
        var shifted = stretch.ToArray();
        for (var at = 1; at <= last - first + 1; at++)
            shifted[at] = shifted[at] with { TimeS = shifted[at].TimeS + shiftS };
        if (!KeepsTime(shifted) || CostOf(shifted) > CostOf(stretch) - LeastGainMPerS)
            return false;

        shifted.CopyTo(stretch);
        return true;
    }

    private bool KeepsTime(Call[] calls)
    {
        var gapsS = calls.Zip(calls.Skip(1), (from, to) => to.TimeS - from.TimeS);
        return calls[^1].TimeS <= limits.LongestSpanS + RoundingS
            && gapsS.All(gapS => gapS >= limits.ShortestGapS - RoundingS && gapS <= limits.LongestGapS + RoundingS);
    }

    private double CostOf(ReadOnlySpan<Call> calls)
    {
        var cost = 0.0;
        for (var at = 1; at < calls.Length; at++)
            cost += prices.Full(calls[at - 1], calls[at]);
        return cost;
    }
}
