using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>
/// Reads the routes in force for their passages through zones. Traffic fixes the order of robots at shared places, so an operator
/// given to the wrong robot would wait for ever on one that has none. Replaying that order shows who waits on whom.
/// </summary>
internal sealed class Lookout(FleetState fleet)
{
    // A move waits for the passage of one robot, by its index, or for one of these.
    private const int Nobody = -1, Several = -2;

    private readonly (string Id, Obstacle Area)[] zones =
        [.. fleet.Setup.Supervision.Zones.Select(zone => (zone.Id, new Obstacle(zone.PolygonM)))];

    // A node keeps its number and its place whatever happens to the roadmap.
    private readonly Dictionary<(int From, int To), string?> known = [];

    /// <summary>The zone that a robot's body could touch on a step, with its share of the margin to spare.</summary>
    public string? ZoneOf(int from, int to)
    {
        if (known.TryGetValue((from, to), out var zone))
            return zone;
        var way = fleet.Map.Between(from, to);
        var reachM = fleet.Map.SeparationM / 2;
        return known[(from, to)] = Array.Find(zones, one => one.Area.IsWithin(reachM, way)).Id;
    }

    public bool IsInside(FleetRobot robot) => robot.Held.Count > 0 && ZoneOf(robot.Held[0], robot.Held[0]) is not null;

    /// <summary>Whether it has been told to drive or to handle a load in a zone, and will unless it is halted.</summary>
    public bool IsCommitted(FleetRobot robot) => (robot.Errand?.Urgency == Urgency.Handling && IsInside(robot))
        || (robot is { Located: true, BetweenNodes: false }
            && robot.Held.Zip(robot.Held.Skip(1)).Any(step => ZoneOf(step.First, step.Second) is not null));

    /// <summary>How long it needs for the way that it holds.</summary>
    public double HeldS(FleetRobot robot) =>
        Enumerable.Range(1, Math.Max(0, robot.Held.Count - 1)).Sum(index => HeldStepS(robot, index));

    public double StepS(FleetRobot robot, int from, int to) => fleet.Map.Points[from].DistanceTo(fleet.Map.Points[to]) * robot.SecondsPerM;

    /// <summary>One outlook for each robot that can move.</summary>
    public List<Outlook> Look(Func<FleetRobot, bool> hasOperator)
    {
        List<Outlook> outlooks = [.. fleet.Robots.Where(robot => robot.Mobile).Select(robot => new Outlook(robot))];
        var at = outlooks.ConvertAll(outlook => outlook.Robot.Held[0]);
        var waits = outlooks.ConvertAll(_ => Nobody);
        var leftAfter = new Dictionary<int, int>();
        foreach (var (index, outlook) in outlooks.Index())
        {
            for (var held = 1; held < outlook.Robot.Held.Count; held++)
                Move(index, outlook.Robot.Held[held], HeldStepS(outlook.Robot, held));
        }

        var moves = outlooks
            .SelectMany((outlook, index) => outlook.Robot.Ahead.Select((move, place) => (move.Step, index, move.Node, place)));
        foreach (var (_, index, node, place) in moves.OrderBy(move => move.Step))
        {
            var robot = outlooks[index].Robot;
            foreach (var near in fleet.Map.Graph.Near[node])
                waits[index] = Both(waits[index], leftAfter.GetValueOrDefault(near, Nobody));
            outlooks[index].Stuck |= place == 0 && robot.Held.Count == 1 && waits[index] != Nobody;
            Move(index, node, StepS(robot, at[index], node));
        }

        foreach (var (outlook, end) in outlooks.Zip(at))
        {
            if (outlook.Robot.Errand is { Urgency: Urgency.Work or Urgency.Handling, Yields: false } errand && errand.Node == end)
                outlook.Add(outlook.Robot.Spec.HandlingS, ZoneOf(end, end));
        }

        return outlooks;

        void Move(int index, int to, double durationS)
        {
            var outlook = outlooks[index];
            var zone = ZoneOf(at[index], to);
            var begins = outlook.Zone is null;
            var free = waits[index] == Nobody || waits[index] == index;
            outlook.Add(durationS, zone);
            if (zone is not null && outlook.Passages == 1)
            {
                outlook.CanBegin = begins ? free : outlook.CanBegin;
                outlook.CanFinish = free;
                waits[index] = Both(waits[index], hasOperator(outlook.Robot) ? Nobody : index);
            }
            else if (zone is not null)
            {
                waits[index] = Several;
            }

            leftAfter[at[index]] = waits[index];
            at[index] = to;
        }
    }

    private static int Both(int one, int other) => one == Nobody ? other : other == Nobody || other == one ? one : Several;

    private double HeldStepS(FleetRobot robot, int index) => index == 1 && robot.Report is { } report
        ? report.PositionM.DistanceTo(fleet.Map.Points[robot.Held[1]]) * robot.SecondsPerM
        : StepS(robot, robot.Held[index - 1], robot.Held[index]);
}
