using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Discs that drive where they are told, a little slower than they might, and do not look out for one another.</summary>
internal sealed class FleetSimulator(FleetSetup setup, int seed, string? dataFolder) : IFleetDriver
{
    // All assumptions.
    private const double SensorRangeM = 6;
    private const double SlowestPace = 0.8;
    private const double IdleDrainShare = 0.1;
    private const double ShortestProcessingS = 5, LongestProcessingS = 60;

    private const double LongestStepS = 0.25;
    private const int HeaderLength = 2;

    // The clock and the collisions, then a row for each robot.
    private readonly double[] world = new double[HeaderLength + FleetLimits.MostRobots * SimulatedRobot.RowLength];
    private readonly Dictionary<string, SimulatedRobot> robots = [];
    private readonly List<Obstacle> obstacles = [.. setup.Map.Site.HiddenObstacles];
    private readonly Vec2[] chargers = [.. setup.NodesOf(SitePlaceRole.Charger).Select(node => setup.Map.Points[node])];
    private readonly ConcurrentQueue<string?> crates = new();
    private readonly ActiveFaults faults = new();
    private readonly Random random = new(seed);
    private HashSet<(SimulatedRobot, SimulatedRobot?)> touching = [];
    private WorldFile? file;

    /// <summary>Raised with the robot's place whenever a load is truly picked up or put down.</summary>
    public event Action<LoadAction, Vec2>? Handled;

    /// <summary>Raised with a robot's id and both ends of each stretch that it truly drives.</summary>
    public event Action<string, Vec2, Vec2>? Moved;

    public double NowS => world[0];

    /// <summary>How often two robots, or a robot and a wall or obstacle, have come to touch.</summary>
    public int Collisions => (int)world[1];

    public double DistanceM { get; private set; }

    public double LowestBatteryPercent { get; private set; } = 100;

    public Subsystem Health => new("Simulator", true, $"{Collisions} collisions in truth");

    public IEnumerable<FleetRobotSpec> Strangers => [];

    public IEnumerable<Obstacle> Sightings =>
        obstacles.Where(obstacle => robots.Values.Any(robot => InTouch(robot) && obstacle.IsWithin(SensorRangeM, robot.PositionM)));

