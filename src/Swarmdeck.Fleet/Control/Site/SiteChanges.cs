using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>
/// Changes to the site and its robots, whether operators ask for them or robots come across them. All are stored. One that cannot be
/// made throws a <see cref="TaskFailedException"/>.
/// </summary>
internal sealed class SiteChanges(FleetState fleet, Splicing splicing) : IPhase
{
    private const string Document = "fleet-site";

    /// <summary>Each step of every robot is checked against all of them.</summary>
    private const int MostObstacles = 1000;

    private readonly Queue<(OpenTask Task, Action Change)> waiting = [];
    private readonly List<FleetRobotSpec> addedRobots = [];
    private readonly HashSet<string> removedIds = [];

    /// <summary>The change is made in the next turn, by when what was stored has been read back.</summary>
    public void Enqueue(OpenTask task, Action change) => waiting.Enqueue((task, change));

    public async Task RecallAsync(CancellationToken cancellation)
    {
        var stored = await fleet.Room.Store.RecallAsync<StoredSite>(Document, cancellation)
            ?? new([], [], [], [], [], Reading: NewReading.Number);
        if (stored.Reading < NewReading.Number)
        {
            var closedLanes = await NewReading.TakeOverAsync(fleet, stored.ClosedLanes, cancellation);
            stored = stored with { ClosedLanes = closedLanes, Reading = NewReading.Number };
            fleet.Room.Store.Keep(Document, stored);
        }

        addedRobots.AddRange(stored.AddedRobots);
        removedIds.UnionWith(stored.RemovedRobots);
        fleet.OnSite.UnionWith(stored.OnSite);
        fleet.SensedObstaclesM = stored.SensedM ?? [];

        // Robots may stand on the ways round the obstacles, so those are found before the first turn.
        var map = fleet.Map.WithClosed(stored.ClosedLanes);
        var obstacles = Array.ConvertAll(stored.ObstaclesM, corners => new Obstacle(corners));
        if (obstacles.Length > 0)
            map = await fleet.Room.Jobs.RunHereAsync(_ => obstacles.Aggregate(map, Splicer.Add), cancellation);
        fleet.Redraw(map);

        var fromSettings = fleet.Setup.Robots.Where(spec => !removedIds.Contains(spec.Id));
        var notReplaced = fromSettings.ExceptBy(addedRobots.Select(spec => spec.Id), spec => spec.Id);
        foreach (var spec in notReplaced.Concat(addedRobots))
            Enlist(spec);
    }

    public void Run()
    {
        var changed = AddSightedObstacles();
        changed |= AddStrangers();
        changed |= NoteRobotsOnSite();
        if (changed)
            Store();
        AmendSpecs();

        while (waiting.TryDequeue(out var next))
        {
            if (!next.Task.Cancelled)
                CarryOut(next.Task, next.Change);
        }
    }

    public void CloseLane(SiteLaneRequest request) => fleet.Redraw(fleet.Map.WithClosed(fleet.Map.ClosedLanes.Union(IdsOf(request))));

    public void OpenLane(SiteLaneRequest request) => fleet.Redraw(fleet.Map.WithClosed(fleet.Map.ClosedLanes.Except(IdsOf(request))));

    public void AddObstacle(AddSiteObstacleRequest request)
    {
        if (fleet.Map.Obstacles.Count >= MostObstacles)
            throw new TaskFailedException($"The map has {MostObstacles} obstacles, which is the limit.");
        splicing.Add(new Obstacle(fleet.Levels.ToPlane(request.CornersM, request.Level)));
    }

    public void ClearObstacle(ClearSiteObstacleRequest request)
    {
        var map = fleet.Map;
        var atM = fleet.Levels.ToPlane(request.AtM, request.Level);
        var kept = map.Obstacles.RemoveAll(obstacle => obstacle.IsWithin(map.RadiusM, atM));
        if (kept.Count == map.Obstacles.Count)
            throw new TaskFailedException($"No obstacle has been added at {fleet.InWords(atM)}.");
        fleet.Redraw(map.WithObstacles(kept));
        fleet.SensedObstaclesM = [.. fleet.SensedObstaclesM.Intersect(kept.Select(obstacle => obstacle.CornersM[0]))];
    }

