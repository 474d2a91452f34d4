using System.Collections.Concurrent;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// The truth behind the simulator and the CAN emulator: robots that run whatever tracks they are given, and stop when they touch. Every
/// size of error here is an assumption. Not thread-safe, except for <see cref="Inject"/>.
/// </summary>
internal sealed class ArmWorld : IDisposable
{
    /// <summary>The standard deviation of where a long move ends.</summary>
    private const double ScatterDeg = 0.02;

    /// <summary>Of the moving robots that are halted for another's collision, the share that the jolt makes flag one too.</summary>
    private const double JoltedShare = 0.1;

    /// <summary>A move this long ends with a fresh error. A shorter one keeps a share of what the last one left.</summary>
    private const double LongMoveDeg = 5;

    /// <summary>A slipped gear puts the elbow out by this share of the buffer.</summary>
    private const double SlipShare = 0.35;

    /// <summary>A robot takes a track that is this much too fast, as times are rounded on their way to it.</summary>
    private const double SpeedAllowance = 1.01;

    /// <summary>An arm takes at least this many checks for touches to move by its buffer.</summary>
    private const int ChecksPerBuffer = 4;

    private readonly ArmInstrument instrument;
    private readonly Random? random;
    private readonly SavedArms saved;
    private readonly double stepS;

    // By robot: how it is really built, its track, and for how long it has run that; null while it is not running.
    private readonly ArmFlaws[] flaws;
    private readonly IReadOnlyList<double[]>?[] tracks;
    private readonly double?[] ranForS;

    // By robot: how far its arms are from its motors within the backlash, and its place among those that flagged a collision.
    private readonly Joints[] playDeg;
    private readonly int?[] collisionOrders;

    private readonly Contacts contacts;
    private readonly Random jolts;

    /// <summary>The ids of robots that are to hit something in the next move. The values mean nothing.</summary>
    private readonly ConcurrentDictionary<string, bool> injectedCollisions = new();

    // Of the move under way: its longest track, and how far into it the robots are.
    private double moveLengthS;
    private double moveElapsedS;
    private int flaggedInMove;

    /// <param name="driver">Gives the seed and the profile. Null makes robots that are exactly as their layout says.</param>
    public ArmWorld(ArmInstrument instrument, DriverSpec? driver, string? dataFolder)
    {
        this.instrument = instrument;
        random = driver is null ? null : new Random(driver.Seed);
        jolts = new Random(driver?.Seed ?? 0);
        saved = new SavedArms(instrument.Home, dataFolder);
        flaws = [.. instrument.Arms.Select(FlawsOf)];
        tracks = new IReadOnlyList<double[]>?[flaws.Length];
        ranForS = new double?[flaws.Length];
        playDeg = new Joints[flaws.Length];
        collisionOrders = new int?[flaws.Length];
        contacts = new Contacts(instrument, Array.ConvertAll(flaws, robot => robot.Built), TruePose);
        stepS = Geometry.BufferMm / ChecksPerBuffer / flaws.Max(robot => robot.Built.SweepMm(Geometry.SpeedDegPerS));

        ArmFlaws FlawsOf(Arm designed)
        {
            if (random is null)
                return new ArmFlaws(designed);
            return driver?.Profile == DriverSpec.Rough ? ArmFlaws.Rough(designed, random) : ArmFlaws.Slight(designed, random);
        }
    }

    /// <summary>Raised with a robot that has just flagged a collision.</summary>
    public event Action<int>? Collided;

    public ActiveFaults Faults { get; } = new();

    public double TimeS { get; private set; }

    public int Collisions => saved.Collisions;

    /// <summary>The robots whose collision detection is off.</summary>
    public HashSet<int> Numb { get; } = [];

    private IEnumerable<int> Robots => Enumerable.Range(0, flaws.Length);

    private ArmGeometry Geometry => instrument.Home.Geometry;

    /// <summary>Null mends every fault.</summary>
    public void Inject(Fault? fault)
    {
        if (fault is null)
            injectedCollisions.Clear();
        if (fault is { Type: SimulatedFaults.Collision, RobotId: { } id })
            injectedCollisions[id] = true;
        else
            Faults.Inject(fault);
    }

    public bool Suffers(int robot, string fault) => Faults.Has(fault, instrument.Home.Robots[robot].Id);

