using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Gives each wanted place to one robot, or to a few in turn, and the others that want it somewhere to wait.</summary>
internal sealed class TargetChoice
{
    /// <summary>Robots queue at least this many steps from a place that is taken, which leaves its robot room to get out.</summary>
    private const int QueueSteps = 6;

    /// <summary>Having a place already counts as this many steps nearer, so that it does not keep changing hands.</summary>
    private const double HeadStartSteps = 4;

    /// <summary>Waiting counts as one step nearer in so many seconds, so that a robot far off is not passed over for ever.</summary>
    private const double SecondsPerStepOfSeniority = 10;

    /// <summary>
    /// So many robots are routed to one station at once, and the rest are held back. With one, the station stands idle while that robot
    /// comes; with eight, they can fill a single lane and deliver far less.
    /// </summary>
    private const int MostBriefStays = 3;

    private readonly FleetState fleet;
    private readonly TrafficGraph graph;
    private readonly double nowS;
    private readonly HashSet<int> taken;
    private readonly Dictionary<FleetRobot, int> targets = [];

    /// <summary>By place: how many robots are being routed there for a brief stay.</summary>
    private readonly Dictionary<int, int> briefStays = [];

    private TargetChoice(FleetState fleet)
    {
        this.fleet = fleet;
        graph = fleet.Map.Graph;
        nowS = fleet.NowS;
        taken = [.. fleet.ShutNodes];
    }

    /// <summary>Sets each robot's <see cref="FleetRobot.Target"/>, and says whether one changed.</summary>
    public static bool Update(FleetState fleet, List<FleetRobot> robots)
    {
        var choice = new TargetChoice(fleet);
        choice.Share(robots);

        var changed = false;
        foreach (var robot in robots)
        {
            var target = choice.targets.GetValueOrDefault(robot, Traveller.Anywhere);
            var stay = target == robot.Errand?.Node ? robot.Errand.Stay : Stay.Yielding;
            if (target == robot.Target && stay == robot.TargetStay)
                continue;
            if (target != robot.Target)
                robot.ArrivalStep = null;
            robot.Target = target;
            robot.TargetStay = stay;
            changed = true;
        }
        return changed;
    }

    private void Share(List<FleetRobot> robots)
    {
        var byRight = robots
            .Where(robot => robot.Errand is not null && StepsLeft(robot) < TrafficGraph.Unreachable)
            .OrderBy(RankOf)
            .ToList();
        foreach (var robot in byRight)
            GivePlace(robot, robot.Errand!);

        // Places in a queue are given afresh, so that it moves up. Robots that kept theirs would stand in the way of those behind.
        foreach (var robot in byRight.FindAll(robot => !targets.ContainsKey(robot)))
            Enqueue(robot);
    }

    /// <summary>
    /// Lower goes first. Among overdue robots only the age of the errand counts, which no shunting changes, so the oldest keeps its place
    /// until it has been there. One that is jammed lets the others try.
    /// </summary>
    private (bool, Stay, bool, bool, double) RankOf(FleetRobot robot)
    {
        var isOverdue = nowS > robot.ErrandDueS && robot.Errand!.Stay == Stay.Brief;
        var turn = isOverdue ? robot.ErrandSinceS : WeightedStepsLeft(robot);
        return (!robot.IsAtItsStop, robot.Errand!.Stay, robot.IsJammed, !isOverdue, turn);
    }

    /// <summary>Brief stays can follow each other, so their robots are all routed there, and the planner puts them in order.</summary>
    private void GivePlace(FleetRobot robot, Errand errand)
    {
        var isBrief = errand.Stay == Stay.Brief;
        var callers = briefStays.GetValueOrDefault(errand.Node);
        if (isBrief && callers > 0 && callers < MostBriefStays)
            targets[robot] = errand.Node;
        else
            GiveIfFree(robot, errand.Node);

        if (isBrief && targets.ContainsKey(robot))
            briefStays[errand.Node] = callers + 1;
    }

    private void GiveIfFree(FleetRobot robot, int node)
    {
        if (taken.Contains(node))
            return;
        targets[robot] = node;
        taken.UnionWith(graph.Near[node]);
    }

    /// <summary>The free node on its way that is nearest the place. A robot that is near already waits wherever traffic puts it.</summary>
    /// <remarks>Nobody queues where others cannot pass, so an aisle holds only the robots that have work in it.</remarks>
    private void Enqueue(FleetRobot robot)
    {
        var steps = GraphOf(robot).StepsTo(robot.Errand!.Node);
        if (steps[robot.Node] <= 2 * QueueSteps)
            return;

        int? nearest = null;
        for (var node = robot.Node; steps[node] >= QueueSteps;)
        {
            if (!taken.Contains(node) && !GraphOf(robot).Shape.IsBottleneck(node))
                nearest = node;
            node = GraphOf(robot).Next[node].MinBy(next => (steps[next], !graph.PreferredSteps.Contains((node, next))));
        }
        if (nearest is { } place)
            GiveIfFree(robot, place);
    }

    private TrafficGraph GraphOf(FleetRobot robot) => fleet.NetworkOf(robot).Graph;

    private int StepsLeft(FleetRobot robot) => GraphOf(robot).StepsTo(robot.Errand!.Node)[robot.Node];

    private double WeightedStepsLeft(FleetRobot robot)
    {
        var headStart = robot.Target == robot.Errand!.Node ? HeadStartSteps : 0;
        var seniority = (nowS - robot.ErrandSinceS) / SecondsPerStepOfSeniority;
        return StepsLeft(robot) - headStart - seniority;
    }
}
