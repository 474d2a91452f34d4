using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Gives each wanted place to one robot, and the others that want it somewhere to wait.</summary>
internal sealed class TargetChoice
{
    /// <summary>Robots queue this many steps from a place that is taken, which leaves its robot room to get out.</summary>
    private const int QueueSteps = 6;

    /// <summary>Having a place already counts as this many steps nearer, so that it does not keep changing hands.</summary>
    private const double HeadStartSteps = 4;

    /// <summary>Waiting counts as one step nearer in so many seconds, so that a robot far off is not passed over for ever.</summary>
    private const double SecondsPerStepOfSeniority = 10;

    private readonly TrafficGraph graph;
    private readonly double nowS;
    private readonly HashSet<int> taken;
    private readonly Dictionary<FleetRobot, int> targets = [];

    private TargetChoice(FleetState fleet, List<int> blocked)
    {
        graph = fleet.Map.Graph;
        nowS = fleet.NowS;
        taken = [.. blocked.SelectMany(node => graph.Near[node])];
    }

    /// <summary>Sets each robot's <see cref="FleetRobot.Target"/>, and says whether one changed.</summary>
    public static bool Update(FleetState fleet, List<FleetRobot> robots, List<int> blocked)
    {
        var choice = new TargetChoice(fleet, blocked);
        choice.Share(robots);

        var changed = false;
        foreach (var robot in robots)
        {
            var target = choice.targets.GetValueOrDefault(robot, Traveller.Anywhere);
            if (target == robot.Target)
                continue;
            if (target == Traveller.Anywhere)
                robot.Ahead.Clear();
            robot.Target = target;
            changed = true;
        }
        return changed;
    }

    private void Share(List<FleetRobot> robots)
    {
        var byRight = robots
            .Where(robot => robot.Errand is not null && StepsLeft(robot) < TrafficGraph.Unreachable)
            .OrderBy(robot => (robot.Errand!.Urgency != Urgency.Handling, robot.Errand.Yields, WeightedStepsLeft(robot)))
            .ToList();
        foreach (var robot in byRight)
            GiveIfFree(robot, robot.Errand!.Node);

        // A robot that is near its place already waits wherever traffic puts it.
        foreach (var robot in byRight.Where(robot => !targets.ContainsKey(robot) && StepsLeft(robot) > 2 * QueueSteps))
            GiveIfFree(robot, QueueNodeFor(robot));
    }

    private void GiveIfFree(FleetRobot robot, int node)
    {
        if (taken.Contains(node))
            return;
        targets[robot] = node;
        taken.UnionWith(graph.Near[node]);
    }

    /// <summary>The place in the queue that it has already, or else the one on its own way.</summary>
    private int QueueNodeFor(FleetRobot robot)
    {
        var steps = graph.StepsTo(robot.Errand!.Node);
        if (robot.Target != Traveller.Anywhere && steps[robot.Target] == QueueSteps)
            return robot.Target;

        var node = robot.Node;
        while (steps[node] > QueueSteps)
            node = graph.Next[node].MinBy(next => steps[next]);
        return node;
    }

    private int StepsLeft(FleetRobot robot) => graph.StepsTo(robot.Errand!.Node)[robot.Node];

    private double WeightedStepsLeft(FleetRobot robot)
    {
        var headStart = robot.Target == robot.Errand!.Node ? HeadStartSteps : 0;
        var seniority = (nowS - robot.ErrandSinceS) / SecondsPerStepOfSeniority;
        return StepsLeft(robot) - headStart - seniority;
    }
}
