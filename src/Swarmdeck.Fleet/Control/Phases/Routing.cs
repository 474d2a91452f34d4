using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Control.Zones;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// Keeps a proven route ahead of every robot. Plans begin where the released ways end, which robots reach whatever the others do,
/// and begin from the routes in force, so only what has changed is searched for.
/// </summary>
internal sealed class Routing(FleetState fleet, Detours detours) : IPhase
{
    /// <summary>A plan that leaves a robot short of its target is made again this often, with another seed.</summary>
    private const double RetryS = 5;

    /// <summary>Rounds of improvement. They are few, because no step is released until the plan is there.</summary>
    public const int Rounds = 20;

    /// <summary>However long handling takes, or a door is late, others are planned to wait no more steps than this for it.</summary>
    private const int LongestWaitSteps = 60;

    /// <summary>A plan takes time in proportion to the fleet, so a large one gathers its changes for this long for each robot.</summary>
    private const double GatheringSPerRobot = 0.002;

    private readonly DeepShunting deepShunting = new(fleet);
    private Attempt? attempt;
    private double startedS = double.NegativeInfinity;
    private int plannedRevision = -1;
    private double retryAtS;
    private int seed;

    public void Run()
    {
        deepShunting.TakeAnswer();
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
        var kept = Replay.Tighten(problem, Replay.Needed(problem, movesInForce));
        var paths = TrafficPlanner.Plan(problem with { Paths = kept }, budget, Rounds, out var unshunted);
        return new Routes(paths, unshunted, TrafficVerifier.FaultIn(map, problem, paths));
    }

    private Attempt? StartIfNeeded()
    {
        // Only a plan that passes ends this cause otherwise, and an empty fleet gets none.
        if (fleet.Robots.Count == 0)
            fleet.Conditions.Gone(AlarmCodes.UnsafeRoutes);

        var robots = fleet.Robots.FindAll(robot => robot.Mobile);
        var gatheringS = GatheringSPerRobot * robots.Count;
        if (robots.Count == 0 || (gatheringS > Dispatch.PeriodS && fleet.NowS < startedS + gatheringS))
            return null;

        var targetsChanged = TargetChoice.Update(fleet, robots);
        var needed = targetsChanged || plannedRevision != fleet.Revision || deepShunting.HasFoundWay || fleet.NowS >= retryAtS;
        return needed ? Start(robots) : null;
    }

    private Attempt Start(List<FleetRobot> robots)
    {
        var map = fleet.Map;
        var problem = new TrafficProblem(map.Graph, robots.ConvertAll(TravellerOf))
        {
            Blocked = fleet.BlockedNodes(),
            OpensAt = fleet.LateSteps.ToDictionary(late => late.Key, late => StepsIn(late.Value, fleet.Setup.Settings.Robot)),
        };
        var moves = robots.SelectMany((robot, index) => robot.Ahead.Select(move => new Move(move.Step, index, move.Node))).ToList();

        deepShunting.Forget();
        seed++;
        startedS = fleet.NowS;
        var budget = new PlanningBudget(seed);
        var job = fleet.Planners.Start(
            "routes", cancellation => PlanAndVerify(map, problem, moves, budget with { Cancellation = cancellation }), fleet.Ending);
        return new Attempt(job, robots, problem, fleet.Revision);
    }

    /// <summary>It is ready once it has driven what it holds.</summary>
    private Traveller TravellerOf(FleetRobot robot)
    {
        // A robot that has no place to park in an evacuation must still not stay in a doorway or a lift.
        var graph = fleet.NetworkOf(robot).Graph;
        var mustMoveOn = fleet.IsEvacuated && robot.TargetStay == Stay.Yielding && graph.NoStanding.Contains(robot.Target);
        return new Traveller(robot.Node, mustMoveOn ? Traveller.Anywhere : robot.Target, ReadyStep: HeldSteps(robot, graph))
        {
            Graph = mustMoveOn ? graph : detours.GraphOf(robot),
            RadiusM = fleet.Map.Sizes.RadiusOf(robot.Spec),
            Effort = deepShunting.EffortFor(robot),
            Stay = robot.TargetStay,
            StaySteps = StepsIn(robot.Spec.HandlingS, robot.Spec),
            OverdueS = robot.TargetStay == Stay.Brief && fleet.NowS > robot.ErrandDueS ? fleet.NowS - robot.ErrandSinceS : 0,
        };
    }

    /// <summary>Of the link that it is on, half is taken to be left.</summary>
    private static int HeldSteps(FleetRobot robot, TrafficGraph graph)
    {
        var steps = 0;
        for (var index = 1; index < robot.Held.Count; index++)
        {
            var whole = graph.StepsOf(robot.Held[index - 1], robot.Held[index]);
            steps += index == 1 ? (whole + 1) / 2 : whole;
        }
        return steps;
    }

    private int StepsIn(double waitS, FleetRobotSpec robot) =>
        (int)Math.Min(LongestWaitSteps, waitS * robot.SpeedMPerS / fleet.Map.SeparationM);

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

        foreach (var robot in finished.Robots)
        {
            robot.Ahead.Clear();
            robot.ArrivalStep = null;
        }
        if (routes.Fault is null)
            Adopt(finished, routes);
        else
            Refuse(routes.Fault);
    }

    private void Adopt(Attempt finished, Routes routes)
    {
        var robots = finished.Robots;
        var paths = routes.Paths;
        foreach (var (step, robot, node) in Replay.MovesOf(paths))
            robots[robot].Ahead.Enqueue((step, node));

        fleet.Visits.Index(robots);
        foreach (var (index, traveller) in finished.Problem.Travellers.Index())
            robots[index].ArrivalStep = traveller.ArrivalOn(paths[index]);

        var allArrive = robots.TrueForAll(robot => robot.ArrivalStep is not null);
        deepShunting.Follow(finished.Problem, robots, paths, routes.Unshunted);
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
    private sealed record Routes(int[][] Paths, List<int> Unshunted, string? Fault);

    /// <param name="Robots">In the order of the paths.</param>
    /// <param name="Revision">The fleet's, when planning began.</param>
    private sealed record Attempt(PlannerJob<Routes> Job, List<FleetRobot> Robots, TrafficProblem Problem, int Revision);
}
