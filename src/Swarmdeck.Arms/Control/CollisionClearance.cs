using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Arms.Control;

/// <summary>
/// The <c>clearCollision</c> task. A locked array is faulted and takes no task in the usual way, so each try at starting up looks for one
/// of these and does it out of turn.
/// </summary>
internal sealed class CollisionClearance(ControlRoom room, ArmArray array, DriverGate gate, ArrayWatch watch)
{
    private const string NotLocked = "The array is not locked, so there is nothing to clear.";

    public void AddTo(TaskHandlers handlers) => handlers.Add(ArmTasks.ClearCollision, new()
    {
        Accept = Accept,

        // Tasks take their turn only while the array is unlocked.
        Work = (_, _, _) => throw new TaskFailedException(NotLocked),
    });

    /// <summary>
    /// Clears the present collision if an operator has asked for that. Once the array is unlocked, other such requests fail.
    /// </summary>
    public async Task ServeAsync(CancellationToken cancellation)
    {
        var asked = room.Tasks.Open.Where(task => task.Info.Type == ArmTasks.ClearCollision.Name).ToList();
        if (array.Collision is { } collision && asked.Find(task => IsAbout(task, collision)) is { } clearing)
            await ClearAsync(clearing, collision, cancellation);
        if (array.Collision is not null)
            return;

        foreach (var task in asked.Where(task => !task.Info.Finished))
            task.Fail(NotLocked);

        // At once, as start-up may yet fail for some other reason.
        room.Conditions.Review(cause => cause.Code == Alarms.CollisionCode ? false : null);
    }

    /// <summary>A word to clear one collision must never clear a later one that nobody has looked at.</summary>
    private static bool IsAbout(OpenTask task, CollisionReport collision) =>
        ArmTasks.ClearCollision.RequestOf(task.Info).LockedAt == collision.Time;

    private TitledRequest<ClearCollisionRequest> Accept(ClearCollisionRequest request)
    {
        if (array.Collision is not { Time: var lockedAt })
            throw new ConflictException(NotLocked);
        if (request.LockedAt is { } meant && meant != lockedAt)
            throw new ConflictException($"The array has been locked by another collision, at {lockedAt:O}.");
        return new("Clear the collision", request with { LockedAt = lockedAt });
    }

    /// <summary>Erases the flags, and unlocks the array unless one stays up in a robot that is not disabled.</summary>
    private async Task ClearAsync(OpenTask task, CollisionReport collision, CancellationToken cancellation)
    {
        task.Report(TaskState.Running, "Clearing the flags");
        task.AttachJson(ArrayWatch.EvidenceFile, collision);
        await gate.SendAsync(new ClearFlags(), cancellation);
        await watch.ReadAsync(cancellation);
        var flagging = array.Robots.Where(robot => robot.FlagsCollision).ToList();
        if (flagging.Find(robot => !array.Roster.IsDisabled(robot.Id)) is { } enabled)
        {
            task.Fail($"Robot {enabled.Id} still flags a collision, so the array stays locked. Disable it to go on without it.");
            return;
        }

        foreach (var robot in flagging)
            robot.FlagIsExcused = true;
        array.Collision = null;
        array.Save();
        task.Succeed(collision with { ClearedAt = room.Clock.UtcNow }, "The array is unlocked");
    }
}
