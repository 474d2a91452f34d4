using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>
/// Sends a robot round a supervised zone when that is quicker than waiting for an operator. It only takes the zone's steps out of the
/// graph on which that robot is routed, so a detour is planned and proved like any other route.
/// </summary>
/// <remarks>
/// With nobody to ask, the wait has no end. Otherwise it is what the plan of watches says, and no less than the robot has stood at the
/// zone already. So one whose operator does not answer goes round once it has waited as long as the detour takes.
/// </remarks>
internal sealed class Detours(FleetState fleet, Supervising supervising) : IPhase
{
    /// <summary>A detour for which traffic finds no route in this time is given up. That is two of its tries.</summary>
    private const double PatienceS = 12;

    /// <summary>Each graph keeps its own tables of distances.</summary>
    private const int MostGraphs = 32;

    private readonly Dictionary<FleetRobot, Detour> detours = [];
    private readonly Dictionary<(TrafficGraph Own, string Zones), TrafficGraph> graphs = [];
    private Dictionary<FleetRobot, double> heldSinceS = [];
    private bool hadOperators;

    private ZoneMap Zones => supervising.Zones;

    /// <summary>The zones that a robot is going round.</summary>
    public IReadOnlyList<string> AvoidedBy(FleetRobot robot) =>
        detours.TryGetValue(robot, out var detour) && detour.ErrandNode == robot.Errand?.Node ? detour.Zones : [];

    /// <summary>The steps on which a robot is to be routed.</summary>
    public TrafficGraph GraphOf(FleetRobot robot)
    {
        var own = fleet.NetworkOf(robot).Graph;
        if (AvoidedBy(robot) is not [_, ..] avoided || robot.Target == Traveller.Anywhere)
            return own;

        var round = Without(own, avoided);
        return round.StepsTo(robot.Target)[robot.Node] < TrafficGraph.Unreachable ? round : own;
    }

    public void TakeNewSite()
    {
        detours.Clear();
        graphs.Clear();
    }

    public void Run()
    {
        if (fleet.IsPlanningRoutes || fleet.Setup.Supervision is { GoRound: false } or { Zones.Count: 0 })
            return;

        // Once there is somebody to ask, the ways through are worth another look.
        var hasOperators = supervising.Duty.Available().Count > 0;
        if (hasOperators && !hadOperators && detours.Count > 0)
        {
            detours.Clear();
            fleet.InvalidateRoutes();
        }
        hadOperators = hasOperators;

        ReviewDetours();
        var unwatched = supervising.Routes.FindAll(route => route.Passages > 0 && MayTurnAside(route.Robot));
        heldSinceS = unwatched.Where(route => route.LeadS == 0)
            .ToDictionary(route => route.Robot, route => heldSinceS.GetValueOrDefault(route.Robot, fleet.NowS));
        unwatched.ForEach(route => Consider(route, hasOperators ? ExpectedWaitS(route) : double.PositiveInfinity));
    }

    private void ReviewDetours()
    {
        foreach (var (robot, detour) in detours)
        {
            if (detour.ErrandNode != robot.Errand?.Node)
            {
                detours.Remove(robot);
            }
            else if (robot.ArrivalStep is not null || !robot.Mobile)
            {
                detour.RoutedS = fleet.NowS;
            }
            else if (detour.Zones.Count > 0 && fleet.NowS > detour.RoutedS + PatienceS)
            {
                detour.Zones.Clear();
                detour.IsGivenUp = true;
                fleet.InvalidateRoutes();
            }
        }
    }

    private bool MayTurnAside(FleetRobot robot) =>
        robot is { Mobile: true, Errand: not null }
        && !Zones.IsCommitted(robot)
        && supervising.Book.Of(robot.Id)?.AcknowledgedS is null
        && detours.GetValueOrDefault(robot)?.IsGivenUp != true;

    private double ExpectedWaitS(ZoneRoute route)
    {
        var askedS = supervising.Book.Of(route.Robot.Id)?.Stored.FromS ?? fleet.NowS;
        var entryS = Math.Max(supervising.Plan.StartS(route, passage: 0) ?? 0, askedS + fleet.Setup.Supervision.HandoverS);
        return Math.Max(entryS - fleet.NowS - route.LeadS, fleet.NowS - heldSinceS.GetValueOrDefault(route.Robot, fleet.NowS));
    }

    private void Consider(ZoneRoute route, double waitS)
    {
        var robot = route.Robot;
        var avoided = AvoidedBy(robot);
        if (waitS <= 0 || avoided.Contains(route.FirstZone))
            return;

        var goal = robot.Errand!.Node;
        var own = fleet.NetworkOf(robot).Graph;
        var roundSteps = Without(own, [.. avoided, route.FirstZone!]).StepsTo(goal)[robot.Node];
        var extraS = (roundSteps - Without(own, avoided).StepsTo(goal)[robot.Node]) * fleet.Map.SeparationM * robot.SecondsPerM;
        if (roundSteps == TrafficGraph.Unreachable || extraS >= waitS)
            return;

        detours[robot] = new Detour(goal, [.. avoided, route.FirstZone!]) { RoutedS = fleet.NowS };
        fleet.Room.Log.RobotGoesRound(robot.Id, route.FirstZone!, extraS);
        fleet.InvalidateRoutes();
    }

    private TrafficGraph Without(TrafficGraph own, IReadOnlyList<string> zones)
    {
        if (zones.Count == 0)
            return own;

        var key = (own, string.Join('\n', zones.Order(StringComparer.Ordinal)));
        if (graphs.TryGetValue(key, out var graph))
            return graph;
        if (graphs.Count == MostGraphs)
            graphs.Clear();
        return graphs[key] = own.Without((from, to) => zones.Contains(Zones.ZoneOf(from, to)));
    }

    /// <summary>It lasts as long as the errand, so that a robot does not turn back and forth.</summary>
    private sealed record Detour(int ErrandNode, List<string> Zones)
    {
        /// <summary>When the robot last had a route to its target.</summary>
        public double RoutedS { get; set; }

        public bool IsGivenUp { get; set; }
    }
}
