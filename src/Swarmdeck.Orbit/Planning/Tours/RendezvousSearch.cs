using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// The last stage of <c>best</c> where targets move as fast as the collector. Which is near then depends on when, the cost has many minima
/// in time, and order and times must be annealed together.
/// </summary>
internal sealed class RendezvousSearch(TourProblem problem, Allowance allowance)
{
    private const int Generations = 6;
    private const int MovesPerStop = 2500;
    private const int MostMoves = 100_000;

    private readonly SplitMixRandom random = new(allowance.Seed, RandomStream.Rendezvous);

    /// <summary>Whether the targets, taken together, move at more than a third of the collector's speed.</summary>
    public static bool IsNeeded(TourProblem problem, Route route) =>
        3 * problem.Targets.Average(target => target.Orbit.StateAt(problem.HorizonS / 2).VelocityMPerS.Length)
        > route.Cost / route.Stops.Length;

    public Route Improve(Route best, List<double> costs)
    {
        var timing = new PickupTiming(problem);
        for (var generation = 0; generation == 0 || (generation < Generations && !allowance.IsSpent()); generation++)
        {
            var (stops, timesS) = Anneal(best);
            var found = timing.Fit(stops, timesS);
            if (found.Cost < best.Cost)
                best = found;
            costs.Add(best.Cost);
        }

        return best;
    }

    private (int[] Stops, double[] TimesS) Anneal(Route start)
    {
        var stops = (int[])start.Stops.Clone();
        var timesS = (double[])start.TimesS.Clone();
        var count = start.Stops.Length;
        var placesM = stops.Select((stop, at) => Route.PlaceOf(problem, stop, timesS[at])).ToArray();
        var moves = Math.Min(MostMoves, MovesPerStop * count);
        for (var move = 0; move < moves; move++)
        {
            // One stop gets a new time. Half of the moves also swap its target with another's, which gets a new time as well.
            var a = random.Below(count - 1);
            var b = random.Below(count - 1);
            b = random.Chance(50) && stops[a] != Route.Drop && stops[b] != Route.Drop ? b : a;
            var before = Around(a, b);
            var wasA = (stops[a], timesS[a], placesM[a]);
            var wasB = (stops[b], timesS[b], placesM[b]);
            (stops[a], stops[b]) = (stops[b], stops[a]);
            Retime(a);
            if (b != a)
                Retime(b);

            var temperature = start.Cost / count * 0.3 * Math.Pow(0.01, (double)move / moves);
            if (!(Around(a, b) < before - temperature * Math.Log(1 - random.Share())))
                ((stops[a], timesS[a], placesM[a]), (stops[b], timesS[b], placesM[b])) = (wasA, wasB);
        }

        return (stops, timesS);

        double Around(int a, int b) => Leg(a) + Leg(a + 1) + (b == a || b == a + 1 ? 0 : Leg(b)) + (b == a || b + 1 == a ? 0 : Leg(b + 1));

        double Leg(int at) =>
            Route.LegCost(problem, placesM[at].DistanceTo(at > 0 ? placesM[at - 1] : problem.StartM), timesS[at] - Earliest(at));

        double Earliest(int at) => at > 0 ? timesS[at - 1] : 0;

        void Retime(int at)
        {
            timesS[at] = double.Lerp(timesS[at], random.Between(Earliest(at), timesS[at + 1]), random.Chance(50) ? 1 : 0.1);
            placesM[at] = Route.PlaceOf(problem, stops[at], timesS[at]);
        }
    }
}
