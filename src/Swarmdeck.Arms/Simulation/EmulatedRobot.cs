using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Simulation;

/// <summary>One positioner's firmware. Where the protocol is unknown, it makes these choices.</summary>
/// <remarks>
/// <para>An axis holds 1,000 points. A trajectory is refused with code 2 if its count is wrong, its times do not rise, or it passes a limit
/// or its motor's speed. A robot counts as moving from the start until its last point, even while it waits; the driver depends on
/// this.</para>
/// <para>A collision stops the robot, flags beta, and is reported with tag 0 and code 8. The halt that follows makes one in ten of the
/// moving robots flag and report too. A robot with detection off on both joints flags nothing.</para>
/// <para>Status has 8 bytes. Commands that the driver does not use get code 13, and a broadcast of any but 1, 2, 3, 14 and 15 gets code
/// 10.</para>
/// </remarks>
/// <param name="index">Its number in the world.</param>
internal sealed class EmulatedRobot(ArmWorld world, int index, int address)
{
    private const int Firmware = 0x04_01_15;

    /// <summary>For each axis.</summary>
    private const int MostPoints = 1000;

    private const CanStatus Healthy =
        CanStatus.Booted | CanStatus.ClosedLoop | CanStatus.MotorsCalibrated | CanStatus.DatumsInitialised | CanStatus.PositionRestored;

    /// <summary>It takes a trajectory that is this much too fast, as times are rounded on their way to it.</summary>
    private const double SpeedAllowance = 1.01;

    private Joints speedDegPerS = new Joints(CanFrame.MostRpm, CanFrame.MostRpm) * CanMotors.DegPerSPerRpm;
    private bool alphaDetects = true;
    private bool betaDetects = true;

    /// <summary>Null while no trajectory is being received.</summary>
    private OpenUpload? upload;

    public int Address => address;

    /// <summary>Null from a robot that has lost its power.</summary>
    public CanFrame? Answer(CanFrame request)
    {
        if (world.StatusOf(index) is not { } status)
            return null;

        var reply = request with { Robot = address, Data = 0, Length = 0 };
        if (FlawIn(request) is { } flaw)
            return reply with { Code = flaw };

        return request.Command switch
        {
            CanCommand.Firmware => reply with { Data = Firmware, Length = 3 },
            CanCommand.Status => reply with { Data = (ulong)StatusWordOf(status), Length = 8 },
            CanCommand.Position => reply.With(CanFrame.Steps(status.AnglesDeg.X), CanFrame.Steps(status.AnglesDeg.Y)),
            _ => reply with { Code = Obey(request, status) },
        };
    }

    /// <summary>What is wrong with a request's form, whatever state the robot is in.</summary>
    private static CanCode? FlawIn(CanFrame request)
    {
        if (!Enum.IsDefined(request.Command))
            return CanCode.UnknownCommand;

        var mayBeBroadcast = request.Command
            is CanCommand.Identify or CanCommand.Firmware or CanCommand.Status or CanCommand.Start or CanCommand.HaltAndClear;
        if (request.Robot == CanFrame.Everyone && !mayBeBroadcast)
            return CanCode.NotForBroadcast;

        var carriesData = request.Command is CanCommand.OpenTrajectory or CanCommand.TrajectoryPoint or CanCommand.Speed;
        return request.Length == (carriesData ? 8 : 0) ? null : CanCode.WrongLength;
    }

    private static bool BothWithin(CanFrame request, int least, int most) =>
        Math.Min(request.First, request.Second) >= least && Math.Max(request.First, request.Second) <= most;

    private CanStatus StatusWordOf(RobotStatus status) => Healthy
        | (status.Moving ? 0 : CanStatus.AtRest | CanStatus.AxesAtRest)
        | (upload is null ? 0 : CanStatus.UploadOpen)
        | (world.IsLoaded(index) ? CanStatus.TrajectoryReceived : 0)
        | (status.AlphaCollided ? CanStatus.AlphaCollision : 0)
        | (status.BetaCollided ? CanStatus.BetaCollision : 0);

    private CanCode Obey(CanFrame request, RobotStatus status)
    {
        var isLoopMode = request.Command is >= CanCommand.AlphaClosedLoop and <= CanCommand.BetaOpenLoopWithoutDetection;
        var needsClearFlags = isLoopMode || request.Command is CanCommand.OpenTrajectory or CanCommand.Start;
        if (needsClearFlags && status.Collided)
            return CanCode.AlphaCollision;

        return request.Command switch
        {
            CanCommand.Halt => Halt(clearFlags: false),
            CanCommand.HaltAndClear => Halt(clearFlags: true),
            CanCommand.OpenTrajectory => OpenTrajectory(request, status),
            CanCommand.TrajectoryPoint => AddPoint(request),
            CanCommand.CloseTrajectory => CloseTrajectory(status),
            CanCommand.Start => Start(),
            CanCommand.Speed => SetSpeed(request),
            _ when isLoopMode => SetLoopMode(request.Command),
            CanCommand.Collision => CanCode.InvalidCommand,
            _ => CanCode.Accepted,
        };
    }

