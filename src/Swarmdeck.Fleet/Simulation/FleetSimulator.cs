using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Simulation.Building;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>
/// Discs that drive where they are told, a little slower than they might, and do not look out for one another. In the rough profile each
/// has a <see cref="RoughDrive"/>, and does not look out for obstacles either.
/// </summary>
internal sealed class FleetSimulator(FleetSetup setup, int seed, string? dataFolder) : FleetDriver
{
    /// <summary>Collisions are looked for after each step, so a robot must not pass through another within one.</summary>
    public const double LongestStepS = 0.25;

    // All assumptions.
    private const double SensorRangeM = 6;
    private const double SlowestPace = 0.8;
    private const double IdleDrainShare = 0.1;
    private const double ShortestProcessingS = 5;
    private const double LongestProcessingS = 60;
    private const double VeerDeg = 1.5;

    // A crate falls on the first free spot of these, which lie ahead of a robot a radius apart.
    private const int NearestCrateInRadii = 6;
    private const int CrateSpots = 20;

    // The world's numbers are the clock and the count of collisions, then a row for each robot.
    private const int ClockIndex = 0;
    private const int CollisionsIndex = 1;
    private const int HeaderLength = 2;

    /// <summary>A file of another size would be begun afresh, so the rows beyond those that a stored site has are in a second.</summary>
    private const int RowsInFirstFile = 250;

    private readonly double[] world = new double[HeaderLength + RowsInFirstFile * SimulatedRobot.RowLength];
    private readonly double[] moreRows = new double[(FleetLimits.MostRobots - RowsInFirstFile) * SimulatedRobot.RowLength];
    private readonly Dictionary<string, SimulatedRobot> robots = [];
    private readonly List<Obstacle> obstacles = [.. setup.Map.Site.HiddenObstacles];
    private readonly ContactTracker contacts = new(setup.Map.Site.Floor, setup.Map.RadiusM);
    private readonly ActiveFaults faults = new();
    private readonly Random random = new(seed);

    /// <summary>The robots ahead of which a crate is to fall. Null takes all crates away.</summary>
    private readonly ConcurrentQueue<string?> crateOrders = new();

    private Vec2[] chargers = ChargersOf(setup);
    private WorldFile? file;
    private WorldFile? secondFile;

    /// <summary>Raised with the robot's place whenever a load is truly picked up or put down.</summary>
    public event Action<LoadAction, Vec2>? Handled;

    /// <summary>Raised with a robot's id and both ends of each stretch that it truly drives.</summary>
    public event Action<string, Vec2, Vec2>? Moved;

    public override double NowS => world[ClockIndex];

    /// <summary>How often two robots, or a robot and a wall or obstacle, have come to touch. Two in one lift count as that.</summary>
    public int Collisions => (int)world[CollisionsIndex] + Building.SharedRides;

    public override SimulatedBuilding Building { get; } = new(setup.Map.Site, seed);

    public double DistanceM { get; private set; }

    public double LowestBatteryPercent { get; private set; } = 100;

    public override Subsystem Health => new(
        "Simulator",
        true,
        Building.IsEmpty
            ? $"{Collisions} collisions in truth"
            : $"{Collisions} collisions and {Building.ClosedDoorsPassed} closed doors passed in truth");

    public override IEnumerable<Obstacle> Sightings => obstacles.Where(IsSensed);

    public override void Start()
    {
        if (dataFolder is null)
            return;
        file ??= new WorldFile(Path.Combine(dataFolder, "fleet.world"), world);
        secondFile ??= new WorldFile(Path.Combine(dataFolder, "fleet-more.world"), moreRows);
        Building.Open(dataFolder);
    }

    public override void TakeNewSite(FleetSetup edited)
    {
        chargers = ChargersOf(edited);
        Building.TakeSite(edited.Map.Site);
    }

