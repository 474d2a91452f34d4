using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>Publishes frames, the scene and the installation's condition.</summary>
internal sealed class FleetView(FleetState fleet, DeliveryBook book, PatrolBook patrols) : IPhase
{
    private const int MostRoutePoints = 150;

    private static readonly TimeSpan ScenePeriod = TimeSpan.FromSeconds(0.8);
    private static readonly string[] States =
        ["idle", "driving", "waiting", "handling", "charging", "halted", "failed", "disabled", "unmeasured"];
    private static readonly string[] Channels = ["xM", "yM", "headingDeg", "batteryPercent", "load"];

    private (Roadmap Map, FleetMap Drawing)? drawn;
    private List<FleetRobot> shown = [];
    private DateTime shownAt;
    private bool wasBusy = true;

    public void Run()
    {
        var health = fleet.Driver.Health;
        var open = fleet.Room.Tasks.Open.Count;
        var room = fleet.Room;
        fleet.Watch(!health.Healthy && room.Clock.NowS > 10, "driverDown", null, code => new Alarm(Severity.Critical, code,
            $"{health.Name}: {health.Detail}. Robots stop at the end of the way that they were given.",
                "Check the broker and settings.vda5050."));
        var measured = fleet.Robots.Count(robot => robot.Report is not null);
        var working = fleet.Robots.Count(robot => robot.Mobile);
        room.Subsystems = [health,
            new Subsystem("Robots", working == fleet.Robots.Count || room.Interlock.Locked, $"{working} of {fleet.Robots.Count} can work")];
        room.Report(
            !health.Healthy ? room.Clock.NowS > 10 ? InstallationState.Faulted : InstallationState.Starting : open > 0
                ? InstallationState.Busy
                : InstallationState.Ready,
            !health.Healthy ? health.Detail : measured == 0
                ? "Waiting for robots to report"
                : $"{working} robots in service, {open} open tasks");

        var busy = fleet.Robots.Exists(robot => robot.Held.Count > 1) || open > 0;
        var due = room.Clock.UtcNow - shownAt > ScenePeriod * (busy || wasBusy || drawn?.Map != fleet.Map ? 1 : 5);
        if (due || !shown.SequenceEqual(fleet.Robots))
        {
            wasBusy = busy;
            Show(fleet.Robots);
        }
        else
        {
            Publish();
        }
    }

    public void Show(IReadOnlyList<FleetRobot> robots)
    {
        if (drawn?.Map != fleet.Map)
            drawn = (fleet.Map, Draw(fleet.Map) with { Zones = fleet.Setup.Supervision.Zones });
        shown = [.. robots];
        shownAt = fleet.Room.Clock.UtcNow;
        var details = new FleetScene(fleet.NowS, drawn!.Value.Drawing, [.. shown.Select(RouteOf)], book.Describe())
        {
            Patrols = patrols.Describe(),
        };
        fleet.Room.View.Show([.. shown.Select(robot => robot.Id)], States, Channels, WireJson.ToElement(details));
        Publish();
    }

    private static FleetMap Draw(Roadmap map) => new(map.RadiusM, map.Site.Floor?.Rings ?? [],
        [
            .. map.Site.Lanes.Select(lane =>
                new FleetLane(lane.Id, Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM), lane.OneWay, map.ClosedLanes.Contains(lane.Id))),
            .. map.Links.Where(link => link.Lane is null)
                .Select(link => new FleetLane(null, Roadmap.Key(map.Points[link.From]), Roadmap.Key(map.Points[link.To]),
                link.OneWay, false)),
        ],
        map.Site.Places, [.. map.Obstacles.Select(obstacle => obstacle.CornersM)]);

    private FleetRoute RouteOf(FleetRobot robot)
    {
        var stepS = fleet.Map.SeparationM * robot.SecondsPerM;
        var firstStep = fleet.Robots.Select(other => other.Ahead.TryPeek(out var next) ? next.Step - other.Held.Count : int.MaxValue)
            .DefaultIfEmpty().Min();
        var points = robot.Held.Select((node, step) => (Step: step, Node: node))
            .Concat(robot.Ahead.Select(move => (Step: move.Step - firstStep, move.Node)))
            .Take(MostRoutePoints).Select(move => new[] { move.Step * stepS, fleet.Map.Points[move.Node].X, fleet.Map.Points[move.Node].Y }.Select(value => Math.Round(value, 2)).ToArray());
        var doing = robot.HaltedFor is { } why ? $"Halted: {why}" : robot.Errand?.Words ?? (robot.Ahead.Count > 0 ? "Making way" : "Idle");
        return new FleetRoute(robot.Id, robot is { WaitingFor: { } other, Held.Count: 1 } ? $"{doing}; waiting for {other}" : doing,
            [.. points]);
    }

    private void Publish()
    {
        var rows = new float[shown.Count * (Channels.Length + 1)];
        foreach (var (index, robot) in shown.Index())
        {
            ReadOnlySpan<double> row = robot.Report is { } report
                ? [report.PositionM.X, report.PositionM.Y, report.HeadingDeg, report.BatteryPercent, robot.Load]
                : [double.NaN, double.NaN, double.NaN, double.NaN, robot.Load];
            var at = index * (Channels.Length + 1);
            rows[at] = Array.IndexOf(States, StateOf(robot));
            foreach (var value in row)
                rows[++at] = (float)value;
        }

        fleet.Room.View.Publish(rows);
    }

    private string StateOf(FleetRobot robot) => robot switch
    {
        _ when fleet.Room.Interlock.Switches.Disabled.ContainsKey(robot.Id) => "disabled",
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
