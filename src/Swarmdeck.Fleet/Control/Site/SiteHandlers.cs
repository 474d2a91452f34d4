using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>Checks the tasks that change the site or its robots, and hands them to <see cref="SiteChanges"/>.</summary>
internal sealed class SiteHandlers(FleetState fleet, SiteChanges site)
{
    /// <summary>A point names a lane from this far off, so that a click on the map need not be exact.</summary>
    private const double LaneReachInSeparations = 2;

    public void AddTo(TaskHandlers handlers)
    {
        handlers.Add(FleetTasks.CloseLane, Handler<SiteLaneRequest>(request => AcceptLane("Close", request), site.CloseLane));
        handlers.Add(FleetTasks.OpenLane, Handler<SiteLaneRequest>(request => AcceptLane("Open", request), site.OpenLane));
        handlers.Add(FleetTasks.AddObstacle, Handler<AddSiteObstacleRequest>(AcceptObstacle, site.AddObstacle));
        handlers.Add(FleetTasks.ClearObstacle, Handler<ClearSiteObstacleRequest>(AcceptClearing, site.ClearObstacle));
        handlers.Add(FleetTasks.AddRobot, Handler<FleetRobotSpec>(AcceptRobot, site.AddRobot));
        handlers.Add(FleetTasks.RemoveRobot, Handler<RemoveFleetRobotRequest>(AcceptRemoval, site.RemoveRobot));
    }

    private TitledRequest<AddSiteObstacleRequest> AcceptObstacle(AddSiteObstacleRequest request)
    {
        FleetSite.RequireOnEarth(request.CornersM, "cornersM");
        var cornersM = fleet.Levels.ToPlane(request.CornersM, request.Level);
        return new($"Mark an obstacle at {fleet.InWords(cornersM[0])}", request);
    }

    private TitledRequest<ClearSiteObstacleRequest> AcceptClearing(ClearSiteObstacleRequest request) =>
        new($"Clear the obstacle at {fleet.InWords(fleet.Levels.ToPlane(request.AtM, request.Level))}", request);

    private TitledRequest<FleetRobotSpec> AcceptRobot(FleetRobotSpec robot)
    {
        robot.CheckNames();
        fleet.Map.Sizes.RequireRoomFor(robot);
        return new($"Add robot {robot.Id}", robot);
    }

    private TaskHandler<TRequest, NoResult, SiteChangePreview> Handler<TRequest>(
        Func<TRequest, TitledRequest<TRequest>> accept, Action<TRequest> change) => new()
        {
            Accept = accept,
            Preview = (request, _) =>
            {
                var accepted = accept(request);
                return Task.FromResult(new SiteChangePreview(accepted.Title, WireJson.ToElement(accepted.Request)));
            },
            Admit = (task, request) => site.Enqueue(task, () => change(request)),
        };

    private TitledRequest<RemoveFleetRobotRequest> AcceptRemoval(RemoveFleetRobotRequest request)
    {
        var id = fleet.RobotNamed(request.RobotId);
        return new($"Remove robot {id}", request with { RobotId = id });
    }

    private TitledRequest<SiteLaneRequest> AcceptLane(string verb, SiteLaneRequest request)
    {
        var id = request switch
        {
            { Lane: { } name, AtM: null } when fleet.Map.Site.Lanes.Any(lane => lane.IsNamed(name)) => name,
            { Lane: { } name, AtM: null } => throw Spelling.Unknown("lane", name, fleet.Map.Site.Lanes.Select(lane => lane.Id)),
            { Lane: null, AtM: { } point } => LaneAt(fleet.Levels.ToPlane(point, request.Level)).Id,
            _ => throw new InputException("Give either lane, a lane's id, or atM, a point on it."),
        };
        return new($"{verb} the lane {id}", new SiteLaneRequest { Lane = id });
    }

    private Lane LaneAt(Vec2 point)
    {
        var nearest = fleet.Map.Site.Lanes.MinBy(DistanceM);
        if (nearest is null || DistanceM(nearest) > LaneReachInSeparations * fleet.Map.SeparationM)
            throw new InputException($"There is no lane at {fleet.InWords(point)}.");
        return nearest;

        double DistanceM(Lane lane) => new Segment(lane.FromM, lane.ToM).DistanceTo(point);
    }
}
