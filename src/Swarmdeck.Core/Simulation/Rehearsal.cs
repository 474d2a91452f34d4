using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Simulation;

/// <summary>One installation under its real controller, with no server and an unpaced clock: for scenarios, benchmarks and tests.</summary>
public sealed class Rehearsal : IAsyncDisposable
{
    private readonly CancellationTokenSource shutdown = new();
    private readonly IKind kind;
    private Task? loop;
    private int taskCount;

    /// <param name="controllerFor">In place of the kind's own way of making its controller, as for giving it another driver.</param>
    /// <param name="clock">In place of the unpaced one, for robots that are not simulated here.</param>
    public Rehearsal(
        IKind kind,
        InstallationSpec spec,
        MemoryStore? store = null,
        string? dataFolder = null,
        Func<ControlRoom, IController>? controllerFor = null,
        RobotClock? clock = null,
        Lease? lease = null,
        byte[]? editedSite = null)
    {
        this.kind = kind;
        Store = store ?? new MemoryStore();
        clock ??= new RobotClock(TimeProvider.System, RobotClock.Unpaced);
        Room = new ControlRoom(spec, new Switches(), Store, clock, dataFolder, lease) { EditedSite = editedSite };
        Room.Conditions.Inherit(Store.ActiveCauses());
        Controller = (controllerFor ?? kind.CreateController)(Room);
    }

    public MemoryStore Store { get; }

    public ControlRoom Room { get; }

    public IController Controller { get; }

    private Task Loop => loop ??= Task.Run(() => Controller.RunAsync(shutdown.Token), CancellationToken.None);

    /// <summary>
    /// Queues a task. The controller starts at the first wait, so what is queued before that runs the same way every time.
    /// </summary>
    public async Task<OpenTask> SubmitAsync(object body)
    {
        var request = TaskRequest.From(WireJson.ToElement(body), kind.Info.TaskTypes);
        var accepted = await Controller.Tasks.AcceptAsync(request, shutdown.Token);
        return Room.Tasks.Add(new TaskInfo
        {
            Id = $"task-{++taskCount}",
            InstallationId = Room.Spec.Id,
            Type = request.Type,
            Title = accepted.Title,
            Parameters = accepted.Parameters,
        });
    }

    /// <summary>Starts the controller with no task, and waits until it has come up or failed to.</summary>
    public async Task StartAsync(CancellationToken cancellation = default)
    {
        var running = Loop;
        var seen = 0L;
        while (Room.Status.State == InstallationState.Starting && !running.IsCompleted)
            seen = (await Room.View.NextAsync(seen, cancellation)).Sequence;
    }

    public async Task<TaskInfo> FinishAsync(OpenTask task, CancellationToken cancellation = default)
    {
        var running = Loop;
        for (var changed = Room.Changed.Next; !task.Info.Finished; changed = Room.Changed.Next)
        {
            if (await Task.WhenAny(changed, running).WaitAsync(cancellation) == running)
                await running;
        }

        return task.Info;
    }

    public async Task<TaskInfo> RunAsync(object body, CancellationToken cancellation = default) =>
        await FinishAsync(await SubmitAsync(body), cancellation);

    public async ValueTask DisposeAsync()
    {
        await shutdown.CancelAsync();
        try
        {
            await (loop ?? Task.CompletedTask);
        }
        catch (OperationCanceledException)
        {
            // This is how a control loop ends.
        }

        Controller.Dispose();
        Room.Dispose();
        shutdown.Dispose();
    }
}