    /// <summary>A robot that the world has a row for is where it was left. Any other begins at its start.</summary>
    public override void Enlist(FleetRobotSpec robot)
    {
        if (robots.ContainsKey(robot.Id))
            return;

        var key = SimulatedRobot.KeyOf(robot.Id);
        var rows = Enumerable.Range(0, FleetLimits.MostRobots).Select(row => row < RowsInFirstFile
            ? new SimulatedRobot(robot, world, HeaderLength + row * SimulatedRobot.RowLength)
            : new SimulatedRobot(robot, moreRows, (row - RowsInFirstFile) * SimulatedRobot.RowLength));
        var body = rows.FirstOrDefault(row => row.Key == key);
        if (body is null)
        {
            body = rows.First(row => row.Key == SimulatedRobot.NoKey);
            body.Key = key;
            body.PositionM = robot.StartM!.Value;
            body.BatteryPercent = robot.BatteryPercent;
        }
        else if (setup.Drawn.NewlyRead.Count > 0 && setup.Map.Site.Floor?.Holds(body.PositionM) == false)
        {
            // It was left where an earlier release took the map to have floor.
            body.PositionM = robot.StartM!.Value;
        }
        body.RadiusM = setup.Map.Sizes.RadiusOf(robot);
        body.Rough = setup.IsRough ? new RoughDrive(body, random) : null;
        robots.Add(robot.Id, body);
    }

    public override void Dismiss(string robotId)
    {
        if (robots.Remove(robotId, out var robot))
            robot.Key = SimulatedRobot.NoKey;
    }

    public override void Advance(double elapsedS)
    {
        while (crateOrders.TryDequeue(out var robotId))
        {
            if (robotId is null)
                obstacles.RemoveAll(obstacle => !setup.Map.Site.HiddenObstacles.Contains(obstacle));
            else if (robots.TryGetValue(robotId, out var robot))
                DropCrateAheadOf(robot);
        }

        // Even with no time passed there is one step, in which new faults take effect.
        do
        {
            var stepS = Math.Min(elapsedS, LongestStepS);
            StepWorld(stepS);
            elapsedS -= stepS;
        }
        while (elapsedS > 0);
        file?.Save();
        secondFile?.Save();
        Building.Save();
    }

    public override RobotReport? Read(string robotId) =>
        Listener(robotId) is { } robot ? robot.Rough?.Blur(Truth(robotId)) ?? Truth(robotId) : null;

    /// <summary>What a robot would report, in touch or not.</summary>
    public RobotReport Truth(string robotId)
    {
        var robot = robots[robotId];
        return new RobotReport(robot.PositionM, robot.HeadingDeg, robot.BatteryPercent, robot.Way.Count)
        {
            Charging = robot.Charging,
            Trouble = TroubleOf(robot),
        };
    }

    public override ActionStatus StatusOf(string robotId, string actionId)
    {
        var robot = robots[robotId];
        if (robot.Action?.ActionId == actionId)
            return ActionStatus.Running;
        if (robot.FinishedActionKey == SimulatedRobot.KeyOf(actionId))
            return ActionStatus.Done;
        return robot.FailedActionId == actionId ? ActionStatus.Failed : ActionStatus.Unknown;
    }

    /// <summary>The length comes from a hash, so that it is the same after a restart.</summary>
    public override bool HasProcessed(string robotId, string loadId, double forS) =>
        forS >= ShortestProcessingS + SimulatedRobot.KeyOf($"{loadId}/{seed}") % (LongestProcessingS - ShortestProcessingS);

    protected override void Drive(DriveRobot command)
    {
        if (Listener(command.RobotId) is not { } robot)
            return;
        if (robot.Rough is { } rough)
            rough.Drive(command.Released.Count, Obey);
        else
            Obey();

        void Obey()
        {
            robot.SpeedLimitMPerS = command.SpeedMPerS;
            foreach (var waypoint in command.Released)
                robot.Way.Enqueue(waypoint);
        }
    }

    protected override void Halt(string robotId)
    {
        if (Listener(robotId) is not { } robot)
            return;
        if (robot.Rough is { } rough)
        {
            rough.Halt();
            return;
        }
        robot.ForgetWay();
        robot.Action = null;
    }