    public void AddRobot(FleetRobotSpec spec)
    {
        if (!HasRoomFor(spec))
            throw new TaskFailedException($"The fleet has a robot {spec.Id} already, or has the limit of {FleetLimits.MostRobots} robots.");
        if (fleet.Room.Simulated)
        {
            var taken = fleet.Robots.SelectMany(robot => robot.Footprint).Select(node => fleet.Map.Points[node]);
            spec = fleet.Setup.Placed(spec, taken);
        }

        addedRobots.Add(spec);
        Enlist(spec);
    }

    public void RemoveRobot(RemoveFleetRobotRequest request)
    {
        if (fleet.Find(request.RobotId) is not { } robot)
            return;

        fleet.Halt(robot);
        fleet.Driver.Dismiss(robot.Id);
        fleet.Remove(robot);
        fleet.OnSite.Remove(robot.Id);
        fleet.Conditions.Review(cause => cause.RobotId == robot.Id && AlarmCodes.IsReportedEachTurn(cause.Code) ? false : null);
        addedRobots.RemoveAll(spec => spec.Id == robot.Id);
        removedIds.Add(robot.Id);
    }

    public void TakeNewSite() => Store();

    public void StoreWithClosed(IEnumerable<string> lanes) => fleet.Room.Store.Keep(Document, new StoredSite(
        [.. lanes],
        [.. fleet.Map.Obstacles.Select(obstacle => obstacle.CornersM)],
        [.. addedRobots],
        [.. removedIds],
        [.. fleet.OnSite],
        [.. fleet.SensedObstaclesM],
        NewReading.Number));

    private void CarryOut(OpenTask task, Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is TaskFailedException or InputException)
        {
            task.Fail(error.Message);
            return;
        }

        Store();
        task.Report(TaskState.Succeeded, "Done", progress: 1);
    }

    private bool AddSightedObstacles()
    {
        var before = fleet.Map;
        foreach (var seen in fleet.Driver.Sightings)
        {
            if (fleet.Map.Obstacles.Exists(known => known.CornersM.AsSpan().SequenceEqual(seen.CornersM)))
                continue;
            splicing.Add(seen);
            fleet.SensedObstaclesM = [.. fleet.SensedObstaclesM, seen.CornersM[0]];
        }
        return fleet.Map != before;
    }

    /// <summary>A vehicle that announces itself joins the fleet, unless a person has removed it.</summary>
    private bool AddStrangers()
    {
        var before = fleet.Robots.Count;
        foreach (var spec in fleet.Driver.Strangers.ToList())
        {
            if (!removedIds.Contains(spec.Id) && HasRoomFor(spec))
                AddRobot(spec);
        }
        return fleet.Robots.Count > before;
    }

    private void AmendSpecs()
    {
        foreach (var (spec, abilities) in fleet.Driver.TakeAmendments())
        {
            if (fleet.Find(spec.Id) is not { } robot)
                continue;
            robot.Spec = fleet.Setup.Safety.Limit(spec);
            robot.Abilities = abilities;
        }
    }

    private bool NoteRobotsOnSite()
    {
        var before = fleet.OnSite.Count;
        foreach (var robot in fleet.Robots)
        {
            if (robot.Report is { IsElsewhere: false })
                fleet.OnSite.Add(robot.Id);
        }
        return fleet.OnSite.Count > before;
    }

    /// <summary>The lane's own, or those of its pieces.</summary>
    private IEnumerable<string> IdsOf(SiteLaneRequest request) =>
        fleet.Map.Site.Lanes.Where(lane => lane.IsNamed(request.Lane!)).Select(lane => lane.Id);

    private bool HasRoomFor(FleetRobotSpec spec) => fleet.Find(spec.Id) is null && fleet.Robots.Count < FleetLimits.MostRobots;

    private void Enlist(FleetRobotSpec spec)
    {
        fleet.Driver.Enlist(spec);
        fleet.Add(new FleetRobot(fleet.Setup.Safety.Limit(spec)));
    }

    private void Store() => StoreWithClosed(fleet.Map.ClosedLanes);

    private sealed record StoredSite(
        string[] ClosedLanes, Vec2[][] ObstaclesM, FleetRobotSpec[] AddedRobots, string[] RemovedRobots, string[] OnSite,
        Vec2[]? SensedM = null, int Reading = 0);
}
