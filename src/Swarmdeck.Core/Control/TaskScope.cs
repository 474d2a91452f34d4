namespace Swarmdeck.Core.Control;

/// <summary>A stretch of work on a task that ends early when an amendment or cancellation makes a condition true.</summary>
public sealed class TaskScope : IDisposable
{
    private readonly Lock gate = new();
    private readonly OpenTask task;
    private readonly Func<bool> shouldEnd;
    private readonly CancellationTokenSource source;
    private bool disposed;

    public TaskScope(OpenTask task, Func<bool> shouldEnd, params ReadOnlySpan<CancellationToken> outer)
    {
        this.task = task;
        this.shouldEnd = shouldEnd;
        source = CancellationTokenSource.CreateLinkedTokenSource(outer);
        Token = source.Token;
        task.Disturbed += Check;
        Check();
    }

    public CancellationToken Token { get; }

    public void Dispose()
    {
        task.Disturbed -= Check;
        lock (gate)
        {
            disposed = true;
            source.Dispose();
        }
    }

    private void Check()
    {
        lock (gate)
        {
            // CancelAsync, so that the control loop does not go on to run on the thread of a request.
            if (!disposed && shouldEnd())
                _ = source.CancelAsync();
        }
    }
}
