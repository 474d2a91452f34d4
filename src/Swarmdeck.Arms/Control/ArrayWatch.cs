using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>Keeps the array up to date from the robots' own reports, and locks it when one of them flags a collision.</summary>
internal sealed class ArrayWatch(ControlRoom room, ArmArray array, CommandGate gate, ArrayView view)
{
    /// <summary>When this share of the robots falls silent, the link or the power is to blame and not the robots.</summary>
    private const double MostSilentShare = 0.3;

    public static bool IsMost(int count, int of) => count > Math.Max(3, MostSilentShare * of) || count == of;

    /// <summary>Reads every robot, and throws the fault of a collision if the array is locked.</summary>
    public async Task LookAsync(CancellationToken cancellation)
    {
        await ReadAsync(cancellation);
        if (array.Collision is null && array.Robots.Any(robot => robot.Status?.Collided == true))
        {
            // The lock comes first, so that it holds even if the link fails now. This halt keeps the flags.
            Lock();
            await gate.TryHaltAsync();
            await ReadAsync(CancellationToken.None);
            Lock();
            view.Publish();
        }

        if (array.Collision is { } collision)
            throw new InstallationFaultException(Alarms.Collision(collision));
    }

    public async Task ReadAsync(CancellationToken cancellation)
    {
        var statuses = await gate.ReadAsync(cancellation);
        var silent = array.Robots.Count(robot => statuses[robot.Index] is null && array.DisabledReason(robot) is null);
        if (silent > 0 && IsMost(silent, statuses.Count))
            throw new InstallationFaultException(Alarms.DroppedLink($"{silent} of the {statuses.Count} robots do not answer."));

        var changed = false;
        using (array.Changing())
        {
            foreach (var robot in array.Robots)
            {
                var status = statuses[robot.Index];
                var before = robot.Pose;
                if (status is not null)
                    robot.Pose = status.AnglesDeg;
                else if (array.UnderWay && !robot.Silent)
                    robot.Pose = null;
                if (status is null && !robot.Silent)
                    room.Raise(Alarms.Silent(robot));
                if (!(robot.Pose?.TurnTo(before ?? default) < ArmProblem.Slack))
                    robot.ResidualMm = null;
                changed |= robot.Silent != status is null || (before is null && status is not null);
                robot.Status = status;
                robot.Silent = status is null;
            }
        }

        if (array.UnderWay && !statuses.Any(status => status?.Moving == true))
        {
            array.UnderWay = false;
            changed = true;
        }
        if (changed)
            array.Save();
        view.Publish();
    }

    /// <summary>Shows every robot as unmeasured until it is read again.</summary>
    public void Doubt()
    {
        foreach (var robot in array.Robots)
            robot.Status = null;
        view.Publish();
    }

    /// <summary>Erases the flags at an operator's word, and unlocks the array unless one of them stays up.</summary>
    public async Task ClearAsync(OpenTask task, CancellationToken cancellation)
    {
        if (array.Collision is not { } report)
        {
            task.Fail("The array is not locked, so there is nothing to clear.");
            return;
        }

        task.Report(TaskState.Running, "Clearing the flags");
        task.AttachJson("collision.json", report);
        await gate.ClearAsync(cancellation);
        await ReadAsync(cancellation);
        if (array.Robots.FirstOrDefault(robot => robot.Status?.Collided == true) is { } still)
        {
            task.Fail($"Robot {still.Id} still flags a collision, so the array stays locked.");
            return;
        }

        array.Collision = null;
        array.Save();
        task.Succeed(report with { ClearedAt = room.Clock.UtcNow }, "The array is unlocked");
    }

    private void Lock()
    {
        var flagged = array.Robots.Where(robot => robot.Status?.Collided == true)
            .Select(robot => new CollidedRobot(robot.Id, robot.Status!.AlphaCollided, robot.Status.BetaCollided, robot.Status.AnglesDeg));
        var task = room.Tasks.Open.FirstOrDefault(open => open.Info.State != TaskState.Queued);
        array.Collision = new CollisionReport(array.Collision?.Time
            ?? room.Clock.UtcNow, [.. flagged.UnionBy(array.Collision?.Robots ?? [], hit => hit.Id)])
        {
            TaskId = task?.Info.Id,
        };
        task?.AttachJson("collision.json", array.Collision);
        array.Save();
    }
}