    /// <summary>Null for a robot that has lost its power.</summary>
    public RobotStatus? StatusOf(int robot)
    {
        if (Suffers(robot, SimulatedFaults.SilentRobot))
            return null;

        var flags = saved.FlagsOf(robot);
        return new RobotStatus(saved.EncodersOf(robot), IsRunning(robot))
        {
            AlphaCollided = flags.HasFlag(SavedArms.CollidedAxes.Alpha),
            BetaCollided = flags.HasFlag(SavedArms.CollidedAxes.Beta),
            CollisionOrder = collisionOrders[robot],
        };
    }

    public Truth Truth() => new([.. Robots.Select(robot => flaws[robot].Built.FibreAt(TruePose(robot)))], Collisions)
    {
        OtherFibresMm = instrument.Fibres.Other is { } other ? [.. Robots.Select(robot => ScienceFibreMm(robot, other))] : null,
    };

    /// <summary>What a camera would see with one type of science fibre lit; null while its frames are lost.</summary>
    public Vec2[]? ScienceLightsMm(string type) => Faults.Has(SimulatedFaults.LostFrames)
        ? null
        : [.. instrument.FiducialsMm, .. Robots.Select(robot => ScienceFibreMm(robot, type)).OfType<Vec2>()];

    /// <summary>What a camera would see; null while its frames are lost.</summary>
    public Vec2[]? LightsMm()
    {
        if (Faults.Has(SimulatedFaults.LostFrames))
            return null;

        var lit = Robots.Where(robot => !Suffers(robot, SimulatedFaults.DarkFibre));
        return [.. instrument.FiducialsMm, .. lit.Select(robot => flaws[robot].Built.MetrologyAt(TruePose(robot)))];
    }

    /// <summary>Puts a robot somewhere at once, as a hand might. Its encoders follow, and it tells nobody.</summary>
    public void Turn(int robot, Joints pose)
    {
        var halfDeg = flaws[robot].BacklashDeg * 0.5;
        playDeg[robot] = (playDeg[robot] - (pose - saved.EncodersOf(robot))).Clamped(halfDeg * -1, halfDeg);
        saved.SetEncoders(robot, pose);
        contacts.Place(robot, TruePose(robot));
    }

    public bool IsLoaded(int robot) => tracks[robot] is not null;

    /// <summary>False if the robot refuses: it checks its own limits and speeds, and knows nothing of its neighbours.</summary>
    /// <param name="points">From where the robot is at 0 s.</param>
    public bool TryLoad(int robot, IReadOnlyList<double[]> points)
    {
        var isPossible = points.Count > 0 && points.Zip(points.Skip(1)).All(leg => CanRun(robot, leg.First, leg.Second));
        var isReady = StatusOf(robot) is { Moving: false, Collided: false } && !Suffers(robot, SimulatedFaults.RefusedTrajectory);
        if (!isPossible || !isReady)
            return false;

        tracks[robot] = points;
        return true;
    }

    public void Start(int robot)
    {
        if (tracks[robot] is not { } points || IsRunning(robot) || Suffers(robot, SimulatedFaults.StuckRobot))
            return;

        // Robots that start with no time between them are one move.
        if (moveElapsedS > 0)
            moveLengthS = 0;
        moveElapsedS = 0;
        flaggedInMove = 0;
        moveLengthS = Math.Max(moveLengthS, points[^1][0]);
        ranForS[robot] = 0;

        var furthestDeg = points.Max(point => Joints.Of(point).TurnTo(saved.EncodersOf(robot)));
        var freshShare = Math.Min(1, furthestDeg / LongMoveDeg);
        saved.SetScatter(robot, Joints.Lerp(saved.ScatterOf(robot), Noise(ScatterDeg), freshShare));
    }

    public void Halt(int robot)
    {
        tracks[robot] = null;
        ranForS[robot] = null;
    }

    /// <summary>A halt as SDSS-V's robots take it: after another's collision, it makes some flag one too.</summary>
    public void HaltAbruptly(int robot)
    {
        if (IsRunning(robot) && flaggedInMove > 0 && jolts.NextDouble() < JoltedShare)
            FlagCollision(robot);
        Halt(robot);
    }

