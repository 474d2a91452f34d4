namespace Swarmdeck.Core.Input;

/// <summary>
/// Lets a long check of a user's input end when that user has gone. Readers and geometry lie many calls below the request, so its token
/// goes with the flow of the work and not through every signature.
/// </summary>
public static class Checkpoint
{
    private static readonly AsyncLocal<CancellationToken> Caller = new();

    /// <summary>For loops whose length the input decides. Outside a check it does nothing.</summary>
    /// <exception cref="OperationCanceledException">Nobody waits for the result any more.</exception>
    public static void Pass() => Caller.Value.ThrowIfCancellationRequested();

    /// <summary>Runs a check, and all that follows its awaits, on threads of its own: control loops and Stop need the pool.</summary>
    public static Task<T> RunAsync<T>(Func<Task<T>> check, CancellationToken caller) => Task.Factory.StartNew(
        () =>
        {
            Caller.Value = caller;
            return check();
        },
        caller, TaskCreationOptions.None, OwnThreads.Scheduler).Unwrap();

    /// <inheritdoc cref="RunAsync{T}(Func{Task{T}}, CancellationToken)"/>
    public static Task<T> ComputeAsync<T>(Func<T> check, CancellationToken caller) => RunAsync(() => Task.FromResult(check()), caller);

    private sealed class OwnThreads : TaskScheduler
    {
        public static OwnThreads Scheduler { get; } = new();

        protected override void QueueTask(Task task) => new Thread(() => TryExecuteTask(task)) { IsBackground = true }.UnsafeStart();

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
            !taskWasPreviouslyQueued && !Thread.CurrentThread.IsThreadPoolThread && Current == this && TryExecuteTask(task);

        protected override IEnumerable<Task> GetScheduledTasks() => [];
    }
}
