using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Steers the robots of the paper's methods along Lazy PRM paths, with its avoidance by role (Motes 2018, 3.4). A path joins the
/// roadmap and the robot's errand moves from corner to corner, so the site's traffic planner and verifier still have the last word.
/// </summary>
internal sealed class FreeSpacePilot(FleetState fleet, PatrolState state) : IPhase
{
    /// <summary>Within this distance two robots look out for each other; an assumption.</summary>
    private const double ProximityInSeparations = 6;

    /// <summary>A corner, or a halt for another robot, is given up after a standstill this long.</summary>
    private const double GiveUpS = 8;

    /// <summary>A relieved worker that stands still for this long is left to traffic.</summary>
    private const double StopSteeringS = 10 * GiveUpS;

    private readonly Dictionary<FleetRobot, (int Destination, List<int> Corners)> paths = [];
    private readonly Dictionary<FleetRobot, (FleetRobot For, int AtNode)> halts = [];
    private readonly List<FleetRobot> retiring = [];

    public FreeSpaceWays Ways { get; } = new(fleet);

    private double ProximityM => ProximityInSeparations * fleet.Map.SeparationM;

    /// <summary>Steers a relieved worker too, until it has come to rest.</summary>
    public void Retire(FleetRobot robot) => retiring.Add(robot);

    /// <summary>The corners of a robot's path, the destination last. A path is kept for as long as it leads there.</summary>
    public List<int> CornersTo(FleetRobot robot, int destination)
    {
        var hasPath = paths.TryGetValue(robot, out var path);
        if (hasPath && path.Destination == destination)
            return path.Corners;

        var shortened = hasPath ? CutShortAt(destination, robot.Node, path.Corners) : null;
        var corners = shortened ?? Ways.Plan(robot, destination) ?? [destination];
        paths[robot] = (destination, corners);
        return corners;
    }

    public void Run()
    {
        if (paths.Count == 0 && retiring.Count == 0 && state.Patrols.TrueForAll(patrol => patrol.UsesBest))
            return;

        retiring.RemoveAll(HasRetired);
        var robots = SteeredByPriority();
        foreach (var robot in paths.Keys.Except(robots).ToList())
            paths.Remove(robot);

        EndHalts(robots);
        robots.ForEach(PassCorner);
        AvoidByRole(robots);
        robots.ForEach(Steer);
    }

    private static double DistanceM(FleetRobot one, FleetRobot other) =>
        one.Report!.Value.PositionM.DistanceTo(other.Report!.Value.PositionM);

    /// <summary>A path that ends where it passes a node; null if it does not pass it.</summary>
    private List<int>? CutShortAt(int destination, int from, List<int> corners)
    {
        for (var index = 0; index < corners.Count; index++)
        {
            if (state.Map.Way(from, corners[index]).Contains(destination))
                return [.. corners[..index], destination];
            from = corners[index];
        }
        return null;
    }

    private bool HasRetired(FleetRobot robot) =>
        !robot.Mobile
        || robot.Errand?.Urgency == Urgency.Work
        || robot.Errand?.Node == robot.Node
        || state.Standstills.SecondsOf(robot) > StopSteeringS;

    /// <summary>Workers, then helpers on their way, then robots going back to charge.</summary>
    private List<FleetRobot> SteeredByPriority()
    {
        var patrols = state.Patrols.FindAll(patrol => !patrol.UsesBest);
        var workers = patrols.Select(patrol => patrol.Worker);
        var helpers = patrols.Where(patrol => patrol.HelperHasLeft).Select(patrol => patrol.Helper);
        return [.. workers.Concat(helpers).Concat(retiring).OfType<FleetRobot>().Distinct().Where(HasWayToGo)];
    }

    private bool HasWayToGo(FleetRobot robot) =>
        robot is { Mobile: true, Errand: { } errand } && robot.Node != errand.Node && !state.HasDeliveries(robot);

    private void EndHalts(List<FleetRobot> robots)
    {
        foreach (var (robot, (other, _)) in halts.ToList())
        {
            var bothSteered = robots.Contains(robot) && robots.Contains(other);
            if (bothSteered && DistanceM(robot, other) < ProximityM && state.Standstills.SecondsOf(other) < GiveUpS)
                continue;

            halts.Remove(robot);
            paths.Remove(robot);
            state.Standstills.Restart(robot);
        }
    }

    private void PassCorner(FleetRobot robot)
    {
        var corners = CornersTo(robot, robot.Errand!.Node);

        // Traffic gives a robot no target while another has the place.
        var cornerIsTaken = robot.Target == Traveller.Anywhere && state.Standstills.SecondsOf(robot) > GiveUpS;
        if (corners.Count > 1 && (corners[0] == robot.Node || cornerIsTaken))
            corners.RemoveAt(0);
    }

    private void AvoidByRole(List<FleetRobot> byPriority)
    {
        foreach (var (rank, robot) in byPriority.Index())
        {
            if (halts.ContainsKey(robot))
                continue;
            foreach (var lower in byPriority.Skip(rank + 1))
            {
                if (!halts.ContainsKey(lower) && MayCollide(robot, lower))
                    GoRound(robot, lower);
            }
        }
    }

    private bool MayCollide(FleetRobot one, FleetRobot other) =>
        DistanceM(one, other) < ProximityM && WayAhead(one).DistanceTo(WayAhead(other)) < fleet.Map.SeparationM;

    /// <summary>Towards its next corner, for at most half the proximity.</summary>
    private Segment WayAhead(FleetRobot robot)
    {
        var from = fleet.Map.Points[robot.Node];
        var to = fleet.Map.Points[paths[robot].Corners[0]];
        var share = Math.Min(1, ProximityM / 2 / from.DistanceTo(to));
        return new Segment(from, Vec2.Lerp(from, to, share));
    }

    /// <summary>The lower robot halts and the higher plans round it. Where no way round exists, traffic sorts them out.</summary>
    private void GoRound(FleetRobot robot, FleetRobot lower)
    {
        var destination = paths[robot].Destination;
        if (fleet.Map.Graph.AreNear(destination, lower.Node) || Ways.Plan(robot, destination, halting: lower) is not { } corners)
            return;

        paths[robot] = (destination, corners);
        halts[lower] = (robot, lower.Node);
    }

    /// <summary>Points a robot's errand at its next corner, or at where it is to halt.</summary>
    private void Steer(FleetRobot robot)
    {
        var errand = robot.Errand!;
        var isHalted = halts.TryGetValue(robot, out var halt);
        var node = isHalted ? halt.AtNode : paths[robot].Corners[0];
        if (node != errand.Node)
            robot.Errand = errand with { Node = node, Charges = false, Words = isHalted ? $"Halted for {halt.For.Id}" : errand.Words };
    }
}
