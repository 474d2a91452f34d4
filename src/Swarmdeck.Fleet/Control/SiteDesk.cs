using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Control;

/// <summary>Changes to the site and its roster, whether operators ask for them or robots come across them. All are stored.</summary>
internal sealed class SiteDesk(FleetState fleet) : IDesk, IPhase
{
    private const string Document = "fleet-site";
    private const string CloseLane = "closeLane", OpenLane = "openLane", AddObstacle = "addObstacle", ClearObstacle = "clearObstacle";
    private const string AddRobot = "addRobot", RemoveRobot = "removeRobot";
    private const int MostObstacles = 1000;

    private readonly Queue<OpenTask> waiting = [];
    private readonly List<RobotSpec> added = [];
    private readonly HashSet<string> removed = [];

    public static IReadOnlyList<string> TaskTypes { get; } = [CloseLane, OpenLane, AddObstacle, ClearObstacle, AddRobot, RemoveRobot];

    public IReadOnlyList<string> Types => TaskTypes;

    public AcceptedTask Accept(TaskRequest request)
    {
        switch (request.Type)
        {
            case CloseLane or OpenLane:
                var lane = LaneOf(request.Read<LaneRequest>());
                return new($"{(request.Type == CloseLane ? "Close" : "Open")} the lane {lane.Id}",
                    WireJson.ToElement(new LaneRequest { Lane = lane.Id }));
            case AddObstacle:
                var corners = request.Read<ObstacleRequest>().CornersM;
                Require.InRange(corners.Length, 3, 200, "The number of cornersM");
                Require.InRange(corners.Max(corner => corner.Length), 0, 1e8, "The distance of cornersM from the origin");
                return new($"Mark an obstacle at {corners[0]}", request.Parameters);
            case ClearObstacle:
                return new($"Clear the obstacle at {request.Read<PointRequest>().AtM}", request.Parameters);
            case AddRobot:
                var robot = request.Read<RobotSpec>().Checked("");
                return new($"Add robot {robot.Id}", WireJson.ToElement(robot));
            default:
                var id = Spelling.Pick("robot", request.Read<RobotRequest>().RobotId, fleet.Room.View.Newest.Scene.RobotIds,
                    known => known);
                return new($"Remove robot {id}", request.Parameters);
        }
    }

