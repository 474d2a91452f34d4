using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>Publishes a frame in every turn, and now and then a new scene: the map, the routes, the deliveries and the patrols.</summary>
internal sealed class FleetView(FleetState fleet, DeliveryBook deliveries, PatrolBook patrols) : IPhase
{
    // Every viewer fetches every scene, so a long route is cut short, and the more so in a large fleet.
    private const int MostRoutePoints = 150;
    private const int MostPointsInAll = 6000;

    // How fresh the routes look, against the work of making and sending scenes.
    private static readonly TimeSpan BusyScenePeriod = TimeSpan.FromSeconds(0.8);
    private static readonly TimeSpan IdleScenePeriod = TimeSpan.FromSeconds(4);

    /// <summary>A larger fleet's scenes take longer to make, and so are made more seldom, in proportion.</summary>
    private const double MostRobotsAtBusyPeriod = 100;

    private static readonly string[] States =
        ["idle", "driving", "waiting", "handling", "charging", "halted", "failed", "disabled", "unmeasured"];

    private static readonly string[] Channels = ["xM", "yM", "headingDeg", "batteryPercent", "load"];

    private Roadmap? drawnMap;
    private FleetMap? drawing;
    private List<FleetRobot> shownRobots = [];
    private DateTime shownAt;
    private bool wasBusy = true;

    public void Run()
    {
        var busy = fleet.Room.Tasks.Open.Count > 0 || fleet.Robots.Exists(robot => robot.Held.Count > 1);
        var slowing = Math.Clamp(fleet.Robots.Count / MostRobotsAtBusyPeriod, 1, IdleScenePeriod / BusyScenePeriod);
        var period = busy || wasBusy || drawnMap != fleet.Map ? slowing * BusyScenePeriod : IdleScenePeriod;
        var sceneIsDue = fleet.Room.Clock.UtcNow - shownAt > period || !shownRobots.SequenceEqual(fleet.Robots);
        if (!sceneIsDue)
        {
            PublishFrame();
            return;
        }

        wasBusy = busy;
        Show(fleet.Robots);
    }

    public void Show(IReadOnlyList<FleetRobot> robots)
    {
        if (drawing is null || drawnMap != fleet.Map)
        {
            drawnMap = fleet.Map;
            drawing = Draw(drawnMap);
        }
        shownRobots = [.. robots];
        shownAt = fleet.Room.Clock.UtcNow;

        var presentStep = fleet.PresentStep();
        var routes = shownRobots.ConvertAll(robot => new FleetRoute(robot.Id, Doing(robot), RoutePoints(robot, presentStep)));
        var details = new FleetScene(fleet.NowS, drawing, routes, deliveries.Describe())
        {
            Patrols = patrols.Describe(),
            Vehicles = [.. fleet.Driver.Vehicles.Select(WithItsRobot)],
            ParkedByTaskId = fleet.Evacuation?.Info.Id,
        };
        fleet.Room.View.Show(shownRobots.ConvertAll(robot => robot.Id), States, Channels, WireJson.ToElement(details));
        PublishFrame();
    }

    private static string Doing(FleetRobot robot)
    {
        var doing = robot switch
        {
            { HaltedFor: { } why } => $"Halted: {why}",
            { PausedFor: { } why } => $"Paused: {why}",
            { Errand: { } errand } => errand.Words,
            { Ahead.Count: > 0 } => "Making way",
            _ => "Idle",
        };
        return robot is { WaitingFor: { } cause, Held.Count: 1 } ? $"{doing}; waiting for {cause}" : doing;
    }

    /// <summary>Adds what the driver cannot know.</summary>
    private FleetVehicle WithItsRobot(FleetVehicle vehicle)
    {
        if (fleet.Find(vehicle.RobotId) is not { } robot)
            return vehicle;

        var why = robot switch
        {
            { IsOffMap: true } => "it has no straight way to a lane",
            _ => robot.HaltedFor ?? robot.PausedFor,
        };
        return vehicle with
        {
            WhyUnused = vehicle.WhyUnused ?? why,
            SpeedMPerS = Math.Round(robot.Spec.SpeedMPerS, 2),
            Capacity = robot.Spec.Capacity,
        };
    }

    private FleetMap Draw(Roadmap map)
    {
        var drawnLanes = map.Site.Lanes.Select(lane => LaneOf(lane.Id, lane.FromM, lane.ToM, lane.OneWay));
        var addedLanes = map.Links
            .Where(link => link.Lane is null || link.IsPassing)
            .Select(link => LaneOf(link.Lane?.Id, map.Points[link.From], map.Points[link.To], link.OneWay) with { Id = null });
        var obstacles = map.Obstacles.Select(obstacle => obstacle.CornersM);
        return new FleetMap(map.RadiusM, map.Site.Floor?.Rings ?? [], [.. drawnLanes, .. addedLanes], map.Site.Places, [.. obstacles])
        {
            Zones = fleet.Setup.Supervision.Zones,
        };

        FleetLane LaneOf(string? id, Vec2 fromM, Vec2 toM, bool oneWay) =>
            new(id, Roadmap.Key(fromM), Roadmap.Key(toM), oneWay, Closed: id is not null && map.ClosedLanes.Contains(id));
    }

    private List<double[]> RoutePoints(FleetRobot robot, int presentStep)
    {
        var stepS = fleet.Map.SeparationM * robot.SecondsPerM;
        var held = robot.Held.Select((node, step) => (Step: step, Node: node));
        var planned = robot.Ahead.Select(move => (Step: move.Step - presentStep, move.Node));

        var points = new List<double[]>();
        foreach (var (step, node) in held.Concat(planned).Take(Math.Min(MostRoutePoints, MostPointsInAll / shownRobots.Count)))
        {
            var point = fleet.Map.Points[node];
            points.Add([Math.Round(step * stepS, 2), Math.Round(point.X, 2), Math.Round(point.Y, 2)]);
        }
        return points;
    }

    private void PublishFrame()
    {
        var rowLength = 1 + Channels.Length;
        var rows = new float[shownRobots.Count * rowLength];
        for (var index = 0; index < shownRobots.Count; index++)
        {
            var robot = shownRobots[index];
            var report = robot.Report;
            var row = rows.AsSpan(index * rowLength, rowLength);
            row[0] = Array.IndexOf(States, StateOf(robot));
            row[1] = (float)(report?.PositionM.X ?? double.NaN);
            row[2] = (float)(report?.PositionM.Y ?? double.NaN);
            row[3] = (float)(report?.HeadingDeg ?? double.NaN);
            row[4] = (float)(report?.BatteryPercent ?? double.NaN);
            row[5] = (float)robot.Load;
        }
        fleet.Room.View.Publish(rows);
    }

    private string StateOf(FleetRobot robot) => robot switch
    {
        _ when fleet.IsDisabled(robot) => "disabled",
        { Report: null } => "unmeasured",
        { Report.Trouble: not null } => "failed",
        { Mobile: false } => "halted",
        { Report.Charging: true } => "charging",
        { Errand.Urgency: Urgency.Handling } => "handling",
        { Report.WaypointsLeft: > 0 } => "driving",
        { Errand.Urgency: >= Urgency.Work } or { Ahead.Count: > 0 } => "waiting",
        _ => "idle",
    };
}
