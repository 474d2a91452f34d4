using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Core.Control;

/// <summary>A stored task that is not over, as its controller works on it. No call here waits for the store.</summary>
public sealed class OpenTask
{
    private readonly Lock gate = new();
    private readonly TaskBoard board;
    private readonly IInstallationStore store;
    private volatile TaskInfo info;
    private long steps;

    internal OpenTask(TaskInfo info, TaskBoard board, IInstallationStore store)
    {
        this.info = info;
        this.board = board;
        this.store = store;
    }

    /// <summary>Raised after the task is amended or cancelled, on the thread that did it.</summary>
    public event Action? Disturbed;

    public TaskInfo Info => info;

    public bool Cancelled => info.State == TaskState.Cancelled;

    /// <summary>Completes when all that has been saved of it is stored.</summary>
    public Task Stored { get; private set; } = Task.CompletedTask;

    /// <summary>How often <see cref="NoteProgress"/> has been called.</summary>
    internal long Steps => Volatile.Read(ref steps);

    /// <summary>
    /// Tells the <see cref="Watchdog"/> that the task has come nearer its end, or is waiting for as long as it was asked to. A task that
    /// never says so is judged by its share of progress alone.
    /// </summary>
    public void NoteProgress() => Interlocked.Increment(ref steps);

    /// <summary>A new state or detail is stored and announced. Progress and the result so far are only shown until then.</summary>
    /// <param name="credit">Is stored together with this report, or not at all.</param>
    public void Report(TaskState state, string detail, double? progress = null, JsonElement? result = null, ExposureCredit? credit = null)
    {
        lock (gate)
        {
            var before = info;
            if (before.Finished)
                return;

            info = before with { State = state, Detail = detail, Progress = progress ?? before.Progress, Result = result ?? before.Result };
            if (state != before.State || detail != before.Detail || credit is not null)
                Stored = store.WriteAsync(new TaskChanged(info) { Credit = credit });
            if (state != before.State)
                board.Note(this);
        }
    }

    /// <summary>Stores the progress and the result so far, from which the task goes on after a restart.</summary>
    public void Save() => Stored = store.WriteAsync(new TaskChanged(info));

    public void Attach(string fileName, byte[] content) => _ = store.WriteAsync(new TaskFileWritten(info.Id, fileName, content));

    public void AttachJson<T>(string fileName, T value) => Attach(fileName, JsonSerializer.SerializeToUtf8Bytes(value, WireJson.Options));

    public void Succeed<T>(T result, string detail) => Report(TaskState.Succeeded, detail, 1, WireJson.ToElement(result));

    public void Fail(string reason) => Report(TaskState.Failed, reason);

    /// <summary>Takes effect at once; the returned task completes when it is stored.</summary>
    public Task CancelAsync() => Disturb(now => now with { State = TaskState.Cancelled, Detail = "Cancelled" });

    /// <inheritdoc cref="CancelAsync"/>
    public Task AmendAsync(JsonElement parameters) => Disturb(now => now with { Parameters = parameters });

    private Task Disturb(Func<TaskInfo, TaskInfo> change)
    {
        Task stored;
        lock (gate)
        {
            var before = info;
            info = before.Finished ? before : change(before);
            stored = store.WriteAsync(new TaskChanged(info));
            if (info.State != before.State)
                board.Note(this);
        }

        Disturbed?.Invoke();
        board.Changed.Raise();
        return stored;
    }
}

/// <summary>A task cannot be done, for a reason that its submitter should read.</summary>
public sealed class TaskFailedException(string reason) : Exception(reason);
