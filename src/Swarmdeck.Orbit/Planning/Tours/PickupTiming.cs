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
    /// <summary>Ends an iteration that does not settle.</summary>
    private const int MostRounds = 40;

    /// <summary>A round that changes the cost by less than this share is the last.</summary>
    private const double Settled = 1e-7;

    /// <summary>If a step this small a share of the way still raises the cost, the times are as good as this rule makes them.</summary>
    private const double LeastStep = 0.01;

    /// <summary>The legs fill the horizon when they are within this share of it.</summary>
    private const double Filled = 1e-6;

    /// <summary>One step of Newton's method leaves the price at least this share of its distance from the pole.</summary>
    private const double PoleShare = 0.25;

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
            now.DurationS[leg] = nearS is null ? problem.HorizonS / count : Route.DurationS(nearS, leg);
        Measure(stops, now);

        var step = 1.0;
        for (var round = 0; round < MostRounds && step > LeastStep && count > 1; round++)
        {
            if (step == 1)
                ShareHorizon(now, wantedS);
            for (var leg = 0; leg < count; leg++)
                next.DurationS[leg] = double.Lerp(now.DurationS[leg], wantedS[leg], step);
            Measure(stops, next);
            var gain = now.Cost - next.Cost;
            if (gain > 0)
                (now, next) = (next, now);
            step = gain > 0 ? 1 : step / 2;
            if (Math.Abs(gain) < Settled * now.Cost)
                break;
        }

        var timesS = new double[count];
        for (var leg = 0; leg < count; leg++)
            timesS[leg] = now.DurationS[leg] + Route.BeginS(timesS, leg);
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
            var distanceM = Math.Max(1e-9, atM.DistanceTo(toM));
            legs.DistanceM[leg] = distanceM;

            // How the leg's cost changes as either of its ends moves.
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
    private void ShareHorizon(Legs legs, double[] durationS)
    {
        var pole = double.NegativeInfinity;
        var roots = 0.0;
        var totalS = 0.0;
        for (var leg = 0; leg < durationS.Length; leg++)
        {
            pole = Math.Max(pole, -legs.Delay[leg]);
            roots += Math.Sqrt(legs.DistanceM[leg]);
        }

        var price = pole + Math.Pow(roots / problem.HorizonS, 2);
        for (var round = 0; round < MostRounds; round++)
        {
            // How fast the total time falls as the price rises.
            var fall = 0.0;
            totalS = 0;
            for (var leg = 0; leg < durationS.Length; leg++)
            {
                var worth = Math.Max(1e-300, price + legs.Delay[leg]);
                var freeS = Math.Sqrt(legs.DistanceM[leg] / worth);
                var leastS = Math.Max(problem.ShortestLegS, legs.DistanceM[leg] / problem.MaxSpeedMPerS) / SpeedShare;
                durationS[leg] = Math.Max(freeS, leastS);
                totalS += durationS[leg];
                if (freeS > leastS)
                    fall += freeS / (2 * worth);
            }

            if (Math.Abs(totalS - problem.HorizonS) < Filled * problem.HorizonS || (fall == 0 && totalS > problem.HorizonS))
                break;
            price = Math.Max(price + (totalS - problem.HorizonS) / fall, double.Lerp(pole, price, PoleShare));
        }

        for (var leg = 0; leg < durationS.Length; leg++)
            durationS[leg] *= problem.HorizonS / totalS;
    }

    private sealed class Legs(int count)
    {
        public double[] DurationS { get; } = new double[count];

        public double[] DistanceM { get; } = new double[count];

        /// <summary>What a second more on each leg adds to the cost of it and the later ones, as their targets move on.</summary>
        public double[] Delay { get; } = new double[count];

        public double Cost { get; set; }
    }
}
