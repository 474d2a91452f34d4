using Swarmdeck.Core.Control;

namespace Swarmdeck.FocalPlane.Fields;

internal static class StoreWaiting
{
    /// <summary>Waits for a write that is already queued, and keeps looking at the robots meanwhile.</summary>
    public static Task UntilStoredAsync(this LoopWaiter waiter, Task write, CancellationToken cancellation) => waiter.DuringAsync(
        async token =>
        {
            await write.WaitAsync(token);
            return true;
        },
        cancellation);
}
