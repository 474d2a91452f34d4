using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Planning;

/// <summary>Has a job done on some node. Gives null if that failed, for whatever reason.</summary>
public delegate Task<byte[]?> JobPlacer(string jobName, byte[] input, CancellationToken cancellation);

/// <summary>Runs planning jobs, here or on another node, and gives up on one that overruns.</summary>
public sealed class JobRunner(TimeProvider time, JobPlacer? placer = null)
{
    /// <summary>Far beyond any planner's own budget: only a planner that has gone wrong meets it.</summary>
    public static TimeSpan Limit { get; } = TimeSpan.FromMinutes(10);

    /// <summary>Control loops wake on the thread pool, so planning keeps off it.</summary>
    public static Task<T> OnOwnThread<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Left to itself, a parallel loop takes every thread that the pool will give, and a server's gives hundreds.</summary>
    public static ParallelOptions OnEveryCore(CancellationToken cancellation) =>
        new() { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <summary>
    /// What failed elsewhere is done again here, so a lost node costs only time and a planner's error arrives as it was thrown.
    /// </summary>
    /// <exception cref="TaskFailedException">The job overran.</exception>
    public Task<TOut> RunAsync<TIn, TOut>(PlanningJob<TIn, TOut> job, TIn input, CancellationToken cancellation) => WithinLimitAsync(
        async token => placer is not null && await placer(job.Name, job.Pack(input), token) is { } output
            ? job.Unpack<TOut>(output)
            : await OnOwnThread(() => job.Plan(input, token), token),
        cancellation);

    /// <summary>For planning that is too brief to send away, or that builds on what its planner remembers.</summary>
    /// <exception cref="TaskFailedException">It overran.</exception>
    public Task<T> RunHereAsync<T>(Func<CancellationToken, T> plan, CancellationToken cancellation) =>
        WithinLimitAsync(token => OnOwnThread(() => plan(token), token), cancellation);

    private async Task<T> WithinLimitAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var overrun = new CancellationTokenSource(Limit, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(overrun.Token, cancellation);
        try
        {
            return await work(either.Token).WaitAsync(either.Token);
        }
        catch (OperationCanceledException) when (overrun.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw new TaskFailedException($"The planner had no answer after {Limit.TotalMinutes} minutes, and was abandoned.");
        }
    }
}
