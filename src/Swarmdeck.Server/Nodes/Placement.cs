using Swarmdeck.Cluster;

namespace Swarmdeck.Server.Nodes;

/// <summary>
/// Gives work to Orleans only while all the nodes that it might choose are alive. The leases show a node's loss seconds before Orleans
/// agrees on it, and without Redis Orleans never does.
/// </summary>
internal sealed class Placement(SiloKeeper silo, Peers peers, Presence presence, Rounds rounds)
{
    /// <summary>After this long, whoever asked takes control.</summary>
    private static readonly TimeSpan LongestPlacing = TimeSpan.FromSeconds(1);

    private bool IsSound =>
        silo.Members is { Count: > 0 } members && !members.Except(presence.Census.Nodes.Select(node => node.Silo)).Any();

    /// <summary>False if this node should take control itself.</summary>
    public async Task<bool> PlaceAsync(string installationId) => IsSound && await peers.PlaceAsync(installationId, LongestPlacing);

    /// <inheritdoc cref="Core.Planning.JobPlacer"/>
    public async Task<byte[]?> RunJobAsync(string jobName, byte[] input, CancellationToken cancellation)
    {
        if (!IsSound)
            return null;

        var address = silo.Address;
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var job = peers.RunJobAsync(jobName, input, abandon.Token);
        while (await Task.WhenAny(job, rounds.Ended.Next) != job)
        {
            if (!IsSound || silo.Address != address)
                await abandon.CancelAsync();
        }

        return await job;
    }
}
