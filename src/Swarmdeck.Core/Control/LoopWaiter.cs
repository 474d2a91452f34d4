using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

/// <summary>
/// The ways in which a control loop waits. It keeps looking at its robots meanwhile, so that it notices a fault and viewers get frames.
/// </summary>
public sealed class LoopWaiter(ControlRoom room, Func<CancellationToken, Task> look)
{
    public Task LookAsync(CancellationToken cancellation) => look(cancellation);

    /// <summary>Looks once, then rests until the next look is due or <paramref name="wake"/> completes.</summary>
    public async Task IdleAsync(Task wake, CancellationToken cancellation)
    {
        await look(cancellation);
        await room.Clock.RestAsync(wake, double.PositiveInfinity, cancellation);
    }

    /// <summary>Waits for a condition on the room's tasks or switches, or for some robot time, whichever comes first.</summary>
    public async Task UntilAsync(Func<bool> condition, double atMostS, CancellationToken cancellation)
    {
        var endS = room.Clock.NowS + atMostS;
        for (var changed = room.Changed.Next; !condition() && endS - room.Clock.NowS > 1e-6; changed = room.Changed.Next)
        {
            await look(cancellation);
            await room.Clock.RestAsync(changed, endS - room.Clock.NowS, cancellation);
        }
    }

    /// <summary>Runs a planner or a read of the store on another thread. If the wait ends early, the work is cancelled.</summary>
    public async Task<T> DuringAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var token = abandon.Token;
        var running = Task.Run(() => work(token), token);
        try
        {
            do
            {
                await look(cancellation);
                await room.Clock.RestDuringAsync(running, cancellation);
            }
            while (!running.IsCompleted);
            return await running;
        }
        finally
        {
            await abandon.CancelAsync();
        }
    }

    /// <summary>Claims the robots for a task's motion. While an exposure forbids that, the task shows as queued and says why.</summary>
    public Task<IDisposable> BeginMotionAsync(OpenTask task, CancellationToken cancellation) =>
        BeginMotionAsync(() => task.Report(TaskState.Queued, "Waiting for the exposure to end"), cancellation);

    /// <summary>Waits out any exposure, then claims the robots for motion until the claim is disposed.</summary>
    public async Task<IDisposable> BeginMotionAsync(Action waiting, CancellationToken cancellation)
    {
        while (true)
        {
            if (room.Interlock.TryBeginMotion() is { } claim)
                return claim;
            waiting();
            await UntilAsync(() => !room.Interlock.Exposing, double.PositiveInfinity, cancellation);
        }
    }
}
