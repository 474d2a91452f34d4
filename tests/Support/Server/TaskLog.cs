using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <summary>
/// What server processes did with tasks, by their own JSON logs. The store ignores work on a task that is over, so only these can show it.
/// </summary>
internal sealed class TaskLog(IEnumerable<string> logs)
{
    private readonly ILookup<string, (DateTime Time, int Process)> work =
        logs.SelectMany((log, process) => WorkIn(log).Select(entry => (entry.TaskId, entry.Time, Process: process)))
            .ToLookup(entry => entry.TaskId, entry => (entry.Time, entry.Process));

    public bool IsEmpty => work.Count == 0;

    /// <summary>Each time that a task began to be planned or run.</summary>
    public static IEnumerable<(string TaskId, DateTime Time)> WorkIn(string log) =>
        from line in log.Split('\n')
        where line.Contains("\"TaskState\"", StringComparison.Ordinal) && line.EndsWith('}')
        let entry = JsonSerializer.Deserialize<JsonElement>(line)
        let state = entry.GetProperty("State")
        where state.GetProperty("TaskState").GetString() is "Planning" or "Running"
        select (state.GetProperty("TaskId").GetString(), entry.GetProperty("Timestamp").GetDateTimeOffset().UtcDateTime);

    /// <summary>Whether a later process went on with a task that was cut short.</summary>
    public bool WasResumed(string taskId) => work[taskId].DistinctBy(entry => entry.Process).Count() > 1;

    /// <summary>Whether a task was worked on after its end was stored, which keeps whole milliseconds.</summary>
    public bool RanAfterItsEnd(TaskInfo task) => work[task.Id].Any(entry => entry.Time > task.FinishedAt?.AddMilliseconds(1));

    /// <summary>Where tasks run one at a time: whether one was worked on after a later one had begun.</summary>
    public bool RanAfterAny(string taskId, IEnumerable<string> laterIds) =>
        laterIds.SelectMany(later => work[later]).Any(next => work[taskId].Any(entry => entry.Time > next.Time));
}
