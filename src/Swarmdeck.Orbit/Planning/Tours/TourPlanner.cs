using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// Plans a tour by a named method. Where the horizon and the speed limit do not allow every target, it leaves out the furthest.
/// </summary>
internal static class TourPlanner
{
    /// <summary>The default is last.</summary>
    public static IReadOnlyList<string> Methods { get; } = [OrbitMethods.Genetic, OrbitMethods.Best];

    public static Tour Plan(TourProblem problem, string? method, PlanningBudget budget)
    {
        var name = Spelling.Pick("method", method ?? OrbitMethods.Best, Methods, known => known);
        var allowance = new Allowance(budget);
        var costs = new List<double>();
        var timing = new PickupTiming(problem);
        var route = problem.Targets.Count == 0 ? timing.Fit(Route.WithDrops(problem, [])) : Search(problem, name, allowance, costs);

        // A search treats the limits as costs. Exact times may keep them where its own do not; failing that, targets must go.
        if (!IsSound(problem, route))
            route = timing.Fit(route.Stops);
        while (!IsSound(problem, route))
            route = timing.Fit(WithoutFurthest(problem, route));
        return TourOf(problem, route) with { Method = name, CostByGeneration = costs.ConvertAll(cost => Math.Round(cost, 3)) };
    }

    private static Route Search(TourProblem problem, string method, Allowance allowance, List<double> costs)
    {
        if (method == OrbitMethods.Genetic)
            return GeneticSearch.PlanTrips(problem, allowance, costs);
        return problem.ByDistance ? new ClosedTourSearch(problem, allowance).Run(costs) : new TripSearch(problem, allowance).Run(costs);
    }

    private static bool IsSound(TourProblem problem, Route route) => TourVerifier.Verify(problem, TourOf(problem, route)).Safe;

    private static Tour TourOf(TourProblem problem, Route route)
    {
        var stops = route.Stops.Zip(route.TimesS, (stop, timeS) => new Stop(timeS, stop == Route.Drop ? null : problem.Targets[stop].Id));
        var left = Enumerable.Range(0, problem.Targets.Count).Except(route.Stops);
        return new Tour([.. stops]) { Cost = route.Cost, Left = [.. left.Select(target => problem.Targets[target].Id)] };
    }

    /// <summary>The stops without the target that makes the longest detour; none if only a drop was left.</summary>
    private static int[] WithoutFurthest(TourProblem problem, Route route)
    {
        var places = route.Stops.Select((stop, at) => Route.PlaceOf(problem, stop, route.TimesS[at])).Prepend(problem.StartM).ToArray();
        var pickups = Enumerable.Range(0, route.Stops.Length).Where(at => route.Stops[at] != Route.Drop).ToList();
        if (pickups.Count == 0)
            return [];

        var furthest = pickups.MaxBy(DetourM);
        return Route.WithDrops(problem, pickups.Where(at => at != furthest).Select(at => route.Stops[at]));

        // The places begin with the start, so a stop's own is one further on.
        double DetourM(int at) =>
            places[at].DistanceTo(places[at + 1]) + places[at + 1].DistanceTo(places[at + 2]) - places[at].DistanceTo(places[at + 2]);
    }
}