    public void Start() => file ??= dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "fleet.world"), world);

    public void Enlist(FleetRobotSpec robot)
    {
        if (robots.ContainsKey(robot.Id))
            return;
        var rows = Enumerable.Range(0, FleetLimits.MostRobots)
            .Select(row => new SimulatedRobot(robot, world, HeaderLength + row * SimulatedRobot.RowLength)).ToList();
        var key = SimulatedRobot.KeyOf(robot.Id);
        var body = robots[robot.Id] = rows.Find(row => row.Key == key) ?? rows.First(row => row.Key == 0);
        if (body.Key != key)
        {
            body.Key = key;
            body.PositionM = robot.StartM!.Value;
            body.BatteryPercent = robot.BatteryPercent;
        }
    }

    public void Dismiss(string robotId)
    {
        if (robots.Remove(robotId, out var robot))
            robot.Key = 0;
    }

    public void Advance(double elapsedS)
    {
        while (crates.TryDequeue(out var robotId))
            DropCrate(robotId);
        do
        {
            var stepS = Math.Min(elapsedS, LongestStepS);
            faults.Advance(stepS);
            var moved = false;
            foreach (var robot in robots.Values)
                moved |= Step(robot, stepS);
            if (moved)
                CountCollisions();
            world[0] = world[0] + stepS;
            elapsedS = elapsedS - stepS;
        }
        while (elapsedS > 0);
        file?.Save();
    }

    public RobotReport? Read(string robotId) => InTouch(robots[robotId]) ? Truth(robotId) : null;

    /// <summary>What a robot would report, in touch or not.</summary>
    public RobotReport Truth(string robotId)
    {
        var robot = robots[robotId];
        return new(robot.PositionM, robot.HeadingDeg, robot.BatteryPercent,
            robot.Way.Count)
        { Charging = robot.Charging, Trouble = TroubleOf(robot) };
    }

    public void Drive(string robotId, Waypoint from, IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> horizon)
    {
        foreach (var waypoint in released)
            Reach(robotId)?.Way.Enqueue(waypoint.PositionM);
    }

    public void Halt(string robotId)
    {
        if (Reach(robotId) is not { } robot)
            return;
        robot.Way.Clear();
        robot.Action = null;
    }

    public void Act(string robotId, Waypoint at, LoadAction action)
    {
        if (Reach(robotId) is { } robot)
            (robot.Action, robot.ActionLeftS) = (action, robot.Spec.HandlingS);
    }

    public ActionStatus StatusOf(string robotId, string actionId) => robots[robotId] switch
    {
        var robot when robot.Action?.Id == actionId => ActionStatus.Running,
        var robot when robot.FinishedAction == SimulatedRobot.KeyOf(actionId) => ActionStatus.Done,
        var robot => robot.FailedActionId == actionId ? ActionStatus.Failed : ActionStatus.Unknown,
    };

    public void Charge(string robotId, bool charging)
    {
        if (Reach(robotId) is { } robot)
        {
            robot.Charging = charging
                && chargers.Any(charger => charger.DistanceTo(robot.PositionM) < setup.Map.RadiusM + setup.Settings.MarginM);
        }
    }

    public bool HasProcessed(string robotId, string loadId, double forS) =>
        forS >= ShortestProcessingS + SimulatedRobot.KeyOf($"{loadId}/{seed}") % (LongestProcessingS - ShortestProcessingS);

    public void Inject(Fault? fault)
    {
        if (fault is null or { Type: SimulatedFaults.Obstacle })
            crates.Enqueue(fault?.RobotId);
        faults.Inject(fault);
    }

    public void Dispose() => file?.Dispose();

    private bool InTouch(SimulatedRobot robot) => !faults.Has(SimulatedFaults.LostLink, robot.Spec.Id);

    private SimulatedRobot? Reach(string robotId) => robots.GetValueOrDefault(robotId) is { } robot && InTouch(robot) ? robot : null;

    private string? TroubleOf(SimulatedRobot robot) => faults.Has(SimulatedFaults.Breakdown, robot.Spec.Id) ? "its drive has failed"
        : robot.BatteryPercent <= 0 && !robot.Charging ? "its battery is flat"
        : null;

    /// <summary>Says whether the robot moved.</summary>
    private bool Step(SimulatedRobot robot, double stepS)
    {
        var before = robot.PositionM;
        var headingDeg = robot.HeadingDeg;
        var able = TroubleOf(robot) is null && !faults.Has(SimulatedFaults.Delay, robot.Spec.Id);
        if (able && robot.Action is { } action && (robot.ActionLeftS -= stepS) <= 0)
            Finish(robot, action);
        for (var leftM = able ? robot.Spec.SpeedMPerS * robot.Pace * stepS : 0; leftM > 0 && robot.Way.TryPeek(out var goal);)
        {
            var toGo = goal - robot.PositionM;
            if (robot.Spec.TurnDegPerS is not null && robot.Spec.SpeedMPerS * robot.Pace is var speed
                && (leftM = speed * robot.Face(toGo, leftM / speed)) <= 0)
            {
                break;
            }

            var next = toGo.Length <= leftM ? goal : robot.PositionM + toGo * (leftM / toGo.Length);

            // Its own scanner stops it short of a thing that is not on the map.
            if (obstacles.Exists(obstacle => obstacle.IsWithin(setup.Map.RadiusM, next)))
                break;
            Moved?.Invoke(robot.Spec.Id, robot.PositionM, next);
            DistanceM = DistanceM + Math.Min(leftM, toGo.Length);
            leftM = leftM - toGo.Length;
            robot.PositionM = next;
            robot.HeadingDeg = double.RadiansToDegrees(Math.Atan2(toGo.Y, toGo.X));
            robot.Charging = false;
            if (next != goal)
                break;
            robot.Way.Dequeue();
            robot.Pace = double.Lerp(SlowestPace, 1, random.NextDouble());
            robot.Strain = robot.Spec.DrainNoise > 0 ? 1 + robot.Spec.DrainNoise * (2 * random.NextDouble() - 1) : 1;
        }

        var works = robot.PositionM != before || robot.HeadingDeg != headingDeg || robot.Action is not null;
        robot.BatteryPercent += 100 * stepS * (robot.Charging
            ? 1 / robot.Spec.ChargingS
            : -(works ? robot.Strain : IdleDrainShare) * robot.Spec.DrainFactor / robot.Spec.EnduranceS);
        LowestBatteryPercent = Math.Min(LowestBatteryPercent, robot.BatteryPercent);
        return robot.PositionM != before;
    }

    private void Finish(SimulatedRobot robot, LoadAction action)
    {
        robot.Action = null;
        if (faults.Has(SimulatedFaults.FailedHandling, robot.Spec.Id))
        {
            robot.FailedActionId = action.Id;
            return;
        }

        robot.FinishedAction = SimulatedRobot.KeyOf(action.Id);
        Handled?.Invoke(action, robot.PositionM);
    }

    private void CountCollisions()
    {
        var now = new HashSet<(SimulatedRobot, SimulatedRobot?)>();
        var bodies = robots.Values.ToArray();
        var radiusM = setup.Map.RadiusM - 1e-6;
        var places = Array.ConvertAll(bodies, body => body.PositionM);
        for (var one = 0; one < bodies.Length; one++)
        {
            for (var other = 0; other < one; other++)
            {
                if ((places[one] - places[other]).LengthSquared < 4 * radiusM * radiusM)
                    now.Add((bodies[one], bodies[other]));
            }

            // Walls are costly to measure, so each robot is checked against them at one step in four.
            var checksWalls = bodies[one].Way.Count > 0 && (one + (long)(NowS / LongestStepS)) % 4 == 0;
            if (checksWalls ? setup.Map.Site.Floor?.Admits(new Segment(places[one], places[one]), radiusM) == false
                : touching.Contains((bodies[one], null)))
            {
                now.Add((bodies[one], null));
            }
        }

        world[1] += now.Count(pair => !touching.Contains(pair));
        touching = now;
    }

    /// <summary>Puts a crate ahead of a robot, where it hits nobody. With no robot named, takes all crates away.</summary>
    private void DropCrate(string? robotId)
    {
        if (robotId is null)
            obstacles.RemoveAll(obstacle => !setup.Map.Site.HiddenObstacles.Contains(obstacle));
        if (robotId is null || !robots.TryGetValue(robotId, out var robot))
            return;
        var radiusM = setup.Map.RadiusM;
        var half = new Vec2(setup.Map.RadiusM, setup.Map.RadiusM);
        var spots = Enumerable.Range(6, 20).Select(k => robot.PositionM + Vec2.FromDegrees(robot.HeadingDeg) * (k * radiusM));
        obstacles.AddRange(spots.Select(spot => Obstacle.Box(spot - half, spot + half))
            .Where(crate => !robots.Values.Any(other => crate.IsWithin(2 * radiusM, other.PositionM))).Take(1));
    }
}
