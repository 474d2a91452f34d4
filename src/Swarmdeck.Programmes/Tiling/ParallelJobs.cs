using Swarmdeck.Core.Planning;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>Where a tiling's jobs are done.</summary>
/// <param name="Lanes">How many are under way at once.</param>
public sealed record ParallelJobs(JobRunner Runner, int Lanes)
{
    /// <summary>Every core of this process.</summary>
    public static ParallelJobs Here { get; } = new(new JobRunner(TimeProvider.System), Environment.ProcessorCount);

    /// <summary>The results are in the order of the items, so that they do not depend on which job ends first.</summary>
    internal async Task<TOut[]> EachAsync<TIn, TOut>(IReadOnlyList<TIn> items, Func<TIn, Task<TOut>> work, CancellationToken cancellation)
    {
        var results = new TOut[items.Count];
        var options = new ParallelOptions { MaxDegreeOfParallelism = Lanes, CancellationToken = cancellation };
        await Parallel.ForAsync(0, items.Count, options, async (index, _) => results[index] = await work(items[index]));
        return results;
    }
}
