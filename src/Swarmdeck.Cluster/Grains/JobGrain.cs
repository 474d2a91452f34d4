using Orleans.Concurrency;
using Orleans.Placement;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Cluster.Grains;

internal interface IJobGrain : IGrainWithGuidKey
{
    /// <summary>The caller has a limit of its own, <see cref="JobRunner.Limit"/>.</summary>
    [ResponseTimeout("00:15:00")]
    Task<Immutable<byte[]>> RunAsync(string jobName, Immutable<byte[]> input, CancellationToken cancellation);
}

/// <summary>One planning job, on a node with processor time and memory to spare.</summary>
[ResourceOptimizedPlacement]
internal sealed class JobGrain(ILocalNode node) : Grain, IJobGrain
{
    public async Task<Immutable<byte[]>> RunAsync(string jobName, Immutable<byte[]> input, CancellationToken cancellation)
    {
        try
        {
            return new(await JobRunner.OnOwnThread(() => node.RunJob(jobName, input.Value, cancellation), cancellation));
        }
        finally
        {
            DeactivateOnIdle();
        }
    }
}
