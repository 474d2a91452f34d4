using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Core.Control;

/// <summary>Runs the tasks that move nothing, oldest first. They wait for no other task, stop or fault.</summary>
public static class SideTasks
{
    /// <summary>Runs a control loop, and these tasks on another thread for as long as that lasts.</summary>
    public static async Task RunBesideAsync(ControlRoom room, TaskHandlers handlers, Func<Task> loop, CancellationToken shutdown)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var token = ending.Token;
        var aside = Task.Run(() => RunAsync(room, handlers, token), CancellationToken.None);
        try
        {
            await loop();
        }
        finally
        {
            await ending.CancelAsync();
            await aside.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task RunAsync(ControlRoom room, TaskHandlers handlers, CancellationToken shutdown)
    {
        while (true)
        {
            shutdown.ThrowIfCancellationRequested();
            var changed = room.Changed.Next;
            if (room.Tasks.Open.FirstOrDefault(handlers.WorksAside) is { } task)
                await WorkAsync(room, handlers, task, shutdown);
            else
                await changed.WaitAsync(shutdown);
        }
    }

    private static async Task WorkAsync(ControlRoom room, TaskHandlers handlers, OpenTask task, CancellationToken shutdown)
    {
        try
        {
            using var work = new TaskScope(task, () => task.Cancelled, shutdown);
            await handlers.WorkAsync(task, work.Token);
        }
        catch (OperationCanceledException)
        {
            task.Report(TaskState.Queued, "Waiting for the installation to start");
        }
        catch (Exception error) when (error is TaskFailedException or InputException)
        {
            task.Fail(error.Message);
        }
        catch (Exception error)
        {
            room.Log.TaskCrashed(error, task.Info.Id);
            task.Fail($"An error in Swarmdeck: {error.Message}");
        }
    }
}
