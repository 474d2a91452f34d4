using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Building;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Control.Zones;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>Publishes a frame in every turn, and now and then a new scene: the map, the routes, the deliveries and the patrols.</summary>
internal sealed class FleetView(FleetState fleet, DeliveryBook deliveries, PatrolBook patrols, FixtureBook fixtures, Detours detours)
    : IPhase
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
    private static readonly string[] ChannelsOnLevels = [.. Channels, "level"];

    private Roadmap? drawnMap;
    private FleetMap? drawing;
    private List<FleetRobot> shownRobots = [];
    private DateTime shownAt;
    private bool wasBusy = true;

    private string[] OwnChannels => fleet.Levels.Count > 1 ? ChannelsOnLevels : Channels;

    public void Run()
    {
        var busy = fleet.Room.Tasks.Open.Count > 0 || fleet.Robots.Exists(robot => robot.Held.Count > 1 || robot.Ahead.Count > 0);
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
            drawing = MapDrawing.Of(drawnMap, fleet.Setup.Supervision.Zones);
        }
        shownRobots = [.. robots];
        shownAt = fleet.Room.Clock.UtcNow;

        var presentStep = fleet.PresentStep();
        var routes = shownRobots.ConvertAll(robot => RouteOf(robot, presentStep));
        var details = new FleetScene(fleet.NowS, drawing, routes, deliveries.Describe())
        {
            Patrols = patrols.Describe(),
            Vehicles = [.. fleet.Driver.Vehicles.Select(WithItsRobot)],
            ParkedByTaskId = fleet.Evacuation?.Info.Id,
            Fixtures = [.. fixtures.All.Select(watch => watch.Describe())],
        };
        fleet.Room.View.Show(shownRobots.ConvertAll(robot => robot.Id), States, OwnChannels, WireJson.ToElement(details));
        PublishFrame();
    }

    private string Doing(FleetRobot robot)
    {
        var doing = robot switch
        {
            { HaltedFor: { } why } => $"Halted: {why}",
            { PausedFor: { } why } => $"Paused: {why}",
            { Errand: { } errand } => errand.Words,
            { Ahead.Count: > 0 } => "Making way",
            _ => "Idle",
        };
        if (robot.Mobile && detours.AvoidedBy(robot) is [_, ..] zones)
            doing = $"{doing}, round {string.Join(" and ", zones)}";
        if (robot.Mobile && fleet.IsRiding(robot))
            return $"{doing}; riding to {fleet.Levels.IdAt(fleet.Map.Points[robot.Node])}";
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

    private FleetRoute RouteOf(FleetRobot robot, int presentStep)
    {
        var radiusM = fleet.Map.Sizes.RadiusOf(robot.Spec);
        return new FleetRoute(robot.Id, Doing(robot), RoutePoints(robot, presentStep))
        {
            RadiusM = radiusM < fleet.Map.RadiusM ? radiusM : null,
            RobotType = robot.Spec.RobotType,
        };
    }

    private List<double[]> RoutePoints(FleetRobot robot, int presentStep)
    {
        var stepS = fleet.Map.SeparationM * robot.SecondsPerM;
        var held = robot.Held.Select((node, step) => (Step: step, Node: node));
        var planned = robot.Ahead.Select(move => (Step: move.Step - presentStep, move.Node));

        var points = new List<double[]>();
        foreach (var (step, node) in held.Concat(planned).Take(Math.Min(MostRoutePoints, MostPointsInAll / shownRobots.Count)))
        {
            var ownM = fleet.Levels.ToOwn(fleet.Map.Points[node]);
            double[] point = [Math.Round(step * stepS, 2), Math.Round(ownM.X, 2), Math.Round(ownM.Y, 2)];
            points.Add(fleet.Levels.Count > 1 ? [.. point, fleet.Levels.IndexAt(fleet.Map.Points[node])] : point);
        }
        return points;
    }

    private void PublishFrame()
    {
        var rowLength = 1 + OwnChannels.Length;
        var rows = new float[shownRobots.Count * rowLength];
        for (var index = 0; index < shownRobots.Count; index++)
        {
            var robot = shownRobots[index];
            var report = robot.Report;
            var planeM = report is { IsElsewhere: false } ? report?.PositionM : null;
            var ownM = planeM is null ? report?.PositionM : fleet.Levels.ToOwn(planeM.Value);
            var row = rows.AsSpan(index * rowLength, rowLength);
            row[0] = Array.IndexOf(States, StateOf(robot));
            row[1] = (float)(ownM?.X ?? double.NaN);
            row[2] = (float)(ownM?.Y ?? double.NaN);
            row[3] = (float)(report?.HeadingDeg ?? double.NaN);
            row[4] = (float)(report?.BatteryPercent ?? double.NaN);
            row[5] = (float)robot.Load;
            if (fleet.Levels.Count > 1)
                row[6] = planeM is null ? float.NaN : fleet.Levels.IndexAt(planeM.Value);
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
