using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Core.Control;

/// <summary>An installation's open tasks, oldest first.</summary>
public sealed class TaskBoard(IInstallationStore store, Signal changed)
{
    private ImmutableList<OpenTask> open = [];

    /// <summary>Raised when a task takes another state, on the thread that changed it and before that is stored.</summary>
    public event Action<TaskInfo>? Moved;

    public IReadOnlyList<OpenTask> Open => Volatile.Read(ref open);

    internal Signal Changed => changed;

    public OpenTask? Find(string id) => Volatile.Read(ref open).Find(task => task.Info.Id == id);

    /// <summary>Puts up a task that is already stored.</summary>
    public OpenTask Add(TaskInfo stored)
    {
        var task = new OpenTask(stored, this, store);
        ImmutableInterlocked.Update(ref open, tasks => tasks.Add(task));
        changed.Raise();
        return task;
    }

    internal void Note(OpenTask task)
    {
        Moved?.Invoke(task.Info);
        if (!task.Info.Finished)
            return;
        ImmutableInterlocked.Update(ref open, tasks => tasks.Remove(task));
        changed.Raise();
    }
}