    public Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation) =>
        Task.FromResult(WireJson.ToElement(Accept(request)));

    public JsonElement Amend(TaskInfo task, JsonElement amendment) => throw new InputException($"A {task.Type} task cannot be amended.");

    public void Admit(OpenTask task) => waiting.Enqueue(task);

    public async Task RecallAsync(CancellationToken cancellation)
    {
        var stored = await fleet.Room.Store.RecallAsync<StoredSite>(Document, cancellation) ?? new([], [], [], [], []);
        added.AddRange(stored.AddedRobots);
        removed.UnionWith(stored.RemovedRobots);
        fleet.OnSite.UnionWith(stored.OnSite);
        fleet.Redraw(stored.ObstaclesM.Aggregate(fleet.Map.WithClosed(stored.ClosedLanes), (map, corners) =>
            Splicer.Add(map, new Obstacle(corners))));
        foreach (var spec in added.Concat(fleet.Setup.Robots.Where(spec => !removed.Contains(spec.Id))).DistinctBy(spec => spec.Id)
            .OrderBy(added.IndexOf))
        {
            Enlist(spec);
        }
    }

    public void Run()
    {
        var changed = false;
        foreach (var obstacle in fleet.Driver.Sightings.Where(seen =>
            !fleet.Map.Obstacles.Exists(known => known.CornersM.AsSpan().SequenceEqual(seen.CornersM))))
        {
            fleet.Redraw(Splicer.Add(fleet.Map, obstacle));
            changed = true;
        }

        foreach (var spec in fleet.Driver.Strangers.Where(spec => !removed.Contains(spec.Id) && fleet.Find(spec.Id) is null).ToList())
            changed |= fleet.Robots.Count < FleetSettings.MostRobots && Add(spec) is null;
        foreach (var robot in fleet.Robots)
            changed |= robot.Report is not null && fleet.OnSite.Add(robot.Id);
        if (changed)
            Keep();

        while (waiting.TryDequeue(out var task))
        {
            if (task.Cancelled)
                continue;
            if (Apply(task.Info.Type, task.Info.Parameters) is { } refusal)
            {
                task.Fail(refusal);
                continue;
            }

            Keep();
            task.Report(TaskState.Succeeded, "Done", 1);
        }
    }

    private Lane LaneOf(LaneRequest request) => request switch
    {
        { Lane: { } id, AtM: null } => Spelling.Pick("lane", id, fleet.Map.Site.Lanes, lane => lane.Id),
        { Lane: null, AtM: { } point } => fleet.Map.Site.Lanes.MinBy(lane => DistanceTo(lane, point)) is { } lane
            && DistanceTo(lane, point) <= 2 * fleet.Map.SeparationM
            ? lane
            : throw new InputException($"There is no lane at {point}."),
        _ => throw new InputException("Give either lane, a lane's id, or atM, a point on it."),
    };

    private static double DistanceTo(Lane lane, Vec2 point) => new Segment(lane.FromM, lane.ToM).DistanceTo(point);

    /// <summary>Why it cannot be done, or null once it is.</summary>
    private string? Apply(string type, JsonElement keys)
    {
        var map = fleet.Map;
        switch (type)
        {
            case CloseLane or OpenLane:
                var lane = keys.As<LaneRequest>().Lane!;
                fleet.Redraw(map.WithClosed(type == CloseLane ? map.ClosedLanes.Add(lane) : map.ClosedLanes.Remove(lane)));
                return null;
            case AddObstacle when map.Obstacles.Count >= MostObstacles:
                return $"The map has {MostObstacles} obstacles, which is the limit.";
            case AddObstacle:
                fleet.Redraw(Splicer.Add(map, new Obstacle(keys.As<ObstacleRequest>().CornersM)));
                return null;
            case ClearObstacle:
                var point = keys.As<PointRequest>().AtM;
                fleet.Redraw(map.WithObstacles(map.Obstacles.Where(obstacle => !obstacle.IsWithin(map.RadiusM, point))));
                return fleet.Map.Obstacles.Count < map.Obstacles.Count ? null : $"No obstacle has been added at {point}.";
            case AddRobot:
                return Add(keys.As<RobotSpec>());
            default:
                Remove(keys.As<RobotRequest>().RobotId);
                return null;
        }
    }

    private string? Add(RobotSpec spec)
    {
        if (fleet.Find(spec.Id) is not null || fleet.Robots.Count >= FleetSettings.MostRobots)
            return $"The fleet has a robot {spec.Id} already, or has the limit of {FleetSettings.MostRobots} robots.";
        try
        {
            spec = fleet.Room.Simulated ? fleet.Setup.Placed(spec,
                [.. fleet.Robots.SelectMany(robot => robot.Footprint).Select(node => fleet.Map.Points[node])]) : spec;
        }
        catch (InputException error)
        {
            return error.Message;
        }

        added.Add(spec);
        Enlist(spec);
        return null;
    }

    private void Enlist(RobotSpec spec)
    {
        fleet.Driver.Enlist(spec);
        fleet.Robots.Add(new FleetRobot(spec));
    }

    private void Remove(string id)
    {
        if (fleet.Find(id) is not { } robot)
            return;
        fleet.Halt(robot);
        fleet.Driver.Dismiss(id);
        fleet.Robots.Remove(robot);
        fleet.OnSite.Remove(id);
        added.RemoveAll(spec => spec.Id == id);
        removed.Add(id);
        fleet.Forget(id);
    }

    private void Keep() => fleet.Room.Store.Keep(Document, new StoredSite(
        [.. fleet.Map.ClosedLanes], [.. fleet.Map.Obstacles.Select(obstacle => obstacle.CornersM)], [.. added], [.. removed],
            [.. fleet.OnSite]));

    private sealed record StoredSite(string[] ClosedLanes, Vec2[][] ObstaclesM, RobotSpec[] AddedRobots, string[] RemovedRobots,
        string[] OnSite);

    private sealed record LaneRequest
    {
        public string? Lane { get; init; }

        public Vec2? AtM { get; init; }
    }

    private sealed record ObstacleRequest(Vec2[] CornersM);

    private sealed record PointRequest(Vec2 AtM);

    private sealed record RobotRequest(string RobotId);
}
