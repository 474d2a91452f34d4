using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Control;

/// <summary>Works through the <c>map</c> tasks. They move nothing, so they wait for no survey, stop or fault.</summary>
internal static class MapTasks
{
    public static async Task RunAsync(ControlRoom room, MapDesk desk, CancellationToken shutdown)
    {
        while (true)
        {
            shutdown.ThrowIfCancellationRequested();
            var changed = room.Changed.Next;
            await (room.Tasks.Open.FirstOrDefault(open => open.Info.Type == SurveyController.Map) is { } task
                ? WorkAsync(task, desk, shutdown)
                : changed.WaitAsync(shutdown));
        }
    }

    private static async Task WorkAsync(OpenTask task, MapDesk desk, CancellationToken shutdown)
    {
        using var work = new TaskScope(task, () => task.Cancelled, shutdown);
        try
        {
            task.Report(TaskState.Running, "Fitting the map");
            var mapped = await desk.MapAsync(task.Info.Parameters.As<MapRequest>(), work.Token);
            mapped.AttachTo(task);
            task.Succeed(mapped.Result, Mapped.Summary(mapped.Result));
        }
        catch (OperationCanceledException)
        {
            task.Report(TaskState.Queued, "Waiting for the server to start");
        }
        catch (Exception error)
        {
            task.Fail(error is InputException ? error.Message : $"An error in Swarmdeck: {error.Message}");
        }
    }
}
