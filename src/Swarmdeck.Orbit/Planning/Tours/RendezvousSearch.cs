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
    // The effort, which trades the cost of the tour against the time to plan it.
    private const int Generations = 6;
    private const int MovesPerStop = 2500;
    private const int MostMoves = 100_000;

    /// <summary>The first temperature, as a share of a mean leg's cost.</summary>
    private const double Heat = 0.3;

    /// <summary>The last temperature, as a share of the first.</summary>
    private const double Cooling = 0.01;

    /// <summary>Half of the new times go only this share of the way to the one drawn, to refine where the others explore.</summary>
    private const double NudgeShare = 0.1;

    private readonly SplitMixRandom random = new(allowance.Seed, RandomStream.Rendezvous);

    /// <summary>Whether the targets, taken together, move at more than a third of the collector's speed.</summary>
    public static bool IsNeeded(TourProblem problem, Route route)
    {
        var targetsMPerS = problem.Targets.Average(target => target.Orbit.StateAt(problem.HorizonS / 2).VelocityMPerS.Length);
        var collectorMPerS = route.Cost / route.Stops.Length;
        return 3 * targetsMPerS > collectorMPerS;
    }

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
        var draft = new Draft(problem, start);
        var count = start.Stops.Length;
        var moves = Math.Min(MostMoves, MovesPerStop * count);
        for (var move = 0; move < moves; move++)
        {
            // One stop gets a new time. Half of the moves also swap its target with another's, which gets a new time as well.
            var a = random.Below(count - 1);
            var other = random.Below(count - 1);
            var swaps = random.Chance(50) && draft.Stops[a] != Route.Drop && draft.Stops[other] != Route.Drop;
            var b = swaps ? other : a;

            var costBefore = draft.CostAround(a, b);
            var wasA = draft[a];
            var wasB = draft[b];
            draft.Set(a, wasB.Stop, NewTimeS(draft, a));
            if (b != a)
                draft.Set(b, wasA.Stop, NewTimeS(draft, b));

            var temperature = start.Cost / count * Heat * Math.Pow(Cooling, (double)move / moves);
            var accepted = draft.CostAround(a, b) < costBefore - temperature * Math.Log(1 - random.Share());
            if (!accepted)
            {
                draft[a] = wasA;
                draft[b] = wasB;
            }
        }

        return (draft.Stops, draft.TimesS);
    }

    /// <summary>A time between those of the stops on either side.</summary>
    private double NewTimeS(Draft draft, int at)
    {
        var drawnS = random.Between(Route.BeginS(draft.TimesS, at), draft.TimesS[at + 1]);
        return double.Lerp(draft.TimesS[at], drawnS, random.Chance(50) ? 1 : NudgeShare);
    }

    private readonly record struct Visit(int Stop, double TimeS, Vec3 PlaceM);

    /// <summary>A route that is changed in place, with each stop's place kept beside its time.</summary>
    private sealed class Draft(TourProblem problem, Route start)
    {
        private readonly Vec3[] placesM = [.. start.Stops.Select((stop, at) => Route.PlaceOf(problem, stop, start.TimesS[at]))];

        public int[] Stops { get; } = [.. start.Stops];

        public double[] TimesS { get; } = [.. start.TimesS];

        public Visit this[int at]
        {
            get => new(Stops[at], TimesS[at], placesM[at]);
            set => (Stops[at], TimesS[at], placesM[at]) = value;
        }

        public void Set(int at, int stop, double timeS) => this[at] = new Visit(stop, timeS, Route.PlaceOf(problem, stop, timeS));

        /// <summary>Of the legs into and out of two stops, each counted once.</summary>
        public double CostAround(int a, int b)
        {
            var cost = LegCost(a) + LegCost(a + 1);
            if (b != a && b != a + 1)
                cost += LegCost(b);
            if (b != a && b + 1 != a)
                cost += LegCost(b + 1);
            return cost;
        }

        private double LegCost(int at)
        {
            var fromM = at > 0 ? placesM[at - 1] : problem.StartM;
            return Route.LegCost(problem, placesM[at].DistanceTo(fromM), Route.DurationS(TimesS, at));
        }
    }
}
