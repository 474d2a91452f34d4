using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Arms.Control;

/// <summary>Keeps the array up to date from the robots' own reports, and locks it when one of them flags a collision.</summary>
internal sealed class ArrayWatch(ControlRoom room, ArmArray array, DriverGate gate, ArrayView view)
{
    /// <summary>The name under which a task keeps the evidence of a collision.</summary>
    public const string EvidenceFile = "collision.json";

    /// <summary>When more than this share of the robots fails together, something that they share is to blame.</summary>
    private const double MostFailingShare = 0.3;

    /// <summary>In a small array that share is only a robot or two, so this many may be blamed themselves, unless they are all.</summary>
    private const int FewFailing = 3;

    /// <summary>The next read must come from the robots themselves, and not from what a driver remembers of those at rest.</summary>
    private bool readsAfresh;

    /// <summary>Whether so many robots have failed together that the link, the power or the camera is to blame, and not they.</summary>
    public static bool IsCommonFailure(int failing, int of) =>
        failing > 0 && (failing == of || failing > Math.Max(FewFailing, MostFailingShare * of));

    /// <summary>Reads every robot, and throws the fault of a collision if the array is locked.</summary>
    public async Task LookAsync(CancellationToken cancellation)
    {
        await ReadAsync(cancellation);
        if (array.Collision is null && array.Robots.Any(robot => robot.FlagsCollision))
        {
            // The lock comes first, so that it holds even if the link fails now. The halt keeps the flags, and what is read after it
            // completes the evidence.
            LockArray();
            await gate.TrySendAsync(new Halt());
            await ReadAsync(CancellationToken.None);
            LockArray();
            view.Publish();
        }

        array.ThrowIfLocked();
    }

    /// <summary>A look that a plan will rest on, so that a robot which was moved by hand is noticed.</summary>
    public Task LookAfreshAsync(CancellationToken cancellation)
    {
        readsAfresh = true;
        return LookAsync(cancellation);
    }

    /// <summary>Reads every robot, whether or not the array is locked.</summary>
    public async Task ReadAsync(CancellationToken cancellation)
    {
        array.Roster.ReviewConditions();
        var statuses = await ReadStatusesAsync(cancellation);

        var worthSaving = false;
        using (array.Changing())
        {
            foreach (var robot in array.Robots)
                worthSaving |= TakeIn(robot, statuses[robot.Index]);
        }

        if (array.UnderWay && !statuses.Any(status => status?.Moving == true))
        {
            array.UnderWay = false;
            worthSaving = true;
        }

        if (worthSaving)
            array.Save();
        ReportSilence();
        view.Publish();
    }

    /// <summary>Shows every robot as unmeasured until it is read again.</summary>
    public void Doubt()
    {
        foreach (var robot in array.Robots)
            robot.Status = null;
        view.Publish();
    }

    private async Task<IReadOnlyList<RobotStatus?>> ReadStatusesAsync(CancellationToken cancellation)
    {
        var read = new ReadRobots(room.Clock.NowS) { Expected = array.Robots.Count, Afresh = readsAfresh };
        var reply = await gate.SendAsync(read, cancellation);
        readsAfresh = false;
        var statuses = reply.Robots;
        var silent = array.Robots.Count(robot => statuses[robot.Index] is null && !array.Roster.IsDisabled(robot.Id));
        if (IsCommonFailure(silent, statuses.Count))
        {
            var alarm = Alarms.DroppedLink($"{silent} of the {statuses.Count} robots do not answer.");
            throw new InstallationFaultException(alarm) { LinkLost = true };
        }

        return statuses;
    }

    /// <summary>True if the robot has fallen silent, has come back, has a pose for the first time, or is no longer excused.</summary>
    private bool TakeIn(RobotState robot, RobotStatus? status)
    {
        var poseBefore = robot.Pose;
        var wasSilent = robot.Silent;
        robot.Status = status;
        robot.Silent = status is null;

        // A robot that falls silent on its way may have stopped anywhere along it.
        if (status is not null)
            robot.Pose = status.AnglesDeg;
        else if (array.UnderWay && !wasSilent)
            robot.Pose = null;

        var unmoved = robot.Pose?.TurnTo(poseBefore ?? default) < ArmProblem.Slack;
        if (!unmoved)
            robot.ResidualMm = null;

        var lostExcuse = robot.FlagIsExcused && (status is { Collided: false } || !array.Roster.IsDisabled(robot.Id));
        if (lostExcuse)
            robot.FlagIsExcused = false;

        var foundPose = poseBefore is null && status is not null;
        return robot.Silent != wasSilent || foundPose || lostExcuse;
    }

    private void ReportSilence()
    {
        foreach (var robot in array.Robots.Where(robot => robot.Silent))
            room.Conditions.Present(Alarms.Silent(robot));
        room.Conditions.Review(StillSilent);
    }

    private bool? StillSilent(Cause cause)
    {
        if (cause is not { Code: Alarms.SilentCode, RobotId: { } id })
            return null;
        return array.Find(id) is { Silent: true };
    }

    /// <summary>
    /// Of the robots that flag a collision before any halt of ours, in the order of their reports; null if that is unknown.
    /// </summary>
    private static string? FirstOf(List<RobotState> flagging) => flagging is [_] or [{ Status.CollisionOrder: not null }, ..]
        ? flagging[0].Id
        : null;

    /// <summary>Locks the array, or adds what the robots say now to the evidence of its lock.</summary>
    private void LockArray()
    {
        var earlier = array.Collision;
        var flagging = array.Robots.Where(robot => robot.FlagsCollision)
            .OrderBy(robot => robot.Status!.CollisionOrder ?? int.MaxValue).ToList();
        var firstId = earlier is null ? FirstOf(flagging) : earlier.FirstRobotId;
        var collided = flagging
            .Select(robot => new CollidedRobot(robot.Id, robot.Status!.AlphaCollided, robot.Status.BetaCollided, robot.Status.AnglesDeg))
            .UnionBy(earlier?.Robots ?? [], robot => robot.Id)
            .OrderByDescending(robot => robot.Id == firstId);
        var interrupted = room.Tasks.Open.FirstOrDefault(task => task.Info.State != TaskState.Queued);

        array.Collision = new CollisionReport(earlier?.Time ?? room.Clock.UtcNow, [.. collided])
        {
            FirstRobotId = firstId,
            TaskId = interrupted?.Info.Id,
        };
        interrupted?.AttachJson(EvidenceFile, array.Collision);
        array.Save();
    }
}
