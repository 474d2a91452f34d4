using System.Collections.Concurrent;
using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Control;

/// <summary>Tells the log, the traces and the metrics what this process does with an installation's tasks.</summary>
internal sealed partial class TaskTrail(ILogger logger)
{
    private readonly ConcurrentDictionary<string, (TaskState State, DateTimeOffset Since)> working = new();

    /// <summary>Each stretch of planning or running becomes a span. Spans of one task share its trace, on whichever node.</summary>
    public void Note(TaskInfo task, DateTimeOffset now)
    {
        LogMoved(logger, task.Id, task.Type, task.InstallationId, task.State, task.Detail);
        KeyValuePair<string, object?>[] tags = [new("installation", task.InstallationId), new("type", task.Type)];
        if (working.TryRemove(task.Id, out var before))
        {
            using var span = Telemetry.Traces.StartActivity(
                $"{task.Type} {Lower(before.State)}", ActivityKind.Internal, TraceOf(task), [.. tags, new("task", task.Id)],
                    startTime: before.Since);
            span?.SetStatus(task.State == TaskState.Failed ? ActivityStatusCode.Error : ActivityStatusCode.Unset, task.Detail);
        }

        if (task.Finished)
            Telemetry.FinishedTasks.Add(1, [.. tags, new("state", Lower(task.State))]);
        else if (task.State != TaskState.Queued)
            working[task.Id] = (task.State, now);
    }

    private static string Lower(TaskState state) => state.ToString().ToLowerInvariant();

    /// <summary>A task's id ends in 32 hexadecimal digits, which is just what names a trace.</summary>
    private static ActivityContext TraceOf(TaskInfo task) =>
        task.Id.Length >= 32 && ActivityContext.TryParse($"00-{task.Id[^32..]}-{task.Id[^16..]}-01", null, out var trace) ? trace : default;

    [LoggerMessage(LogLevel.Information, "Task {TaskId} ({TaskType}) of {InstallationId} is now {TaskState}: {Detail}")]
    private static partial void LogMoved(
        ILogger logger, string taskId, string taskType, string installationId, TaskState taskState, string? detail);
}