    /// <summary>The flag of a robot that is stuck stays up.</summary>
    public void Clear(int robot)
    {
        Halt(robot);
        collisionOrders[robot] = null;
        if (!Suffers(robot, SimulatedFaults.StuckRobot))
            saved.SetFlags(robot, SavedArms.CollidedAxes.None);
    }

    public void Advance(double elapsedS)
    {
        TimeS += elapsedS;
        Faults.Advance(elapsedS);
        var leftS = elapsedS;
        while (leftS > 0 && Array.Exists(ranForS, seconds => seconds is not null))
        {
            Step(Math.Min(stepS, leftS));
            leftS -= stepS;
        }

        saved.Save();
    }

    public void Dispose() => saved.Dispose();

    private bool IsRunning(int robot) => ranForS[robot] is not null;

    private bool CanRun(int robot, double[] from, double[] to)
    {
        var givenS = to[0] - from[0];
        var neededS = Joints.Of(from).TimeTo(Joints.Of(to), Geometry.SpeedDegPerS);
        return givenS > 0 && neededS <= SpeedAllowance * givenS && instrument.Arms[robot].Allows(Joints.Of(to), ArmProblem.Slack);
    }

    private void Step(double seconds)
    {
        var moved = new bool[flaws.Length];
        for (var robot = 0; robot < flaws.Length; robot++)
            moved[robot] = TryMove(robot, seconds);

        foreach (var (robot, body) in contacts.FindNew(moved))
        {
            saved.Collisions++;
            FlagCollision(robot);
            FlagCollision(body);
        }

        // An injected collision is with something that is no part of the plate, a third of the way through the move.
        moveElapsedS += seconds;
        if (moveElapsedS >= moveLengthS / 3 && !injectedCollisions.IsEmpty)
            FlagInjectedCollisions();
    }

    /// <summary>Takes a robot further along its track. False if it is not running one.</summary>
    private bool TryMove(int robot, double seconds)
    {
        if (ranForS[robot] is not { } soFarS || tracks[robot] is not { } points)
            return false;
        if (Suffers(robot, SimulatedFaults.StuckRobot) || Suffers(robot, SimulatedFaults.SilentRobot))
        {
            Halt(robot);
            return false;
        }

        ranForS[robot] = soFarS + seconds;
        var lagS = flaws[robot].LagDeg / Math.Max(Geometry.SpeedDegPerS.X, Geometry.SpeedDegPerS.Y);
        var timeS = Math.Max(0, soFarS + seconds - lagS);
        Turn(robot, Joints.Along(points, timeS));
        if (timeS >= points[^1][0])
            Halt(robot);
        return true;
    }

    private void FlagInjectedCollisions()
    {
        foreach (var id in injectedCollisions.Keys)
        {
            if (injectedCollisions.TryRemove(id, out _) && instrument.IndexOf.TryGetValue(id, out var robot))
                FlagCollision(robot);
        }
    }

    /// <summary>A keep-out feels nothing, and nor does a robot without power or detection.</summary>
    private void FlagCollision(int body)
    {
        if (body >= flaws.Length || Suffers(body, SimulatedFaults.SilentRobot) || Numb.Contains(body))
            return;

        Halt(body);
        saved.SetFlags(body, SavedArms.CollidedAxes.Beta);
        collisionOrders[body] ??= flaggedInMove++;
        Collided?.Invoke(body);
    }

    /// <summary>Null if the robot has no such fibre.</summary>
    private Vec2? ScienceFibreMm(int robot, string type)
    {
        if (instrument.Fibres.AsideOfUnseenMm(robot, type) is not { } asideMm)
            return null;
        var errorMm = asideMm == default ? default : flaws[robot].OtherFibreErrorMm;
        return flaws[robot].Built.Aiming(asideMm + errorMm).FibreAt(TruePose(robot));
    }

    private Joints TruePose(int robot)
    {
        var pose = saved.EncodersOf(robot) + saved.ScatterOf(robot) + playDeg[robot];
        if (!Suffers(robot, SimulatedFaults.SlippedGear))
            return pose;

        // Beta slips back by as much, so the beta arm is moved but not turned.
        var slipDeg = double.RadiansToDegrees(SlipShare * Geometry.BufferMm / flaws[robot].Built.AlphaMm);
        return pose + new Joints(slipDeg, -slipDeg);
    }

    private Vec2 Noise(double sigma) => random is null ? default : Gaussian.Scatter(random, sigma);
}