    protected override void ChangeLevel(ChangeLevel command)
    {
        if (Listener(command.RobotId) is { Way.Count: 0 } robot)
            robot.PositionM += Building.ShiftTo(command.At.Level!.Id, robot.PositionM);
    }

    protected override void Handle(LoadAction action)
    {
        if (Listener(action.RobotId) is not { } robot)
            return;
        robot.Action = action;
        robot.ActionLeftS = robot.Spec.HandlingS;
    }

    protected override void Charge(string robotId, bool charging)
    {
        if (Listener(robotId) is not { } robot)
            return;
        var reachM = robot.RadiusM + setup.Settings.MarginM;
        robot.Charging = charging && chargers.Any(charger => charger.DistanceTo(robot.PositionM) < reachM);
    }

    protected override void Inject(Fault? fault)
    {
        if (fault is null or { FixtureId: not null })
            Building.Inject(fault);
        if (fault is null or { Type: SimulatedFaults.Obstacle })
            crateOrders.Enqueue(fault?.RobotId);
        faults.Inject(fault);
    }

    protected override void Dispose(bool disposing)
    {
        file?.Dispose();
        secondFile?.Dispose();
        Building.Dispose();
        base.Dispose(disposing);
    }

    private static Vec2[] ChargersOf(FleetSetup site) => [.. site.NodesOf(SitePlaceRole.Charger).Select(node => site.Map.Points[node])];

    private bool IsInTouch(SimulatedRobot robot) => !faults.Has(SimulatedFaults.LostLink, robot.Spec.Id);

    /// <summary>The robot that a command is for; null if it cannot hear.</summary>
    private SimulatedRobot? Listener(string robotId) => robots.TryGetValue(robotId, out var robot) && IsInTouch(robot) ? robot : null;

    private bool IsSensed(Obstacle obstacle) =>
        robots.Values.Any(robot => IsInTouch(robot) && obstacle.IsWithin(SensorRangeM, robot.PositionM));

    private string? TroubleOf(SimulatedRobot robot)
    {
        if (faults.Has(SimulatedFaults.Breakdown, robot.Spec.Id))
            return "its drive has failed";
        return robot is { BatteryPercent: <= 0, Charging: false } ? "its battery is flat" : null;
    }

    private void StepWorld(double stepS)
    {
        faults.Advance(stepS);
        Building.Step(stepS, robots.Values);
        var anyMoved = false;
        foreach (var robot in robots.Values)
        {
            var positionM = robot.PositionM;
            var headingDeg = robot.HeadingDeg;
            robot.Rough?.BeginStep(stepS);
            if (TroubleOf(robot) is null && !faults.Has(SimulatedFaults.Delay, robot.Spec.Id))
            {
                StepAction(robot, stepS);
                StepMotion(robot, stepS);
            }
            else
            {
                robot.Rough?.StopDead();
            }

            var moved = robot.PositionM != positionM;
            StepBattery(robot, stepS, works: moved || robot.HeadingDeg != headingDeg || robot.Action is not null);
            if (moved)
                Building.JudgeDriving(robot, new Segment(positionM, robot.PositionM));
            anyMoved |= moved;
        }

        if (anyMoved)
            world[CollisionsIndex] += contacts.CountNew([.. robots.Values], step: (long)(NowS / LongestStepS));
        world[ClockIndex] += stepS;
    }

    private void StepAction(SimulatedRobot robot, double stepS)
    {
        if (robot.Action is not { } action)
            return;
        robot.ActionLeftS -= stepS;
        if (robot.ActionLeftS > 0)
            return;

        robot.Action = null;
        if (faults.Has(SimulatedFaults.FailedHandling, robot.Spec.Id))
        {
            robot.FailedActionId = action.ActionId;
            return;
        }
        robot.FinishedActionKey = SimulatedRobot.KeyOf(action.ActionId);
        Handled?.Invoke(action, robot.PositionM);
    }

