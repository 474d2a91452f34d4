using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Simulation;

/// <summary>One positioner's firmware. Where the protocol is unknown, docs/arms-can.md lists what is chosen here.</summary>
internal sealed class EmulatedRobot(ArmWorld world, int index, int address)
{
    private const int Firmware = 0x04_01_15;
    private const int MostPoints = 1000;

    private const CanStatus Healthy =
        CanStatus.Booted | CanStatus.ClosedLoop | CanStatus.MotorsCalibrated | CanStatus.DatumsInitialised | CanStatus.PositionRestored;

    private readonly List<(double TimeS, double Deg)> points = [];
    private (int Alpha, int Beta)? counts;

    public int Address => address;

    /// <summary>Null from a robot that has lost its power.</summary>
    public CanFrame? Answer(CanFrame request)
    {
        if (world.StatusOf(index) is not { } status)
            return null;
        var reply = request with { Robot = address, Data = 0, Length = 0 };
        var length = request.Command is CanCommand.OpenTrajectory or CanCommand.TrajectoryPoint or CanCommand.Speed ? 8 : 0;
        return request.Command switch
        {
            _ when !Enum.IsDefined(request.Command) => reply with { Code = CanCode.UnknownCommand },
            not (CanCommand.Identify or CanCommand.Firmware or CanCommand.Status or CanCommand.Start or CanCommand.HaltAndClear)
                when request.Robot == 0 => reply with { Code = CanCode.NotForBroadcast },
            _ when request.Length != length => reply with { Code = CanCode.WrongLength },
            CanCommand.Firmware => reply with { Data = Firmware, Length = 3 },
            CanCommand.Status => reply with { Data = (ulong)WordOf(status), Length = 8 },
            CanCommand.Position => reply.With(CanFrame.Steps(status.AnglesDeg.X), CanFrame.Steps(status.AnglesDeg.Y)),
            _ => reply with { Code = Obey(request, status) },
        };
    }

    private CanStatus WordOf(RobotStatus status) => Healthy
        | (status.Moving ? 0 : CanStatus.AtRest | CanStatus.AxesAtRest)
        | (counts is null ? 0 : CanStatus.UploadOpen)
        | (world.IsLoaded(index) ? CanStatus.TrajectoryReceived : 0)
        | (status.AlphaCollided ? CanStatus.AlphaCollision : 0)
        | (status.BetaCollided ? CanStatus.BetaCollision : 0);

    private CanCode Obey(CanFrame request, RobotStatus status)
    {
        switch (request.Command)
        {
            case CanCommand.Halt:
                counts = null;
                world.Halt(index);
                break;
            case CanCommand.HaltAndClear:
                counts = null;
                world.Clear(index);
                break;
            case CanCommand.OpenTrajectory or CanCommand.Start or CanCommand.AlphaClosedLoop or CanCommand.BetaClosedLoop
                when status.Collided:
                return CanCode.AlphaCollision;
            case CanCommand.OpenTrajectory when status.Moving:
                return CanCode.AlreadyMoving;
            case CanCommand.OpenTrajectory when request is not { First: >= 1 and <= MostPoints, Second: >= 1 and <= MostPoints }:
            case CanCommand.Speed when request is not { First: >= 0 and <= 5000, Second: >= 0 and <= 5000 }:
                return CanCode.OutOfRange;
            case CanCommand.OpenTrajectory:
                counts = (request.First, request.Second);
                points.Clear();
                break;
            case CanCommand.TrajectoryPoint when !(points.Count < counts?.Alpha + counts?.Beta):
            case CanCommand.Collision:
                return CanCode.InvalidCommand;
            case CanCommand.TrajectoryPoint:
                points.Add((CanFrame.Seconds(request.Second), CanFrame.Degrees(request.First)));
                break;
            case CanCommand.CloseTrajectory:
                var track = counts is var (alpha, beta) && points.Count == alpha + beta ? Merged(status.AnglesDeg, alpha) : null;
                counts = null;
                return track is not null && world.TryLoad(index, track) ? CanCode.Accepted : CanCode.TrajectoryRefused;
            case CanCommand.Start:
                world.Start(index);
                break;
        }

        return CanCode.Accepted;
    }

    /// <summary>The two axes' lists as one track from where the robot stands; null if the times of either do not rise.</summary>
    private List<double[]>? Merged(Joints now, int alphaCount)
    {
        List<double[]> Axis(double fromDeg, List<(double TimeS, double Deg)> given) =>
            [[0, fromDeg, 0], .. given.Select(point => new[] { point.TimeS, point.Deg, 0 })];
        var alpha = Axis(now.AlphaDeg, points[..alphaCount]);
        var beta = Axis(now.BetaDeg, points[alphaCount..]);
        return alpha.Zip(alpha.Skip(1)).Concat(beta.Zip(beta.Skip(1))).Any(leg => leg.Second[0] <= leg.First[0]) ? null
            : [.. alpha.Concat(beta).Select(point => point[0]).Distinct().Order()
                .Select(timeS => new[] { timeS, Joints.Along(alpha, timeS).AlphaDeg, Joints.Along(beta, timeS).AlphaDeg })];
    }
}
