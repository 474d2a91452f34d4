using System.Collections.Concurrent;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// The truth behind the simulator and the CAN emulator: robots that run whatever tracks they are given, and stop when they touch. Every
/// size of error here is an assumption. Not thread-safe, except for <see cref="Inject"/>.
/// </summary>
internal sealed class ArmWorld : IDisposable
{
    // Standard deviations: of what the layout does not know about a robot, and of where a long move ends.
    private const double OffsetDeg = 0.08;
    private const double ShiftMm = 0.015;
    private const double ScatterDeg = 0.02;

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
    private readonly Arm[] arms;
    private readonly IReadOnlyList<double[]>?[] tracks;
    private readonly double?[] ranForS;

    // By body, as the crowd numbers them: where each beta arm and keep-out really lies.
    private readonly Segment[] segments;
    private readonly HashSet<(int, int)> touching = [];

    /// <summary>The ids of robots that are to hit something in the next move. The values mean nothing.</summary>
    private readonly ConcurrentDictionary<string, bool> injectedCollisions = new();

    // Of the move under way: its longest track, and how far into it the robots are.
    private double moveLengthS;
    private double moveElapsedS;

    /// <param name="seed">Null makes robots that are exactly as their layout says.</param>
    public ArmWorld(ArmInstrument instrument, int? seed, string? dataFolder)
    {
        this.instrument = instrument;
        random = seed is { } given ? new Random(given) : null;
        saved = new SavedArms(instrument.Home, dataFolder);
        arms = [.. instrument.Arms.Select(AsBuilt)];
        tracks = new IReadOnlyList<double[]>?[arms.Length];
        ranForS = new double?[arms.Length];
        segments = [.. Enumerable.Range(0, instrument.Crowd.Bodies).Select(SegmentOf)];
        stepS = Geometry.BufferMm / ChecksPerBuffer / arms.Max(arm => arm.SweepMm(Geometry.SpeedDegPerS));
        touching.UnionWith(instrument.Crowd.Pairs.Where(pair => GapMm(pair.First, pair.Second) < 0));
    }

    /// <summary>Raised with a robot that has just flagged a collision.</summary>
    public event Action<int>? Collided;

    public ActiveFaults Faults { get; } = new();

    public int Collisions => saved.Collisions;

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
        };
    }

    public Vec2 FibreOf(int robot) => arms[robot].FibreAt(TruePose(robot));

    public Vec2 LightOf(int robot) => arms[robot].MetrologyAt(TruePose(robot));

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

    public void Clear(int robot)
    {
        Halt(robot);
        saved.SetFlags(robot, SavedArms.CollidedAxes.None);
    }

    public void Advance(double elapsedS)
    {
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

    /// <summary>How far apart two stretches of one axis are; negative if they overlap.</summary>
    private static double GapAlongAxis(double oneFrom, double oneTo, double otherFrom, double otherTo) => double.MaxNative(
        double.MinNative(oneFrom, oneTo) - double.MaxNative(otherFrom, otherTo),
        double.MinNative(otherFrom, otherTo) - double.MaxNative(oneFrom, oneTo));

    private bool IsRunning(int robot) => ranForS[robot] is not null;

    private bool CanRun(int robot, double[] from, double[] to)
    {
        var givenS = to[0] - from[0];
        var neededS = Joints.Of(from).TimeTo(Joints.Of(to), Geometry.SpeedDegPerS);
        return givenS > 0 && neededS <= SpeedAllowance * givenS && instrument.Arms[robot].Allows(Joints.Of(to), ArmProblem.Slack);
    }

    private void Step(double seconds)
    {
        var moved = new bool[segments.Length];
        for (var robot = 0; robot < arms.Length; robot++)
            moved[robot] = TryMove(robot, seconds);

        foreach (var (first, second) in instrument.Crowd.Pairs)
        {
            if (moved[first] || moved[second])
                CheckTouch(first, second);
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

        var timeS = soFarS + seconds;
        ranForS[robot] = timeS;
        saved.SetEncoders(robot, Joints.Along(points, timeS));
        segments[robot] = SegmentOf(robot);
        if (timeS >= points[^1][0])
            Halt(robot);
        return true;
    }

    /// <summary>Two that already touch are let slide apart, and touch anew only after they have well parted.</summary>
    private void CheckTouch(int robot, int body)
    {
        var gapMm = GapMm(robot, body);
        if (gapMm > instrument.AllowedErrorMm / 2 && touching.Count > 0)
            touching.Remove((robot, body));

        var isNewTouch = gapMm < 0 && touching.Add((robot, body));
        if (!isNewTouch)
            return;

        saved.Collisions++;
        FlagCollision(robot);
        FlagCollision(body);
    }

    /// <summary>Between the true edges of two bodies. It is exact where it is small, and otherwise no more than the truth.</summary>
    private double GapMm(int robot, int body)
    {
        // A true arm is narrower than its buffer by the allowed error.
        var armsInPair = body < arms.Length ? 2 : 1;
        var touchingMm = instrument.Crowd.ClearanceMm(body) - instrument.AllowedErrorMm * armsInPair;

        // Most pairs are far apart, which their bounding boxes show more cheaply.
        var one = segments[robot];
        var other = segments[body];
        var boxesApartMm = Math.Max(
            GapAlongAxis(one.From.X, one.To.X, other.From.X, other.To.X),
            GapAlongAxis(one.From.Y, one.To.Y, other.From.Y, other.To.Y));
        var apartMm = boxesApartMm > touchingMm + instrument.AllowedErrorMm ? boxesApartMm : one.DistanceTo(other);
        return apartMm - touchingMm;
    }

    private void FlagInjectedCollisions()
    {
        foreach (var id in injectedCollisions.Keys)
        {
            if (injectedCollisions.TryRemove(id, out _) && instrument.IndexOf.TryGetValue(id, out var robot))
                FlagCollision(robot);
        }
    }

    /// <summary>A keep-out feels nothing, and nor does a robot without power.</summary>
    private void FlagCollision(int body)
    {
        if (body >= arms.Length || Suffers(body, SimulatedFaults.SilentRobot))
            return;

        Halt(body);
        saved.SetFlags(body, SavedArms.CollidedAxes.Beta);
        Collided?.Invoke(body);
    }

    private Arm AsBuilt(Arm designed) =>
        designed with { Zero = designed.Zero + (Joints)Noise(OffsetDeg), BaseMm = designed.BaseMm + Noise(ShiftMm) };

    private Segment SegmentOf(int body) => body < arms.Length ? arms[body].SegmentAt(TruePose(body)) : instrument.Crowd.StartOf(body);

    private Joints TruePose(int robot)
    {
        var pose = saved.EncodersOf(robot) + saved.ScatterOf(robot);
        if (!Suffers(robot, SimulatedFaults.SlippedGear))
            return pose;

        // Beta slips back by as much, so the beta arm is moved but not turned.
        var slipDeg = double.RadiansToDegrees(SlipShare * Geometry.BufferMm / arms[robot].AlphaMm);
        return pose + new Joints(slipDeg, -slipDeg);
    }

    private Vec2 Noise(double sigma) => random is null ? default : Gaussian.Scatter(random, sigma);
}
