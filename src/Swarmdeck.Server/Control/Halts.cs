using System.Collections.Concurrent;
using Swarmdeck.Core.Control;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Control;

/// <summary>The Stop of an installation, or the cancelling of one of its tasks.</summary>
internal sealed record HaltOrder(string InstallationId, string? TaskId = null)
{
    /// <summary>The caller's name, for the installation's state to show.</summary>
    public string? By { get; init; }

    /// <summary>Takes effect at once; the task that it returns completes when it is stored.</summary>
    public Task ApplyTo(ControlRoom room) =>
        TaskId is null ? room.Interlock.StopAsync(By) : room.Tasks.Find(TaskId)?.CancelAsync() ?? Task.CompletedTask;
}

/// <summary>
/// Carries out halts, and keeps each until the store has it, so that whoever next takes up its installation here begins with it. A single
/// node also keeps each as the name of an empty file, which a full disk still takes and which outlives the process. A node of a cluster
/// does not: by the time that it is back, the installation may have been resumed on another.
/// </summary>
/// <remarks>A node that passed a halt on applies it again if it takes the installation over within a minute.</remarks>
internal sealed class Halts
{
    /// <summary>How long a node of a cluster keeps a halt that it could not get stored: well past any takeover.</summary>
    private static readonly TimeSpan Lingering = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, HaltOrder> unstored = new();
    private readonly StoreHealth health;
    private readonly TimeProvider time;
    private readonly string? folder;

    public Halts(StoreHealth health, DataFolder data, ServerSettings settings, TimeProvider time)
    {
        this.health = health;
        this.time = time;
        if (settings.Cluster is not null)
            return;

        folder = Directory.CreateDirectory(data.PathOf("halts")).FullName;
        foreach (var name in Directory.GetFiles(folder).Select(path => Path.GetFileName(path)))
        {
            if (name.Split('.') is [var installationId, var taskId, _])
                unstored[name] = new HaltOrder(installationId, taskId == "" ? null : taskId);
        }
    }

    /// <exception cref="TimeoutException">The robots are halted, but the store does not have it.</exception>
    public Task CarryOutAsync(HaltOrder order, ControlRoom room)
    {
        var stored = order.ApplyTo(room);
        Keep(order, stored);
        return health.ConfirmHaltAsync(stored);
    }

    /// <param name="stored">Completes when the halt is safely stored, and fails if it will not be.</param>
    public void Keep(HaltOrder order, Task stored)
    {
        var name = $"{order.InstallationId}.{order.TaskId}.{Guid.NewGuid():N}";
        unstored[name] = order;
        _ = Task.Run(async () =>
        {
            OnFile(name, path => File.Create(path).Dispose());
            await ForgetOnceStoredAsync(name, stored);
        });
    }

    /// <summary>For an installation that is about to start here.</summary>
    public void CatchUp(ControlRoom room)
    {
        foreach (var (name, order) in unstored.Where(halt => halt.Value.InstallationId == room.Spec.Id))
            _ = ForgetOnceStoredAsync(name, order.ApplyTo(room));
    }

    /// <summary>For a new installation, which inherits nothing from a deleted one with its id.</summary>
    public void ForgetAll(string installationId)
    {
        foreach (var (name, _) in unstored.Where(halt => halt.Value.InstallationId == installationId))
            Forget(name);
    }

    private async Task ForgetOnceStoredAsync(string name, Task stored)
    {
        await stored.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (stored.IsCompletedSuccessfully)
        {
            Forget(name);
        }
        else if (folder is null)
        {
            await Task.Delay(Lingering, time);
            Forget(name);
        }
    }

    private void Forget(string name)
    {
        unstored.TryRemove(name, out _);
        OnFile(name, File.Delete);
    }

    private void OnFile(string name, Action<string> change)
    {
        try
        {
            if (folder is not null)
                change(Path.Combine(folder, name));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The halt is in effect and in memory all the same, and its answer claims no more.
        }
    }
}
