using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Core.Control;

/// <summary>The part of a controller that does one task at a time.</summary>
public interface ISerialWorker
{
    /// <summary>Those that work aside are left to <see cref="SideTasks"/>.</summary>
    TaskHandlers Tasks { get; }

    /// <summary>Looks at the robots once, then rests until the next look or until woken.</summary>
    Task IdleAsync(Task wake, CancellationToken cancellation);

    /// <summary>Stops all motion, and doubts what it knew.</summary>
    Task HaltAsync();
}

/// <summary>Runs an installation's tasks oldest first, for kinds whose robots all work on the same one.</summary>
public static class SerialTasks
{
    [AlarmCode("A task has failed. The robots were halted, and later tasks go on.")]
    public const string TaskFailed = "taskFailed";

    /// <summary>Returns only by throwing: at shutdown, or on a fault that the controller must recover from.</summary>
    public static async Task RunAsync(ControlRoom room, ISerialWorker worker, CancellationToken shutdown)
    {
        while (true)
        {
            shutdown.ThrowIfCancellationRequested();
            var changed = room.Changed.Next;
            var task = room.Tasks.Open.FirstOrDefault(open => !worker.Tasks.WorksAside(open));
            if (task is not null && !room.Interlock.Switches.Stopped)
            {
                room.Report(InstallationState.Busy, task.Info.Title);
                await WorkAsync(room, worker, task, shutdown);

                // Were the next begun before this one's end is stored, a crash would have both done again.
                while (!task.Stored.IsCompleted)
                    await worker.IdleAsync(task.Stored, shutdown);
            }
            else
            {
                room.Report(InstallationState.Ready, "Waiting for a task");
                await worker.IdleAsync(changed, shutdown);
            }
        }
    }

    private static async Task WorkAsync(ControlRoom room, ISerialWorker worker, OpenTask task, CancellationToken shutdown)
    {
        try
        {
            using var work = new TaskScope(task, () => task.Cancelled, shutdown, room.Interlock.Stopping);
            await worker.Tasks.WorkAsync(task, work.Token);
        }
        catch (OperationCanceledException)
        {
            await worker.HaltAsync();
            task.Report(TaskState.Queued,
                shutdown.IsCancellationRequested ? "Waiting for the installation to start" : "Waiting for resume");
        }
        catch (InstallationFaultException)
        {
            task.Report(TaskState.Queued, "Waiting for a fault to clear");
            throw;
        }
        catch (Exception error)
        {
            await worker.HaltAsync();
            var foreseen = error is TaskFailedException or InputException or OutOfMemoryException;
            var reason = error switch
            {
                OutOfMemoryException => MemoryBudget.Exhausted,
                _ when foreseen => error.Message,
                _ => $"An error in Swarmdeck: {error.Message}",
            };
            room.Raise(new Alarm(Severity.Warning, TaskFailed, $"{task.Info.Title} failed. {reason}",
                "The robots were halted and later tasks go on. Mend the cause and submit the task again.")
            { TaskId = task.Info.Id });
            task.Fail(reason);
            if (!foreseen)
                throw;
        }
    }
}
