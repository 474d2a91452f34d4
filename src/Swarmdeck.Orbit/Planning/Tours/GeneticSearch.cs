using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// The thesis's genetic algorithm (chapter 3). As there, it plans one trip at a time: an individual is as many targets as the collector
/// has room for, each with its pickup time, and then the drop.
/// </summary>
/// <remarks>
/// We add that the best individual survives, and a horizon, of which each trip gets its share. The thesis has none, so its slower plans are
/// cheaper simply by taking longer.
/// </remarks>
internal sealed class GeneticSearch(TourProblem problem, Allowance allowance)
{
    /// <summary>The thesis's n (n - 1) would be ten thousand for a hundred targets.</summary>
    private const int LargestPopulation = 600;

    /// <summary>Ends a descent that does not settle.</summary>
    private const int MostDescentSteps = 50;

    /// <summary>A descent's first step is this part of the leg's even share of time.</summary>
    private const int FirstStepParts = 20;

    /// <summary>Stands for a cost or a duration of nothing, where one is divided by.</summary>
    private const double Tiny = 1e-9;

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
            var nowS = whole.TimesS.LastOrDefault();
            var history = new List<double>();
            var trip = new GeneticSearch(NextTrip(rest, waiting, nowS), allowance).Run(history);
            histories.Add(history);

            // A trip numbers its targets among those that were waiting, and counts time from its own start.
            var stops = trip.Stops.Select(stop => stop == Route.Drop ? stop : waiting[stop]);
            var timesS = trip.TimesS.Select(timeS => nowS + timeS);
            whole = new Route([.. whole.Stops, .. stops], [.. whole.TimesS, .. timesS], whole.Cost + trip.Cost);
            waiting = [.. waiting.Except(whole.Stops)];
            rest = rest with { StartM = problem.DropM, Aboard = 0 };
        }

        // A trip that converged early keeps its last cost.
        var generations = histories.Max(history => history.Count);
        for (var generation = 0; generation < generations; generation++)
            costs.Add(histories.Sum(history => history[Math.Min(generation, history.Count - 1)]));
        return whole;
    }

    /// <summary>The problem of one trip, which gets as much of the time left as it has of the stops left.</summary>
    private static TourProblem NextTrip(TourProblem rest, List<int> waiting, double nowS)
    {
        var stopsLeft = Route.WithDrops(rest, waiting);
        var stopsInTrip = Array.IndexOf(stopsLeft, Route.Drop) + 1;
        var targets = waiting.Select(target => rest.Targets[target]);
        return rest with
        {
            Targets = [.. targets.Select(target => target with { Orbit = target.Orbit.Delayed(-nowS) })],
            HorizonS = (rest.HorizonS - nowS) * stopsInTrip / stopsLeft.Length,
        };
    }

    private Route Run(List<double> costs)
    {
        var size = Math.Clamp(count * (count - 1), 2, LargestPopulation);
        var population = Enumerable.Range(0, size).Select(_ => RandomIndividual()).ToArray();
        var best = population.MinBy(one => one.Cost)!;
        costs.Add(best.Cost);

        var steady = 0;
        while (costs.Count <= settings.MaxIterations && steady < settings.ConsecutiveBests && !allowance.IsSpent())
        {
            population = NextGeneration(population, best);
            var fittest = population.MinBy(one => one.Cost)!;
            steady = best.Cost - fittest.Cost <= settings.MaxDifferential * best.Cost ? steady + 1 : 0;
            best = fittest;
            costs.Add(best.Cost);
        }

        return best;
    }

    private Route[] NextGeneration(Route[] parents, Route best)
    {
        // The roulette wheel holds the running sum of fitness, which is one over the cost.
        var wheel = new double[parents.Length];
        var fitness = 0.0;
        for (var i = 0; i < parents.Length; i++)
        {
            fitness += 1 / Math.Max(parents[i].Cost, Tiny);
            wheel[i] = fitness;
        }

        // The thesis returns "the best result so far", so that one is carried over.
        var children = new Route[parents.Length];
        children[0] = best;
        for (var i = 1; i < children.Length; i++)
            children[i] = random.Chance(settings.MigrationPercent) ? RandomIndividual() : Child(Spin(), Spin());
        return children;

        Route Spin()
        {
            var at = Array.BinarySearch(wheel, random.Share() * fitness);
            return parents[at < 0 ? ~at : at];
        }
    }

    /// <summary>A member of the first population, or a migrant.</summary>
    private Route RandomIndividual()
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
            var otherPlace = Array.IndexOf(stops, other);
            if (otherPlace >= 0)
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
            var latestS = at + 1 < stops.Length ? timesS[at + 1] : problem.HorizonS;
            timesS[at] = random.Between(Route.BeginS(timesS, at), latestS);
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
            var chosen = new NextLeg(0, 0, default, double.PositiveInfinity);
            var drops = at == stops.Length - 1;
            foreach (var parent in (ReadOnlySpan<Route>)[mother, father])
            {
                var next = drops || at == 0 ? at : Array.IndexOf(parent.Stops, stops[at - 1]) + 1;
                if (drops || (next < stops.Length - 1 && !taken[parent.Stops[next]]))
                    chosen = Cheaper(chosen, atM, timeS, parent.Stops[next], Route.DurationS(parent.TimesS, next));
            }

            var target = random.Below(count);
            while (double.IsInfinity(chosen.Cost))
            {
                if (!taken[target])
                    chosen = Cheaper(chosen, atM, timeS, target, Route.DurationS(mother.TimesS, at));
                target = (target + 1) % count;
            }

            timeS += chosen.DurationS;
            stops[at] = chosen.Stop;
            timesS[at] = timeS;
            atM = chosen.PlaceM;
            if (chosen.Stop != Route.Drop)
                taken[chosen.Stop] = true;
        }

        var squeeze = Math.Min(1, problem.HorizonS / timeS);
        return (stops, Array.ConvertAll(timesS, time => time * squeeze));
    }

    /// <summary>The cheaper of the leg chosen so far and one from the same place and time to another stop.</summary>
    private NextLeg Cheaper(NextLeg chosen, Vec3 fromM, double fromS, int stop, double durationS)
    {
        var placeM = Route.PlaceOf(problem, stop, fromS + durationS);
        var cost = Route.LegCost(problem, fromM.DistanceTo(placeM), Math.Max(durationS, Tiny));
        return cost < chosen.Cost ? new NextLeg(stop, durationS, placeM, cost) : chosen;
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
            var stepS = shareS / FirstStepParts;
            var heading = 0;
            timeS += shareS;
            for (var step = 0; stops[at] != Route.Drop && step < MostDescentSteps && timeS > earliestS && timeS < latestS; step++)
            {
                var (placeM, velocity) = problem.Targets[stops[at]].Orbit.StateAt(timeS);
                var gradient = (placeM - atM).Unit.Dot(velocity);
                if (!(Math.Abs(gradient) > settings.MinGradientMPerS))
                    break;

                // Going uphill now, it has stepped past the least distance.
                if (heading == Math.Sign(gradient))
                    stepS /= 2;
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
            cost += Route.LegCost(problem, atM.DistanceTo(placeM), Math.Max(Tiny, Route.DurationS(timesS, at)));
            atM = placeM;
        }

        return new Route(stops, timesS, cost);
    }

    private readonly record struct NextLeg(int Stop, double DurationS, Vec3 PlaceM, double Cost);
}
