using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// The thesis's genetic algorithm (chapter 3). As there, it plans one trip at a time: an individual is as many targets as the collector
/// has room for, each with its pickup time, and then the drop.
/// </summary>
internal sealed class GeneticSearch(TourProblem problem, Allowance allowance)
{
    /// <summary>The thesis's n (n - 1) would be ten thousand for a hundred targets.</summary>
    private const int LargestPopulation = 600;

    private const int MostDescentSteps = 50;

    /// <summary>
    /// With no horizon the thesis can wait for any target to come near. Here a leg may take from this much less to this much more than an
    /// even share of the time that is left.
    /// </summary>
    private const double Window = 1.5;

    private readonly OrbitGeneticSettings settings = problem.Genetic;
    private readonly SplitMixRandom random = new(allowance.Seed);
    private readonly int count = problem.Targets.Count;

    /// <summary>Plans trip after trip, each with its share of the horizon, from the targets that the earlier ones left.</summary>
    /// <param name="costs">Given the least cost in each generation, added up over the trips.</param>
    public static Route PlanTrips(TourProblem problem, Allowance allowance, List<double> costs)
    {
        var whole = new Route([], [], 0);
        var waiting = Enumerable.Range(0, problem.Targets.Count).ToList();
        var rest = problem;
        var histories = new List<List<double>>();
        while (waiting.Count > 0)
        {
            var stops = Route.WithDrops(rest, waiting);
            var nowS = whole.TimesS.LastOrDefault();
            histories.Add([]);
            var left = waiting.Select(target => problem.Targets[target]);
            var trip = new GeneticSearch(rest with
            {
                Targets = [.. left.Select(target => target with { Orbit = target.Orbit.Delayed(-nowS) })],
                HorizonS = (problem.HorizonS - nowS) * (Array.IndexOf(stops, Route.Drop) + 1) / stops.Length,
            }, allowance).Run(histories[^1]);
            whole = new Route([.. whole.Stops, .. trip.Stops.Select(stop => stop == Route.Drop ? stop : waiting[stop])],
                [.. whole.TimesS, .. trip.TimesS.Select(timeS => nowS + timeS)], whole.Cost + trip.Cost);
            waiting = [.. waiting.Except(whole.Stops)];
            rest = rest with { StartM = problem.DropM, Aboard = 0 };
        }

        costs.AddRange(Enumerable.Range(0, histories.Max(history => history.Count))
            .Select(generation => histories.Sum(history => history[Math.Min(generation, history.Count - 1)])));
        return whole;
    }

    private static double DurationS(Route route, int at) => route.TimesS[at] - (at > 0 ? route.TimesS[at - 1] : 0);

    private Route Run(List<double> costs)
    {
        var population = Enumerable.Range(0, Math.Clamp(count * (count - 1), 2, LargestPopulation)).Select(_ => Stranger()).ToArray();
        var best = population.MinBy(one => one.Cost)!;
        costs.Add(best.Cost);
        for (var steady = 0; costs.Count <= settings.MaxIterations && steady < settings.ConsecutiveBests && !allowance.IsSpent();)
        {
            var parents = population;
            var fitness = 0.0;
            var wheel = Array.ConvertAll(parents, one => fitness += 1 / Math.Max(one.Cost, 1e-9));
            Route Spin()
            {
                var at = Array.BinarySearch(wheel, random.Share() * fitness);
                return parents[at < 0 ? ~at : at];
            }

            Route Newcomer() => random.Chance(settings.MigrationPercent) ? Stranger() : Child(Spin(), Spin());

            // The thesis returns "the best result so far", so that one is carried over.
            population = [best, .. parents.Skip(1).Select(_ => Newcomer())];
            var fittest = population.MinBy(one => one.Cost)!;
            steady = best.Cost - fittest.Cost <= settings.MaxDifferential * best.Cost ? steady + 1 : 0;
            costs.Add((best = fittest).Cost);
        }

        return best;
    }

    /// <summary>A member of the first population, or a migrant.</summary>
    private Route Stranger()
    {
        int[] stops = [.. random.Order(count).Take(problem.Capacity - problem.Aboard), Route.Drop];
        return Judged(stops, settings.Timing == OrbitGeneticTiming.BruteForce
            ? [.. stops.Select(_ => problem.HorizonS * (1 - random.Share())).Order()]
            : NearestTimes(stops));
    }

