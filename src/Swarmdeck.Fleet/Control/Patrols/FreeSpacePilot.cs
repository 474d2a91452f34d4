using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Steers the robots of the paper's methods along Lazy PRM paths, with its avoidance by role (Motes 2018, 3.4). A path joins the
/// roadmap and the robot's errand moves from corner to corner, so the site's traffic planner and verifier still have the last word.
/// </summary>
internal sealed class FreeSpacePilot(FleetState fleet, PatrolState state) : IPhase, IAdvanceRule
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

    /// <summary>The searches of robots that have no path yet.</summary>
    private readonly Dictionary<FleetRobot, WaySearch> searches = [];

    /// <summary>The searches for a way round another robot. One that found none is kept, so as not to be made in every turn.</summary>
    private readonly Dictionary<(FleetRobot Robot, FleetRobot Lower), WaySearch> detours = [];

    public FreeSpaceWays Ways { get; } = new(fleet);

    private double ProximityM => ProximityInSeparations * fleet.Map.SeparationM;

    /// <summary>Steers a relieved worker too, until it has come to rest.</summary>
    public void Retire(FleetRobot robot) => retiring.Add(robot);

    /// <summary>
    /// The corners of a robot's path, the destination last; null while it is searched for. A path is kept for as long as it leads there.
    /// </summary>
    public List<int>? CornersTo(FleetRobot robot, int destination)
    {
        var hasPath = paths.TryGetValue(robot, out var path);
        if (hasPath && path.Destination == destination)
            return path.Corners;

        var shortened = hasPath ? CutShortAt(destination, robot.Node, path.Corners) : null;
        var corners = shortened ?? SearchFor(robot, destination);
        if (corners is null)
            paths.Remove(robot);
        else
            paths[robot] = (destination, corners);
        return corners;
    }

    /// <summary>Traffic would otherwise move a robot aside from where its path is to begin, and it would have to come back.</summary>
    public string? Withholds(FleetRobot robot, int from, int to) => searches.ContainsKey(robot) ? "its path" : null;

    public void TakeNewSite()
    {
        foreach (var (robot, _) in paths.Where(path => path.Value.Corners.Exists(fleet.Map.Retired.Contains)))
            paths.Remove(robot);
    }

    public void Run()
    {
        var isIdle = paths.Count == 0 && searches.Count == 0 && retiring.Count == 0;
        if (isIdle && state.Patrols.TrueForAll(patrol => patrol.UsesBest))
            return;

        retiring.RemoveAll(HasRetired);
        var robots = SteeredByPriority();
        ForgetAllBut(robots);
        EndHalts(robots);
        robots.ForEach(PassCorner);
        AvoidByRole(robots.FindAll(paths.ContainsKey));
        robots.ForEach(Steer);
        Ways.StartSearches();
    }

    private static double DistanceM(FleetRobot one, FleetRobot other) =>
        one.Report!.Value.PositionM.DistanceTo(other.Report!.Value.PositionM);

    /// <summary>Null until the answer is there. Where there is no way across the floor, the roadmap's will do.</summary>
    private List<int>? SearchFor(FleetRobot robot, int destination)
    {
        if (!searches.TryGetValue(robot, out var search) || search.To != destination)
        {
            search = Ways.Ask(robot, destination);
            searches[robot] = search;
        }
        if (!search.IsDone)
            return null;

        searches.Remove(robot);
        return Ways.Adopt(search) ?? [destination];
    }

    private void ForgetAllBut(List<FleetRobot> steered)
    {
        foreach (var robot in paths.Keys.Except(steered).ToList())
            paths.Remove(robot);

        // A break may be predicted from the path of a worker that is not steered, so a search is kept until it is answered.
        foreach (var robot in searches.Keys.Except(steered).Where(robot => searches[robot].IsDone).ToList())
            searches.Remove(robot);
        foreach (var pair in detours.Keys.Where(pair => !steered.Contains(pair.Robot) || !steered.Contains(pair.Lower)).ToList())
            detours.Remove(pair);
    }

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
        robot is { Mobile: true, Errand: { Urgency: not (Urgency.Ordered or Urgency.Evacuation) } errand }
        && robot.Node != errand.Node
        && !state.HasDeliveries(robot);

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
        if (CornersTo(robot, robot.Errand!.Node) is not { } corners)
            return;

        // Traffic gives a robot no target while another has the place.
        var cornerIsTaken = robot.Target == Traveller.Anywhere && state.Standstills.SecondsOf(robot) > GiveUpS;
        if (corners.Count > 1 && (corners[0] == robot.Node || cornerIsTaken))
            corners.RemoveAt(0);
    }

    private void AvoidByRole(List<FleetRobot> byPriority)
    {
        foreach (var (rank, robot) in byPriority.Index())
        {
            if (halts.ContainsKey(robot) || Sweeps(robot))
                continue;
            foreach (var lower in byPriority.Skip(rank + 1))
            {
                if (!halts.ContainsKey(lower) && MayCollide(robot, lower))
                    GoRound(robot, lower);
                else
                    detours.Remove((robot, lower));
            }
        }
    }

    /// <summary>A path round another robot would leave the rest of its row unswept, so traffic clears the row instead.</summary>
    private bool Sweeps(FleetRobot robot) => state.Patrols.Exists(patrol => patrol.Worker == robot && patrol.Log.Cover is not null);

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
        if (fleet.Map.Graph.AreNear(destination, lower.Node))
            return;

        // Both drive on while the way is searched for, so it is asked for again if either is given another step.
        var search = detours.GetValueOrDefault((robot, lower));
        if (search is null || (search.From, search.To, search.HaltingAt) != (robot.Node, destination, lower.Node))
        {
            search = Ways.Ask(robot, destination, halting: lower);
            detours[(robot, lower)] = search;
        }
        if (Ways.Adopt(search) is not { } corners)
            return;

        detours.Remove((robot, lower));
        paths[robot] = (destination, corners);
        halts[lower] = (robot, lower.Node);
    }

    /// <summary>A robot whose path is being searched for waits where that will begin.</summary>
    private int NextCornerOf(FleetRobot robot) => paths.TryGetValue(robot, out var path) ? path.Corners[0] : robot.Node;

    /// <summary>Points a robot's errand at its next corner, or at where it is to halt.</summary>
    private void Steer(FleetRobot robot)
    {
        var errand = robot.Errand!;
        var isHalted = halts.TryGetValue(robot, out var halt);
        var node = isHalted ? halt.AtNode : NextCornerOf(robot);
        if (node != errand.Node)
            robot.Errand = errand with { Node = node, Charges = false, Words = isHalted ? $"Halted for {halt.For.Id}" : errand.Words };
    }
}
