using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Planning;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>The order in which passages get an operator, made again whenever duty or routes change or a robot is late.</summary>
internal sealed class WatchPlan(FleetState fleet)
{
    /// <summary>Being this far behind counts as late, and only a change of duty replans more often.</summary>
    private const double SlackS = 3;

    /// <summary>Annealing costs the cube of the passages, so more than this many get the planner's first schedule.</summary>
    private const int MostAnnealed = 12;

    private Dictionary<FleetRobot, RobotPlan> plans = [];
    private PlannerJob<Dictionary<FleetRobot, RobotPlan>>? job;
    private HashSet<string> plannedOperators = [];

    public double? MadeS { get; private set; }

    public string? MadeFor { get; private set; }

    /// <summary>When one of a robot's passages should begin; null if the plan knows nothing of its present route.</summary>
    public double? StartS(ZoneRoute route, int passage)
    {
        var plan = plans.GetValueOrDefault(route.Robot);
        var isOfThisRoute = plan is not null && plan.Target == route.Robot.Target && plan.StartsS.Length == route.Passages;
        return isOfThisRoute ? plan!.StartsS[passage] : null;
    }

    public void Review(List<ZoneRoute> routes, List<string> available)
    {
        var needy = routes.FindAll(route => route.Passages > 0);
        if (job is null && needy.Count > 0 && available.Count > 0 && ReasonToPlan(needy, available) is { } reason)
        {
            MadeS = fleet.NowS;
            MadeFor = reason;
            plannedOperators = [.. available];
            job = Start(needy, available.Count);
        }
        if (job is not { IsDone: true } finished)
            return;

        job = null;
        if (finished.TakeAnswer() is { } answer)
        {
            plans = answer;
            fleet.Room.Log.WatchesPlanned(answer.Count, finished.TookMs, MadeFor);
        }
    }

    private static FixedRoute LegsOf(ZoneRoute route) =>
        new([.. route.Stretches.Select(stretch => new Leg(stretch.DurationS, Supervised: stretch.Zone is not null))]);

    private static RobotPlan PlanOf(int target, IReadOnlyList<Leg> legs, double[] legStartsS, double nowS)
    {
        var passageStartsS = legStartsS.Where((_, leg) => legs[leg].Supervised).Select(startS => nowS + startS);
        return new RobotPlan(target, [.. passageStartsS], FinishS: nowS + legStartsS[^1] + legs[^1].DurationS);
    }

    private string? ReasonToPlan(List<ZoneRoute> needy, List<string> available)
    {
        if (!plannedOperators.SetEquals(available))
            return "the operators changed";
        if (fleet.NowS < MadeS + SlackS)
            return null;
        if (needy.Find(route => StartS(route, passage: 0) is null) is { } rerouted)
            return $"{rerouted.Robot.Id} has a new route";
        if (needy.Find(IsLate) is { } late)
            return $"{late.Robot.Id} is late";
        return null;
    }

    private bool IsLate(ZoneRoute route) =>
        fleet.NowS + route.Stretches.Sum(stretch => stretch.DurationS) > plans[route.Robot].FinishS + SlackS;

    private PlannerJob<Dictionary<FleetRobot, RobotPlan>> Start(List<ZoneRoute> needy, int operators)
    {
        var nowS = fleet.NowS;
        var overheadS = fleet.Setup.Supervision.HandoverS + fleet.Setup.Supervision.MarginS;
        var targets = needy.ConvertAll(route => (route.Robot, route.Robot.Target));
        var routes = needy.ConvertAll(LegsOf);
        TimeSpan? limit = needy.Sum(route => route.Passages) > MostAnnealed ? TimeSpan.Zero : null;
        return fleet.Planners.Start("watches", Solve, fleet.Ending);

        Dictionary<FleetRobot, RobotPlan> Solve(CancellationToken cancellation)
        {
            var budget = new PlanningBudget(TimeLimit: limit, Cancellation: cancellation);
            var schedule = new SupervisionPlanner().Schedule(routes, operators, overheadS, budget)!;
            var solved = new Dictionary<FleetRobot, RobotPlan>();
            foreach (var (index, (robot, target)) in targets.Index())
                solved[robot] = PlanOf(target, routes[index].Legs, schedule.StartsS[index], nowS);
            return solved;
        }
    }

    /// <param name="Target">Where the robot was going when this was planned.</param>
    /// <param name="StartsS">Of each passage, on the site's clock.</param>
    private sealed record RobotPlan(int Target, double[] StartsS, double FinishS);
}
