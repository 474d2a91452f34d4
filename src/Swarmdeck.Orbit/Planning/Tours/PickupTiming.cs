using System.Runtime.CompilerServices;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// The cheapest times for stops in a given order. At the least of the sum of d / t over a fixed horizon, each leg takes
/// t = sqrt(d / (price + delay)), where delay is what a second more on this leg costs the later ones as their targets move on, and the
/// price of time is whatever makes the legs fill the horizon. That rule is repeated, with steps halved whenever the cost would rise.
/// </summary>
internal sealed class PickupTiming(TourProblem problem)
{
    private const int MostRounds = 40;
    private const double Settled = 1e-7;

    /// <summary>Aims just inside the speed limit, as the distances change a little with each round.</summary>
    private const double SpeedShare = 0.999;

    /// <param name="nearS">Times to start from, in place of evenly spaced ones.</param>
    public Route Fit(int[] stops, double[]? nearS = null)
    {
        var count = stops.Length;
        var now = new Legs(count);
        var next = new Legs(count);
        var wantedS = new double[count];
        for (var leg = 0; leg < count; leg++)
            now.DurationS[leg] = nearS is null ? problem.HorizonS / count : nearS[leg] - (leg > 0 ? nearS[leg - 1] : 0);
        Measure(stops, now);
        for (var (round, step) = (0, 1.0); round < MostRounds && step > 0.01 && count > 1; round++)
        {
            if (step == 1)
                Share(now, wantedS);
            for (var leg = 0; leg < count; leg++)
                next.DurationS[leg] = double.Lerp(now.DurationS[leg], wantedS[leg], step);
            Measure(stops, next);
            var gain = now.Cost - next.Cost;
            (now, next, step) = gain > 0 ? (next, now, 1) : (now, next, step / 2);
            if (Math.Abs(gain) < Settled * now.Cost)
                break;
        }

        var timesS = new double[count];
        for (var leg = 0; leg < count; leg++)
            timesS[leg] = now.DurationS[leg] + (leg > 0 ? timesS[leg - 1] : 0);
        return new Route(stops, timesS, now.Cost);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int[] stops, Legs legs)
    {
        var atM = problem.StartM;
        var velocity = default(Vec3);
        var timeS = 0.0;
        legs.Cost = 0;
        for (var leg = 0; leg < stops.Length; leg++)
        {
            var durationS = legs.DurationS[leg];
            timeS += durationS;
            var (toM, arriving) = stops[leg] == Route.Drop ? (problem.DropM, default) : problem.Targets[stops[leg]].Orbit.StateAt(timeS);
            var distanceM = legs.DistanceM[leg] = Math.Max(1e-9, atM.DistanceTo(toM));
            var slope = (toM - atM) / (distanceM * durationS);
            legs.Delay[leg] = slope.Dot(arriving);
            if (leg > 0)
                legs.Delay[leg - 1] -= slope.Dot(velocity);
            atM = toM;
            velocity = arriving;
            legs.Cost += Route.LegCost(problem, distanceM, durationS);
        }

        for (var leg = stops.Length - 2; leg >= 0; leg--)
            legs.Delay[leg] += legs.Delay[leg + 1];
    }

    /// <summary>Finds the price by Newton's method, kept above the pole at which some leg would take for ever.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(Legs legs, double[] durationS)
    {
        var pole = double.NegativeInfinity;
        var roots = 0.0;
        var totalS = 0.0;
        for (var leg = 0; leg < durationS.Length; leg++)
        {
            pole = Math.Max(pole, -legs.Delay[leg]);
            roots = roots + Math.Sqrt(legs.DistanceM[leg]);
        }

        var price = pole + Math.Pow(roots / problem.HorizonS, 2);
        for (var round = 0; round < MostRounds; round++)
        {
            var fall = totalS = 0;
            for (var leg = 0; leg < durationS.Length; leg++)
            {
                var worth = Math.Max(1e-300, price + legs.Delay[leg]);
                var freeS = Math.Sqrt(legs.DistanceM[leg] / worth);
                var leastS = Math.Max(problem.ShortestLegS, legs.DistanceM[leg] / problem.MaxSpeedMPerS) / SpeedShare;
                totalS += durationS[leg] = Math.Max(freeS, leastS);
                fall += freeS > leastS ? freeS / (2 * worth) : 0;
            }

            if (Math.Abs(totalS - problem.HorizonS) < 1e-6 * problem.HorizonS || (fall == 0 && totalS > problem.HorizonS))
                break;
            price = Math.Max(price + (totalS - problem.HorizonS) / fall, double.Lerp(pole, price, 0.25));
        }

        for (var leg = 0; leg < durationS.Length; leg++)
            durationS[leg] *= problem.HorizonS / totalS;
    }

    private sealed class Legs(int count)
    {
        public double[] DurationS { get; } = new double[count];

        public double[] DistanceM { get; } = new double[count];

        public double[] Delay { get; } = new double[count];

        public double Cost { get; set; }
    }
}
