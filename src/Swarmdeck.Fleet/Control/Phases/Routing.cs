using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// Keeps a proven route ahead of every robot. Plans begin where the released ways end, which robots reach whatever the others do,
/// and begin from the routes in force, so only what has changed is searched for.
/// </summary>
internal sealed class Routing(FleetState fleet) : IPhase
{
    private const double RetryS = 5;
    private const int Rounds = 20;

    /// <summary>Robots queue this many steps from a place that is taken.</summary>
    private const int QueueSteps = 6;

    /// <summary>
    /// In the contest for a place, having it already counts as this many steps nearer, and waiting as one step in so many seconds.
    /// </summary>
    private const double HeadStartSteps = 4, SecondsPerStepOfSeniority = 10;

    private (Task<(int[][] Paths, string? Fault)> Outcome, List<FleetRobot> Robots, int Revision)? planning;
    private int plannedRevision = -1;
    private double retryAtS;
    private int seed;

    public void Run()
    {
        if (planning is null && !fleet.Room.Interlock.Locked)
        {
            var robots = fleet.Robots.FindAll(robot => robot.Mobile);
            List<int> blocked = [.. fleet.Robots.Where(robot => !robot.Mobile).SelectMany(robot => robot.Footprint).Distinct()];
            if (robots.Count > 0 && (Aim(robots, blocked) || plannedRevision != fleet.Revision || fleet.NowS >= retryAtS))
                Begin(robots, blocked);
        }

        // No step is released meanwhile, or the plan would begin where robots no longer end.
        fleet.RoutesInDoubt = planning is { Outcome.IsCompleted: false };
        if (planning is not var (outcome, planned, revision) || fleet.RoutesInDoubt)
            return;
        planning = null;
        if (revision == fleet.Revision)
            Adopt(planned, outcome.GetAwaiter().GetResult());
    }

    /// <summary>Gives each wanted place to one robot, and the others somewhere to wait. Says whether a target changed.</summary>
    private bool Aim(List<FleetRobot> robots, List<int> blocked)
    {
        var graph = fleet.Map.Graph;
        HashSet<int> taken = [.. blocked.SelectMany(node => graph.Near[node])];
        var targets = new Dictionary<FleetRobot, int>();
        var going = robots.Where(robot => robot.Errand is not null && StepsLeft(robot) < TrafficGraph.Unreachable)
            .OrderBy(robot => (robot.Errand!.Urgency != Urgency.Handling, robot.Errand.Yields, Claim(robot))).ToList();
        foreach (var robot in going.Where(robot => !taken.Contains(robot.Errand!.Node)))
            taken.UnionWith(graph.Near[targets[robot] = robot.Errand!.Node]);
        foreach (var robot in going.Where(robot => !targets.ContainsKey(robot) && StepsLeft(robot) > 2 * QueueSteps))
        {
            var steps = graph.StepsTo(robot.Errand!.Node);
            var node = robot.Target;
            if (node == Traveller.Anywhere || steps[node] != QueueSteps)
            {
                for (node = robot.Node; steps[node] > QueueSteps;)
                    node = graph.Next[node].MinBy(next => steps[next]);
            }

            if (!taken.Contains(node))
                taken.UnionWith(graph.Near[targets[robot] = node]);
        }

        var changed = false;
        foreach (var robot in robots)
        {
            var target = targets.GetValueOrDefault(robot, Traveller.Anywhere);
            if (target == Traveller.Anywhere && robot.Target != target)
                robot.Ahead.Clear();
            changed = changed || robot.Target != target;
            robot.Target = target;
        }

        return changed;

        int StepsLeft(FleetRobot robot) => graph.StepsTo(robot.Errand!.Node)[robot.Node];

        double Claim(FleetRobot robot) => StepsLeft(robot) - (robot.Target == robot.Errand!.Node ? HeadStartSteps : 0)
            - (fleet.NowS - robot.ErrandSinceS) / SecondsPerStepOfSeniority;
    }

    private void Begin(List<FleetRobot> robots, List<int> blocked)
    {
        var map = fleet.Map;
        var problem = new TrafficProblem(map.Graph,
            [.. robots.Select(robot => new Traveller(robot.Node, robot.Target, ReadyStep(robot)))])
        { Blocked = blocked };
        List<Move> moves = [.. robots.SelectMany((robot, index) => robot.Ahead.Select(move => new Move(move.Step, index, move.Node)))];
        var budget = new PlanningBudget(++seed, Cancellation: fleet.Shutdown);
        planning = (fleet.Think(() =>
        {
            var paths = TrafficPlanner.Plan(problem with { Paths = Replay.Tighten(problem, moves) }, budget, Rounds);
            return (paths, TrafficVerifier.FaultIn(map, problem, paths));
        }), robots, fleet.Revision);
    }

    private int ReadyStep(FleetRobot robot) => robot.Held.Count - 1
        + (robot.Errand?.Urgency == Urgency.Handling
            ? (int)Math.Min(60, robot.Spec.HandlingS * robot.Spec.SpeedMPerS / fleet.Map.SeparationM)
            : 0);

    private void Adopt(List<FleetRobot> robots, (int[][] Paths, string? Fault) outcome)
    {
        fleet.Watch(outcome.Fault is not null, "unsafeRoutes", null, code => new Alarm(Severity.Critical, code,
            $"The verifier refused the planned routes, so robots hold where they are. {outcome.Fault}",
                "If two robots stand very close, move them apart."));
        robots.ForEach(robot => robot.Ahead.Clear());
        foreach (var (step, robot, node) in outcome.Fault is null ? Replay.MovesOf(outcome.Paths) : [])
            robots[robot].Ahead.Enqueue((step, node));

        var settled = outcome.Fault is null
            && robots.Zip(outcome.Paths).All(one => one.First.Target is Traveller.Anywhere || one.First.Target == one.Second[^1]);
        plannedRevision = fleet.Revision;
        retryAtS = settled ? double.PositiveInfinity : fleet.NowS + RetryS;
    }
}