    private Route Child(Route mother, Route father)
    {
        var (stops, timesS) = Cross(mother, father);
        if (random.Chance(settings.MutationPercent) && stops.Length > 1)
        {
            // The other target of the swap may be one that this trip has no room for.
            var place = random.Below(stops.Length - 1);
            var other = random.Below(count);
            if (Array.IndexOf(stops, other) is >= 0 and var otherPlace)
                stops[otherPlace] = stops[place];
            stops[place] = other;
        }

        var mutates = random.Chance(settings.TimeMutationPercent);
        if (settings.Timing == OrbitGeneticTiming.MinimumDistance || (settings.Timing == OrbitGeneticTiming.Mixed && mutates))
        {
            timesS = NearestTimes(stops);
        }
        else if (mutates)
        {
            var at = random.Below(stops.Length);
            timesS[at] = random.Between(at > 0 ? timesS[at - 1] : 0, at + 1 < stops.Length ? timesS[at + 1] : problem.HorizonS);
        }

        return Judged(stops, timesS);
    }

    /// <summary>
    /// The greedy crossover: of the two targets that follow the last stop in the parents, the child takes the cheaper to reach, with the
    /// time that its parent allowed for it. If it has both already, it takes one at random.
    /// </summary>
    private (int[] Stops, double[] TimesS) Cross(Route mother, Route father)
    {
        var stops = new int[mother.Stops.Length];
        var timesS = new double[mother.Stops.Length];
        var taken = new bool[count];
        var atM = problem.StartM;
        var timeS = 0.0;
        for (var at = 0; at < stops.Length; at++)
        {
            (int Stop, double DurationS, Vec3 PlaceM, double Cost) chosen = (0, 0, default, double.PositiveInfinity);
            void Consider(int stop, double durationS)
            {
                var placeM = Route.PlaceOf(problem, stop, timeS + durationS);
                var cost = Route.LegCost(problem, atM.DistanceTo(placeM), Math.Max(durationS, 1e-9));
                if (cost < chosen.Cost)
                    chosen = (stop, durationS, placeM, cost);
            }

            foreach (var parent in (ReadOnlySpan<Route>)[mother, father])
            {
                var drops = at == stops.Length - 1;
                var next = drops || at == 0 ? at : Array.IndexOf(parent.Stops, stops[at - 1]) + 1;
                if (drops || (next < stops.Length - 1 && !taken[parent.Stops[next]]))
                    Consider(parent.Stops[next], DurationS(parent, next));
            }

            for (var target = random.Below(count); double.IsInfinity(chosen.Cost); target = (target + 1) % count)
            {
                if (!taken[target])
                    Consider(target, DurationS(mother, at));
            }

            stops[at] = chosen.Stop;
            timesS[at] = timeS += chosen.DurationS;
            atM = chosen.PlaceM;
            if (chosen.Stop != Route.Drop)
                taken[chosen.Stop] = true;
        }

        var squeeze = Math.Min(1, problem.HorizonS / timeS);
        return (stops, Array.ConvertAll(timesS, time => time * squeeze));
    }

    /// <summary>
    /// The minimum-distance timing: by gradient descent, each pickup is put when its target is nearest to the stop before.
    /// </summary>
    private double[] NearestTimes(int[] stops)
    {
        var timesS = new double[stops.Length];
        var atM = problem.StartM;
        var timeS = 0.0;
        for (var at = 0; at < stops.Length; at++)
        {
            var shareS = (problem.HorizonS - timeS) / (stops.Length - at);
            var earliestS = timeS + shareS / Window;
            var latestS = timeS + shareS * Window;
            var stepS = shareS / 20;
            var heading = 0;
            timeS += shareS;
            for (var step = 0; stops[at] != Route.Drop && step < MostDescentSteps && timeS > earliestS && timeS < latestS; step++)
            {
                var (placeM, velocity) = problem.Targets[stops[at]].Orbit.StateAt(timeS);
                var gradient = (placeM - atM).Unit.Dot(velocity);
                if (!(Math.Abs(gradient) > settings.MinGradientMPerS))
                    break;
                stepS = heading == Math.Sign(gradient) ? stepS / 2 : stepS;
                heading = -Math.Sign(gradient);
                timeS = Math.Clamp(timeS + heading * stepS, earliestS, latestS);
            }

            timesS[at] = timeS;
            atM = Route.PlaceOf(problem, stops[at], timeS);
        }

        return timesS;
    }

    private Route Judged(int[] stops, double[] timesS)
    {
        var atM = problem.StartM;
        var cost = 0.0;
        for (var at = 0; at < stops.Length; at++)
        {
            var placeM = Route.PlaceOf(problem, stops[at], timesS[at]);
            cost += Route.LegCost(problem, atM.DistanceTo(placeM), Math.Max(1e-9, timesS[at] - (at > 0 ? timesS[at - 1] : 0)));
            atM = placeM;
        }

        return new Route(stops, timesS, cost);
    }
}
