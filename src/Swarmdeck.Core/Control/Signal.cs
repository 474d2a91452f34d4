namespace Swarmdeck.Core.Control;

/// <summary>Wakes everyone who waits for something to change. Take <see cref="Next"/> before looking at the thing, then await it.</summary>
public sealed class Signal
{
    private TaskCompletionSource next = Fresh();

    public Task Next => Volatile.Read(ref next).Task;

    public void Raise() => Interlocked.Exchange(ref next, Fresh()).SetResult();

    private static TaskCompletionSource Fresh() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
