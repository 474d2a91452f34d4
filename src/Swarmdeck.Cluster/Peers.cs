using System.Text.Json;
using Microsoft.Extensions.Logging;
using Swarmdeck.Cluster.Grains;
using Swarmdeck.Contracts;

namespace Swarmdeck.Cluster;

/// <summary>
/// Calls to the other nodes. Any of them may be dead or frozen, so each call has a limit, and a failure gives null or false.
/// </summary>
public sealed partial class Peers(SiloKeeper keeper, TimeProvider time, ILogger<Peers> logger)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    /// <summary>Has the node that Orleans chooses take control of an installation.</summary>
    public Task<bool> PlaceAsync(string installationId, TimeSpan patience) =>
        TryAsync(grains => grains.GetGrain<IInstallationGrain>(installationId).EnsureControlledAsync(), patience);

    public Task<SystemStatus?> ReportAsync(string? silo) => AskAsync<SystemStatus>(silo, node => node.ReportAsync());

    public Task<bool> ReloadAccessAsync(string silo) => TryAsync(grains => grains.GetGrain<INodeGrain>(silo).ReloadAccessAsync(), Patience);

    public Task<Installation?> DescribeAsync(string? silo, string installationId) =>
        AskAsync<Installation>(silo, node => node.DescribeAsync(installationId));

    public async Task<Frame?> NextFrameAsync(string? silo, string installationId, long seenSequence) =>
        silo is not null
        && await TryAsync(grains =>
            grains.GetGrain<INodeGrain>(silo).NextFrameAsync(installationId, seenSequence), Patience) is { Value: var (head, data) }
            ? JsonSerializer.Deserialize<Frame>(head, WireJson.Options)! with { Data = data }
            : null;

    /// <inheritdoc cref="Core.Planning.JobPlacer"/>
    public Task<byte[]?> RunJobAsync(string jobName, byte[] input, CancellationToken cancellation) => TryAsync(
        async grains =>
            (await grains.GetGrain<IJobGrain>(Guid.NewGuid()).RunAsync(jobName, new(input), cancellation).WaitAsync(cancellation)).Value,
        Timeout.InfiniteTimeSpan);

    private async Task<T?> AskAsync<T>(string? silo, Func<INodeGrain, Task<string>> ask)
        where T : class => silo is not null && await TryAsync(grains => ask(grains.GetGrain<INodeGrain>(silo)), Patience) is { } json
            ? JsonSerializer.Deserialize<T>(json, WireJson.Options)
            : null;

    private async Task<T?> TryAsync<T>(Func<IGrainFactory, Task<T>> call, TimeSpan patience)
    {
        try
        {
            return keeper.Grains is { } grains ? await call(grains).WaitAsync(patience, time) : default;
        }
        catch (Exception error)
        {
            LogFailure(logger, error.Message);
            return default;
        }
    }

    [LoggerMessage(LogLevel.Debug, "A call to another node failed: {Cause}")]
    private static partial void LogFailure(ILogger logger, string cause);
}
