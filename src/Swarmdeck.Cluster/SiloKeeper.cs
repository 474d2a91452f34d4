using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace Swarmdeck.Cluster;

/// <summary>
/// Keeps this node's silo in the cluster: it joins when Redis answers, and joins afresh whenever it finds itself outside.
/// </summary>
public sealed partial class SiloKeeper(SiloSettings settings, ILoggerFactory logs, TimeProvider time)
{
    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestJoin = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestLeave = TimeSpan.FromSeconds(3);

    private readonly ILogger logger = logs.CreateLogger<SiloKeeper>();
    private volatile Membership? membership;
    private volatile string? trouble = "Joining";

    /// <summary>This silo's address while it is a member.</summary>
    public string? Address => membership?.Address;

    /// <summary>What is wrong with Redis or with this node's membership; null if nothing is.</summary>
    public string? Trouble => trouble;

    /// <summary>
    /// The silos that Orleans would send work to. One that has died is among them until the others have agreed that it has.
    /// </summary>
    public IReadOnlyList<string> Members =>
        [.. membership?.Oracle.GetApproximateSiloStatuses(onlyActive: true).Keys.Select(silo => silo.ToParsableString()) ?? []];

    internal IGrainFactory? Grains => membership?.Grains;

    /// <param name="clusterId">Asked again and again; the silo follows it.</param>
    public async Task RunAsync(ILocalNode node, Func<string> clusterId, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var joining = clusterId();
            var failure = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
            var host = SiloHost.Build(settings, joining, node, logs, cause => failure.TrySetResult(cause));
            try
            {
                await JoinAsync(host, stopping);
                await WatchAsync(host, () =>
                    clusterId() == joining ? null : "The other nodes have formed a new cluster.", failure.Task, stopping);
            }
            catch (Exception error)
            {
                if (!stopping.IsCancellationRequested)
                    Note($"{(membership is null ? "Cannot join" : "Joining again")}: {error.GetBaseException().Message}");
            }

            await LeaveAsync(host, inGoodOrder: stopping.IsCancellationRequested);
            await Task.Delay(LookPeriod, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task JoinAsync(IHost host, CancellationToken stopping)
    {
        using var patience = new CancellationTokenSource(LongestJoin, time);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(patience.Token, stopping);
        await host.StartAsync(over.Token).WaitAsync(over.Token);
        var address = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.ToParsableString();
        membership = new Membership(
            address, host.Services.GetRequiredService<IGrainFactory>(), host.Services.GetRequiredService<ISiloStatusOracle>());
        Note(null);
    }

    /// <summary>
    /// Returns when this silo must be replaced. Members go on without Redis, but not if it returns having forgotten them.
    /// </summary>
    private async Task WatchAsync(IHost host, Func<string?> outdated, Task<string> failure, CancellationToken stopping)
    {
        var table = host.Services.GetRequiredService<IMembershipTable>();
        var self = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        var ending = (string?)null;
        while (ending is null)
        {
            await Task.WhenAny(failure, Task.Delay(LookPeriod, time, stopping));
            stopping.ThrowIfCancellationRequested();
            try
            {
                ending = failure.IsCompleted ? await failure : outdated()
                    ?? ((await table.ReadRowAsync(self, stopping)).Members is [{ Item1.Status: SiloStatus.Active }]
                        ? null : "It is no longer a member.");
                Note(ending is null ? null : $"Joining again. {ending}");
            }
            catch (Exception error) when (error is RedisException or TimeoutException)
            {
                Note("Redis does not answer, so no node can join.");
            }
        }
    }

    private async Task LeaveAsync(IHost host, bool inGoodOrder)
    {
        membership = null;
        using var patience = new CancellationTokenSource(inGoodOrder ? LongestLeave : TimeSpan.Zero, time);
        var token = patience.Token;
        var leaving = Task.Run(async () =>
        {
            await host.StopAsync(token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await ((IAsyncDisposable)host).DisposeAsync();
        }, CancellationToken.None);
        await leaving.WaitAsync(2 * LongestLeave, time, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Note(string? now)
    {
        if (now == trouble)
            return;
        trouble = now;
        if (now is null)
            LogMember(logger, Address);
        else
            LogTrouble(logger, now);
    }

    [LoggerMessage(LogLevel.Information, "This node is a member of the cluster, as {Silo}")]
    private static partial void LogMember(ILogger logger, string? silo);

    [LoggerMessage(LogLevel.Warning, "Cluster membership: {Trouble}")]
    private static partial void LogTrouble(ILogger logger, string trouble);

    private sealed record Membership(string Address, IGrainFactory Grains, ISiloStatusOracle Oracle);
}
