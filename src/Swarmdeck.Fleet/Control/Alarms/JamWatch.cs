using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>
/// Calls a person when robots get no nearer to their errands, whether they stand or shuttle. To get nearer is to set a record, for the
/// steps to the place or for the steps of the plan until it is there. A robot that backs off as planned therefore gets on, and one whose
/// plan keeps being undone does not.
/// </summary>
internal sealed class JamWatch(FleetState fleet) : IPhase
{
    /// <summary>With the period, this stays within two minutes.</summary>
    private const double PatienceS = 100;

    private const double PeriodS = 2;

    /// <summary>A very slow robot is given the time of this many steps, if that is longer.</summary>
    private const int PatienceSteps = 4;

    // A halt, a change to the roadmap or more urgent work may rightly put an arrival back by more than some steps. So many times over,
    // that is no excuse any more.
    private const int SetbackSteps = 10;
    private const int MostSetbacks = 3;

    private const int MostNamed = 6;

    private readonly Dictionary<FleetRobot, Records> records = [];
    private HashSet<FleetRobot> reported = [];
    private double lookedS = double.NegativeInfinity;

    public void Run()
    {
        if (fleet.NowS - lookedS < PeriodS)
            return;
        lookedS = fleet.NowS;

        foreach (var removed in records.Keys.Where(robot => fleet.Find(robot.Id) != robot).ToList())
            records.Remove(removed);
        var presentStep = fleet.PresentStep();
        foreach (var robot in fleet.Robots)
            Judge(robot, presentStep);
        Report(fleet.Robots.FindAll(robot => robot.IsJammed));
    }

    private void Judge(FleetRobot robot, int presentStep)
    {
        // A robot that is only being found again keeps its records, so that one which is halted over and over is noticed.
        if (robot is { Located: false, HaltedFor: null, IsOffMap: false })
            return;
        if (robot is not { Mobile: true, Errand: { Yields: false } errand } || robot.IsAt(errand.Node))
        {
            records.Remove(robot);
            robot.IsJammed = false;
            return;
        }

        if (!records.TryGetValue(robot, out var own) || own.Node != errand.Node)
            records[robot] = own = new Records(errand.Node) { SetS = fleet.NowS };
        if (SetsRecord(robot, own, presentStep))
        {
            own.SetS = fleet.NowS;
            robot.GotOnS = fleet.NowS;
            robot.IsJammed = false;
        }
        else if (IsExcused(robot))
        {
            own.SetS = fleet.NowS;
        }

        var stepM = robot.Held is [var from, var to, ..] ? fleet.NetworkOf(robot).CostM(from, to) : 0;
        var patienceS = Math.Max(PatienceS, PatienceSteps * Math.Max(stepM, fleet.Map.SeparationM) * robot.SecondsPerM);
        robot.IsJammed |= fleet.NowS - own.SetS > patienceS;
    }

    private bool SetsRecord(FleetRobot robot, Records own, int presentStep)
    {
        var steps = fleet.NetworkOf(robot).Graph.StepsTo(own.Node)[robot.Held[0]];
        var plannedSteps = robot.Target == own.Node ? robot.ArrivalStep - presentStep : null;
        var isNearer = steps < own.FewestSteps;
        var isSooner = plannedSteps < own.FewestPlannedSteps;
        own.FewestSteps = Math.Min(steps, own.FewestSteps);

        var isSetBack = plannedSteps > own.FewestPlannedSteps + SetbackSteps && own.Setbacks < MostSetbacks;
        if (isSetBack)
            own.Setbacks++;
        if (isNearer || isSooner || isSetBack || own.FewestPlannedSteps is null || robot.Target != own.Node)
            own.FewestPlannedSteps = plannedSteps;
        return isNearer || isSooner;
    }

    /// <summary>
    /// It queues for a place that another robot has, which is judged itself. Or it waits, perhaps behind others, for a load to be handled
    /// or for something that has an alarm of its own, such as an operator, a door or a lift.
    /// </summary>
    private bool IsExcused(FleetRobot robot) =>
        fleet.IsQueueing(robot)
        || fleet.WaitsFor(robot).Prepend(robot).Any(waiter =>
            waiter is { Mobile: true, IsAtItsStop: true, Held.Count: 1 } || (waiter.WaitingFor is { } cause && fleet.Find(cause) is null));

    private void Report(List<FleetRobot> jammed)
    {
        if (jammed.Count == 0)
        {
            // After a restart the count begins again, so a jam from before stays for as long as a robot has yet to get on.
            var mayStillBeJammed = fleet.RunningForS <= 2 * PatienceS && records.Values.Any(own => fleet.NowS - own.SetS > 2 * PeriodS);
            if (fleet.HasSettled && !mayStillBeJammed)
                fleet.Conditions.Gone(AlarmCodes.TrafficJam);
        }
        else if (reported.Count == 0)
        {
            fleet.Conditions.Present(AlarmFor(jammed));
        }
        else if (!reported.IsSupersetOf(jammed))
        {
            fleet.Conditions.Restate(AlarmFor(jammed));
        }
        reported = jammed.Count == 0 ? [] : [.. reported, .. jammed];
    }

    private Alarm AlarmFor(List<FleetRobot> jammed)
    {
        var named = jammed.Take(MostNamed).Select(
            robot => $"{robot.Id} at {PlaceOf(robot.Held[0])}, bound for {PlaceOf(robot.Errand!.Node)}");
        var more = jammed.Count > MostNamed ? $"; and {jammed.Count - MostNamed} more" : "";
        var inTheWay = jammed.SelectMany(RobotsOnWayOf).Except(jammed).Take(MostNamed).Select(robot => robot.Id).ToList();
        var others = inTheWay.Count > 0 ? $" In the way: {string.Join(", ", inTheWay)}." : "";
        return new Alarm(
            Severity.Warning,
            AlarmCodes.TrafficJam,
            $"No progress for {PatienceS:0} s: {string.Join("; ", named)}{more}.{others}",
            "Look there for a failed robot, a closed lane or an obstacle, or for more robots than can get past each other.");
    }

    private string PlaceOf(int node) => fleet.Setup.NameAt(fleet.Map.Points[node]) ?? fleet.Levels.Describe(fleet.Map.Points[node]);

    /// <summary>Those that stand on its shortest way.</summary>
    private IEnumerable<FleetRobot> RobotsOnWayOf(FleetRobot robot)
    {
        var graph = fleet.NetworkOf(robot).Graph;
        var steps = graph.StepsTo(robot.Errand!.Node);
        var way = new HashSet<int>();
        for (var node = robot.Node; steps[node] is > 0 and < TrafficGraph.Unreachable; way.UnionWith(graph.Near[node]))
            node = graph.Next[node].MinBy(next => steps[next]);
        return fleet.Robots.Where(other => other.Footprint.Any(way.Contains));
    }

    /// <summary>A robot's best so far, on its way to one node.</summary>
    private sealed record Records(int Node)
    {
        public int FewestSteps { get; set; } = TrafficGraph.Unreachable;

        public int? FewestPlannedSteps { get; set; }

        public double SetS { get; set; }

        public int Setbacks { get; set; }
    }
}