    /// <summary>The robot's offset is set aside while it follows its way, and then grows with the distance.</summary>
    private void StepMotion(SimulatedRobot robot, double stepS)
    {
        if (robot.Way.Count == 0)
        {
            robot.Rough?.StopDead();
            return;
        }

        var metres = robot.Rough?.MetresIn(stepS) ?? robot.SpeedMPerS * stepS;
        var beforeM = DistanceM;
        robot.PositionM -= robot.OffsetM;
        StepAlongWay(robot, metres);

        var drivenM = DistanceM - beforeM;
        if (faults.Has(SimulatedFaults.Veer, robot.Spec.Id))
            robot.OffsetM += Vec2.FromDegrees(robot.HeadingDeg + 90) * (drivenM * double.SinPi(VeerDeg / 180));
        else if (robot.Rough is { } rough)
            robot.OffsetM = rough.Wander(robot.OffsetM, drivenM);
        robot.PositionM += robot.OffsetM;
    }

    /// <summary>
    /// An ideal robot's own scanner stops it short of a thing that is not on the map. A rough one is stopped by the thing.
    /// </summary>
    private void MeetObstacle(SimulatedRobot robot)
    {
        if (robot.Rough is not { } rough)
            return;
        rough.StopDead();
        world[CollisionsIndex] += robot.HasCrashed ? 0 : 1;
        robot.HasCrashed = true;
    }

    private void StepAlongWay(SimulatedRobot robot, double leftM)
    {
        while (leftM > 0 && robot.Way.TryPeek(out var waypoint))
        {
            var goal = waypoint.PositionM;
            var toGo = goal - robot.PositionM;
            leftM = robot.TurnToFace(toGo, leftM);
            if (leftM <= 0)
                return;

            var next = toGo.Length <= leftM ? goal : robot.PositionM + toGo * (leftM / toGo.Length);
            if (obstacles.Exists(obstacle => obstacle.IsWithin(robot.RadiusM, next)))
            {
                MeetObstacle(robot);
                return;
            }

            if (robot.HasCrashed)
                robot.HasCrashed = obstacles.Exists(obstacle => obstacle.IsWithin(2 * robot.RadiusM, next));
            Moved?.Invoke(robot.Spec.Id, robot.PositionM, next);
            DistanceM += Math.Min(leftM, toGo.Length);
            leftM -= toGo.Length;
            robot.PositionM = next;
            robot.HeadingDeg = SimulatedRobot.HeadingDegOf(toGo);
            robot.Charging = false;
            if (next != goal)
                return;

            // What is left of the step is driven under the next lane's limit.
            var beforeMPerS = robot.SpeedMPerS;
            robot.Way.Dequeue();
            leftM *= Math.Min(1, robot.SpeedMPerS / beforeMPerS);
            DrawNextLink(robot);
        }
    }

    private void DrawNextLink(SimulatedRobot robot)
    {
        robot.Pace = double.Lerp(SlowestPace, 1, random.NextDouble());
        if (robot.Spec.DrainNoise > 0)
            robot.Strain = 1 + robot.Spec.DrainNoise * (2 * random.NextDouble() - 1);
    }

    private void StepBattery(SimulatedRobot robot, double stepS, bool works)
    {
        var effort = works ? robot.Strain : IdleDrainShare;
        var sharePerS = robot.Charging ? 1 / robot.Spec.ChargingS : -effort * robot.Spec.DrainFactor / robot.Spec.EnduranceS;
        robot.BatteryPercent += 100 * stepS * sharePerS;
        LowestBatteryPercent = Math.Min(LowestBatteryPercent, robot.BatteryPercent);
    }

    /// <summary>It falls where it hits nobody.</summary>
    private void DropCrateAheadOf(SimulatedRobot robot)
    {
        var radiusM = setup.Map.RadiusM;
        var half = new Vec2(radiusM, radiusM);
        foreach (var radii in Enumerable.Range(NearestCrateInRadii, CrateSpots))
        {
            var spot = robot.PositionM + Vec2.FromDegrees(robot.HeadingDeg) * (radii * radiusM);
            var crate = Obstacle.Box(spot - half, spot + half);
            if (robots.Values.Any(other => crate.IsWithin(2 * radiusM, other.PositionM)))
                continue;
            obstacles.Add(crate);
            return;
        }
    }
}