    private CanCode Halt(bool clearFlags)
    {
        upload = null;
        if (clearFlags)
            world.Clear(index);
        else
            world.HaltAbruptly(index);
        return CanCode.Accepted;
    }

    private CanCode SetSpeed(CanFrame request)
    {
        if (!BothWithin(request, 0, CanFrame.MostRpm))
            return CanCode.OutOfRange;

        speedDegPerS = new Joints(request.First, request.Second) * CanMotors.DegPerSPerRpm;
        return CanCode.Accepted;
    }

    private CanCode SetLoopMode(CanCommand command)
    {
        if (command < CanCommand.BetaClosedLoop)
            alphaDetects = command is CanCommand.AlphaClosedLoop or CanCommand.AlphaOpenLoop;
        else
            betaDetects = command is CanCommand.BetaClosedLoop or CanCommand.BetaOpenLoop;

        if (alphaDetects || betaDetects)
            world.Numb.Remove(index);
        else
            world.Numb.Add(index);
        return CanCode.Accepted;
    }

    private CanCode Start()
    {
        world.Start(index);
        return CanCode.Accepted;
    }

    private CanCode OpenTrajectory(CanFrame request, RobotStatus status)
    {
        if (status.Moving)
            return CanCode.AlreadyMoving;
        if (!BothWithin(request, 1, MostPoints))
            return CanCode.OutOfRange;

        upload = new OpenUpload(alphaCount: request.First, betaCount: request.Second);
        return CanCode.Accepted;
    }

    private CanCode AddPoint(CanFrame request)
    {
        if (upload is not { IsFull: false })
            return CanCode.InvalidCommand;

        upload.Add(CanFrame.Seconds(request.Second), CanFrame.Degrees(request.First));
        return CanCode.Accepted;
    }

    private CanCode CloseTrajectory(RobotStatus status)
    {
        var track = upload?.ToTrack(status.AnglesDeg);
        upload = null;
        var isTaken = track is not null && track.Zip(track.Skip(1), IsWithinSpeed).All(within => within) && world.TryLoad(index, track);
        return isTaken ? CanCode.Accepted : CanCode.TrajectoryRefused;
    }

    private bool IsWithinSpeed(double[] from, double[] to) =>
        Joints.Of(from).TimeTo(Joints.Of(to), speedDegPerS) <= SpeedAllowance * (to[0] - from[0]);

    /// <summary>The points of a trajectory as they arrive: all of alpha's, and then all of beta's.</summary>
    private sealed class OpenUpload(int alphaCount, int betaCount)
    {
        private readonly List<(double TimeS, double AngleDeg)> points = [];

        public bool IsFull => points.Count == alphaCount + betaCount;

        public void Add(double timeS, double angleDeg) => points.Add((timeS, angleDeg));

        /// <summary>
        /// The two axes as one track from where the robot stands; null if points are missing, or their times do not rise.
        /// </summary>
        public List<double[]>? ToTrack(Joints from)
        {
            if (!IsFull)
                return null;

            var alpha = TrackOfAxis(from.AlphaDeg, points[..alphaCount]);
            var beta = TrackOfAxis(from.BetaDeg, points[alphaCount..]);
            if (!TimesRise(alpha) || !TimesRise(beta))
                return null;

            var timesS = alpha.Concat(beta).Select(point => point[0]).Distinct().Order();
            return [.. timesS.Select(timeS => new Joints(AngleAt(alpha, timeS), AngleAt(beta, timeS)).At(timeS))];
        }

        /// <summary>One axis in the form of a whole track, with its angle in alpha's place, so that it is followed as tracks are.</summary>
        private static List<double[]> TrackOfAxis(double fromDeg, List<(double TimeS, double AngleDeg)> given) =>
            [[0, fromDeg, 0], .. given.Select(point => new[] { point.TimeS, point.AngleDeg, 0 })];

        private static double AngleAt(List<double[]> axis, double timeS) => Joints.Along(axis, timeS).AlphaDeg;

        private static bool TimesRise(List<double[]> axis) => axis.Zip(axis.Skip(1)).All(leg => leg.Second[0] > leg.First[0]);
    }
}
