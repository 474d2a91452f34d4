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
    private const double OffsetDeg = 0.08, ShiftMm = 0.015, ScatterDeg = 0.02;

    /// <summary>A slipped gear puts the elbow out by this share of the buffer.</summary>
    private const double SlipShare = 0.35;

    // The numbers of one robot in the world's file; the count of collisions comes after the last.
    private const int Alpha = 0, Beta = 1, AlphaScatter = 2, BetaScatter = 3, Flags = 4, Stride = 5;
    private const int AlphaFlag = 1, BetaFlag = 2;

    private readonly ArmInstrument instrument;
    private readonly Random? scatter;
    private readonly Arm[] arms;
    private readonly double[] numbers;
    private readonly WorldFile? file;
    private readonly IReadOnlyList<double[]>?[] tracks;
    private readonly double?[] runForS;
    private readonly Segment[] segments;
    private readonly HashSet<(int, int)> touching = [];
    private readonly ConcurrentDictionary<string, bool> snags = new();
    private readonly double stepS;
    private double moveS, movedS;

    /// <param name="seed">Null makes robots that are exactly as their layout says.</param>
    public ArmWorld(ArmInstrument instrument, int? seed, string? dataFolder)
    {
        this.instrument = instrument;
        scatter = seed is { } given ? new Random(given) : null;
        arms = [.. instrument.Arms.Select(arm =>
            arm with { Zero = arm.Zero + (Joints)Noise(OffsetDeg), BaseMm = arm.BaseMm + Noise(ShiftMm) })];
        numbers = [.. instrument.Home.Robots.SelectMany(robot => new[] { robot.StartDeg.X, robot.StartDeg.Y, 0, 0, 0 }), 0];
        file = dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "arms.world"), numbers);
        tracks = new IReadOnlyList<double[]>?[arms.Length];
        runForS = new double?[arms.Length];
        segments = [.. Enumerable.Range(0, instrument.Crowd.Bodies).Select(body =>
            body < arms.Length ? arms[body].SegmentAt(TruePose(body)) : instrument.Crowd.StartOf(body))];

        // No arm moves further than a quarter of its buffer between two checks.
        stepS = instrument.Home.Geometry.BufferMm / 4 / arms.Max(arm => arm.SweepMm(instrument.Home.Geometry.SpeedDegPerS));
        touching.UnionWith(instrument.Crowd.Pairs.Where(pair => GapMm(pair.First, pair.Second) < 0));
    }

    /// <summary>Raised with a robot that has just flagged a collision.</summary>
    public event Action<int>? Collided;

    public ActiveFaults Faults { get; } = new();

    public int Collisions => (int)numbers[^1];

    public void Inject(Fault? fault)
    {
        if (fault is null)
            snags.Clear();
        if (fault is { Type: SimulatedFaults.Collision, RobotId: { } id })
            snags[id] = true;
        else
            Faults.Inject(fault);
    }

    public bool Suffers(int robot, string fault) => Faults.Has(fault, instrument.Home.Robots[robot].Id);

    /// <summary>Null for a robot that has lost its power.</summary>
    public RobotStatus? StatusOf(int robot) => Suffers(robot, SimulatedFaults.SilentRobot) ? null
        : new RobotStatus(Encoders(robot), runForS[robot] is not null, HasFlag(robot, AlphaFlag), HasFlag(robot, BetaFlag));

    public Vec2 FibreOf(int robot) => arms[robot].FibreAt(TruePose(robot));

    public Vec2 LightOf(int robot) => arms[robot].MetrologyAt(TruePose(robot));

    public bool IsLoaded(int robot) => tracks[robot] is not null;

    /// <summary>False if the robot refuses: it checks its own limits and speeds, and knows nothing of its neighbours.</summary>
    /// <param name="points">From where the robot is at 0 s.</param>
    public bool TryLoad(int robot, IReadOnlyList<double[]> points)
    {
        var speed = instrument.Home.Geometry.SpeedDegPerS;
        var sound = points.Count > 0 && points.Zip(points.Skip(1)).All(leg => leg.Second[0] > leg.First[0]
            && instrument.Arms[robot].Allows(Joints.Of(leg.Second), ArmProblem.Slack)
            && Joints.Of(leg.First).TimeTo(Joints.Of(leg.Second), speed) <= 1.01 * (leg.Second[0] - leg.First[0]));
        if (!sound || StatusOf(robot) is not { Moving: false, Collided: false } || Suffers(robot, SimulatedFaults.RefusedTrajectory))
            return false;
        tracks[robot] = points;
        return true;
    }

    public void Start(int robot)
    {
        if (tracks[robot] is not { } points || runForS[robot] is not null || Suffers(robot, SimulatedFaults.StuckRobot))
            return;
        runForS[robot] = 0;
        moveS = Math.Max(movedS > 0 ? 0 : moveS, points[^1][0]);
        movedS = 0;

        // A short move keeps most of the error that the last one left.
        var share = Math.Min(1, points.Max(point => Joints.Of(point).TurnTo(Encoders(robot))) / 5);
        (numbers[robot * Stride + AlphaScatter], numbers[robot * Stride + BetaScatter]) =
            Joints.Lerp(Scatter(robot), Noise(ScatterDeg), share);
    }

    public void Halt(int robot)
    {
        tracks[robot] = null;
        runForS[robot] = null;
    }

    public void Clear(int robot)
    {
        Halt(robot);
        numbers[robot * Stride + Flags] = 0;
    }

    public void Advance(double elapsedS)
    {
        Faults.Advance(elapsedS);
        for (; elapsedS > 0 && Array.Exists(runForS, running => running is not null); elapsedS -= stepS)
            Step(Math.Min(stepS, elapsedS));
        file?.Save();
    }

    public void Dispose() => file?.Dispose();

    private void Step(double seconds)
    {
        var moved = new bool[segments.Length];
        for (var robot = 0; robot < arms.Length; robot++)
        {
            if (runForS[robot] is not null && (Suffers(robot, SimulatedFaults.StuckRobot) || Suffers(robot, SimulatedFaults.SilentRobot)))
                Halt(robot);
            if ((runForS[robot] += seconds) is not { } timeS)
                continue;
            (numbers[robot * Stride + Alpha], numbers[robot * Stride + Beta]) = Joints.Along(tracks[robot]!, timeS);
            segments[robot] = arms[robot].SegmentAt(TruePose(robot));
            moved[robot] = true;
            if (timeS >= tracks[robot]![^1][0])
                Halt(robot);
        }

        foreach (var (first, second) in instrument.Crowd.Pairs)
        {
            if (!moved[first] && !moved[second])
                continue;

            // Two that already touch are let slide apart, and touch anew only after they have parted.
            var gapMm = GapMm(first, second);
            if (gapMm > instrument.AllowedErrorMm / 2 && touching.Count > 0)
                touching.Remove((first, second));
            if (gapMm >= 0 || !touching.Add((first, second)))
                continue;
            numbers[^1]++;
            Latch(first);
            Latch(second);
        }

        // An injected collision is with something that is no part of the plate, a third of the way through the move.
        if ((movedS += seconds) < moveS / 3 || snags.IsEmpty)
            return;
        foreach (var id in snags.Keys.Where(id => snags.TryRemove(id, out _) && instrument.IndexOf.ContainsKey(id)))
            Latch(instrument.IndexOf[id]);
    }

    /// <summary>Exact where it is small, and otherwise no more than the truth.</summary>
    private double GapMm(int robot, int body)
    {
        var one = segments[robot];
        var other = segments[body];
        var leastMm = instrument.Crowd.ClearanceMm(body) - instrument.AllowedErrorMm * (body < arms.Length ? 2 : 1);
        var boxMm = Math.Max(Gap(one.From.X, one.To.X, other.From.X, other.To.X), Gap(one.From.Y, one.To.Y, other.From.Y, other.To.Y));
        return (boxMm > leastMm + instrument.AllowedErrorMm ? boxMm : one.DistanceTo(other)) - leastMm;

        static double Gap(double a, double b, double c, double d) =>
            double.MaxNative(double.MinNative(a, b) - double.MaxNative(c, d), double.MinNative(c, d) - double.MaxNative(a, b));
    }

    private void Latch(int body)
    {
        if (body >= arms.Length || Suffers(body, SimulatedFaults.SilentRobot))
            return;
        Halt(body);
        numbers[body * Stride + Flags] = BetaFlag;
        Collided?.Invoke(body);
    }

    private bool HasFlag(int robot, int flag) => ((int)numbers[robot * Stride + Flags] & flag) != 0;

    private Joints Encoders(int robot) => new(numbers[robot * Stride + Alpha], numbers[robot * Stride + Beta]);

    private Joints Scatter(int robot) => new(numbers[robot * Stride + AlphaScatter], numbers[robot * Stride + BetaScatter]);

    private Joints TruePose(int robot) => Encoders(robot) + Scatter(robot) + (Suffers(robot, SimulatedFaults.SlippedGear)
        ? new Joints(1, -1) * double.RadiansToDegrees(SlipShare * instrument.Home.Geometry.BufferMm / arms[robot].AlphaMm)
        : default);

    private Vec2 Noise(double sigma) =>
        scatter is null ? default : Gaussian.Scatter(scatter, sigma);
}
