using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Planning.Rrt;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Supervision.Planning;

/// <summary>Schedules operators' attention, by a method chosen by name.</summary>
public sealed class SupervisionPlanner
{
    private const string NoPath = "No path through the coordination space was found.";

    private static readonly IScheduler[] Schedulers = [new RrtScheduler(), new AnnealingScheduler()];

    private readonly IScheduler scheduler;

    /// <param name="method">Null means <c>best</c>.</param>
    public SupervisionPlanner(string? method = null) =>
        scheduler = Spelling.Pick("method", method ?? "best", Schedulers, known => known.Name);

    public static IReadOnlyList<string> Methods { get; } = [.. Schedulers.Select(known => known.Name)];

    /// <summary>No plan that keeps the robots' routes ends sooner.</summary>
    public static double LowerBoundS(SupervisionProblem problem)
    {
        var shop = new JobShop([.. problem.Robots.Select(problem.LegsOf)], problem.Operators, problem.HandoverS + problem.MarginS);
        return shop.LowerBoundS() - shop.OverheadS;
    }

    /// <summary>A safe plan, with free waypoints moved where that beats waiting. <c>best</c> always brings every robot in.</summary>
    public SupervisionPlan Plan(SupervisionProblem problem, PlanningBudget budget)
    {
        var routes = problem.Robots.Select(robot => RouteOf(robot, problem)).ToList();
        if (Schedule(routes, problem.Operators, problem.HandoverS + problem.MarginS, budget) is not { } schedule)
            return WithoutConflicts(problem, routes);

        var tracks = problem.Robots.Select((robot, index) => new SupervisionTrack(robot.Id, schedule.StartsS[index])
        {
            Waypoints = schedule.Routes[index] is WaypointRoute moved && moved != routes[index] ? moved.Waypoints : null,
        });
        return new SupervisionPlan([.. tracks]) { Method = scheduler.Name };
    }

    /// <summary>For callers with routes of their own. Null if the method finds no schedule, which <c>best</c> always does.</summary>
    /// <param name="overheadS">The hand-over before each supervised leg plus the margin after it.</param>
    public Schedule? Schedule(IReadOnlyList<IRoute> routes, int operators, double overheadS, PlanningBudget budget)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(operators, 1);
        return new Replanner(scheduler, operators, overheadS, new Allowance(budget)).Run(routes);
    }

    private static IRoute RouteOf(SupervisedRobot robot, SupervisionProblem problem) =>
        robot.Waypoints is { } waypoints ? new WaypointRoute(waypoints, problem.Zones) : new FixedRoute(problem.LegsOf(robot));

    /// <summary>The partial plan: one robot for each operator, and those that need none.</summary>
    private SupervisionPlan WithoutConflicts(SupervisionProblem problem, List<IRoute> routes)
    {
        var needy = Enumerable.Range(0, routes.Count).Where(robot => routes[robot].Legs.Any(leg => leg.Supervised));
        var left = needy.Skip(problem.Operators).ToList();
        var going = Enumerable.Range(0, routes.Count).Except(left).ToList();
        var shop = new JobShop([.. going.Select(robot => routes[robot].Legs)], problem.Operators, problem.HandoverS + problem.MarginS);
        var startsS = shop.LegStartsS(Dispatcher.After(shop, shop.Owners()).StartsS);
        var tracks = going.Zip(startsS, (robot, starts) => new SupervisionTrack(problem.Robots[robot].Id, starts));
        var unrouted = left.Select(robot => new UnroutedRobot(problem.Robots[robot].Id, NoPath));
        return new SupervisionPlan([.. tracks]) { Method = scheduler.Name, Unrouted = [.. unrouted] };
    }
}
