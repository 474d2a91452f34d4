using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// Keeps a proven route ahead of every robot. Plans begin where the released ways end, which robots reach whatever the others do,
/// and begin from the routes in force, so only what has changed is searched for.
/// </summary>
internal sealed class Routing(FleetState fleet) : IPhase
{
    /// <summary>A plan that leaves a robot short of its target is made again this often, with another seed.</summary>
    private const double RetryS = 5;

    /// <summary>Rounds of improvement. They are few, because no step is released until the plan is there.</summary>
    private const int Rounds = 20;

    /// <summary>However long handling takes, others are planned to wait no more steps than this for it.</summary>
    private const int MostHandlingSteps = 60;

    private Attempt? attempt;
    private int plannedRevision = -1;
    private double retryAtS;
    private int seed;

    public void Run()
    {
        if (attempt is null && !fleet.Room.Interlock.Locked)
            attempt = StartIfNeeded();

        if (attempt is { Job.IsDone: true } finished)
        {
            attempt = null;
            Finish(finished);
        }

        // No step is released meanwhile, or the plan would begin where robots no longer end.
        fleet.IsPlanningRoutes = attempt is not null;
    }

    private static Routes PlanAndVerify(Roadmap map, TrafficProblem problem, List<Move> movesInForce, PlanningBudget budget)
    {
        var paths = TrafficPlanner.Plan(problem with { Paths = Replay.Tighten(problem, movesInForce) }, budget, Rounds);
        return new Routes(paths, TrafficVerifier.FaultIn(map, problem, paths));
    }

    private Attempt? StartIfNeeded()
    {
        // Only a plan that passes ends this cause otherwise, and an empty fleet gets none.
        if (fleet.Robots.Count == 0)
            fleet.Conditions.Gone(AlarmCodes.UnsafeRoutes);

        var robots = fleet.Robots.FindAll(robot => robot.Mobile);
        if (robots.Count == 0)
            return null;

        var blocked = fleet.BlockedNodes();
        var targetsChanged = TargetChoice.Update(fleet, robots, blocked);
        var needed = targetsChanged || plannedRevision != fleet.Revision || fleet.NowS >= retryAtS;
        return needed ? Start(robots, blocked) : null;
    }

    private Attempt Start(List<FleetRobot> robots, List<int> blocked)
    {
        var map = fleet.Map;
        var travellers = robots.ConvertAll(robot => new Traveller(robot.Node, robot.Target, ReadyStep(robot)));
        var problem = new TrafficProblem(map.Graph, travellers) { Blocked = blocked };
        var moves = robots.SelectMany((robot, index) => robot.Ahead.Select(move => new Move(move.Step, index, move.Node))).ToList();

        seed++;
        var budget = new PlanningBudget(seed);
        var job = fleet.Planners.Start(
            "routes", cancellation => PlanAndVerify(map, problem, moves, budget with { Cancellation = cancellation }), fleet.Ending);
        return new Attempt(job, robots, fleet.Revision);
    }

    /// <summary>The step at which a robot will have driven what it holds, and finished with a load that it is handling.</summary>
    private int ReadyStep(FleetRobot robot)
    {
        var drivingSteps = robot.Held.Count - 1;
        if (robot.Errand?.Urgency != Urgency.Handling)
            return drivingSteps;

        var handlingSteps = robot.Spec.HandlingS * robot.Spec.SpeedMPerS / fleet.Map.SeparationM;
        return drivingSteps + (int)Math.Min(MostHandlingSteps, handlingSteps);
    }

    private void Finish(Attempt finished)
    {
        var routes = finished.Job.TakeAnswer();
        if (finished.Revision != fleet.Revision)
        {
            fleet.Room.Log.PlanDropped("routes", "a robot was halted or found, or the roadmap changed");
            return;
        }

        plannedRevision = fleet.Revision;
        retryAtS = fleet.NowS + RetryS;
        if (routes is null)
            return;

        finished.Robots.ForEach(robot => robot.Ahead.Clear());
        if (routes.Fault is null)
            Adopt(finished, routes.Paths);
        else
            Refuse(routes.Fault);
    }

    private void Adopt(Attempt finished, int[][] paths)
    {
        var robots = finished.Robots;
        foreach (var (step, robot, node) in Replay.MovesOf(paths))
            robots[robot].Ahead.Enqueue((step, node));

        var allArrive = robots.Index().All(one => one.Item.Target == Traveller.Anywhere || one.Item.Target == paths[one.Index][^1]);
        if (allArrive)
            retryAtS = double.PositiveInfinity;
        fleet.Conditions.Gone(AlarmCodes.UnsafeRoutes);
        fleet.Room.Log.RoutesPlanned(robots.Count, finished.Job.TookMs, allArrive);
    }

    private void Refuse(string fault) => fleet.Conditions.Present(new Alarm(
        Severity.Critical,
        AlarmCodes.UnsafeRoutes,
        $"The verifier refused the planned routes, so robots hold where they are. {fault}",
        "If two robots stand very close, move them apart."));

    /// <param name="Fault">What the verifier found; null if the paths are safe.</param>
    private sealed record Routes(int[][] Paths, string? Fault);

    /// <param name="Robots">In the order of the paths.</param>
    /// <param name="Revision">The fleet's, when planning began.</param>
    private sealed record Attempt(PlannerJob<Routes> Job, List<FleetRobot> Robots, int Revision);
}
