using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>A server process as the database knows it.</summary>
/// <param name="Id">The name that its process gives PostgreSQL, a slash, and something new each time that it joins.</param>
/// <param name="Home">Names its data folder, which only one process can hold.</param>
public sealed record Node(string Id, string Home, string Name, DateTime StartedAt)
{
    public long Beat { get; init; }

    /// <summary>Null for a server that runs alone.</summary>
    public string? ClusterId { get; init; }

    /// <summary>Where other nodes pass requests to it, and the secret that they must show there.</summary>
    public string? PeerUrl { get; init; }

    public string? PeerSecret { get; init; }

    /// <summary>Its Orleans address, once it has one.</summary>
    public string? Silo { get; init; }
}

/// <summary>Who is there and who controls what, at one moment.</summary>
/// <param name="Holders">For every installation, the id of the node that has its lease, or null.</param>
public sealed record Census(IReadOnlyList<Node> Nodes, IReadOnlyDictionary<string, string?> Holders, long LastEvent)
{
    public Node? HolderOf(string installationId) =>
        Holders.GetValueOrDefault(installationId) is { } id ? Nodes.FirstOrDefault(node => node.Id == id) : null;
}

/// <param name="Stored">As it was when the lease was taken, after which no earlier holder can change it.</param>
/// <param name="LostNode">The holder before, unless it left in good order.</param>
public sealed record TakenLease(StoredInstallation Stored, long Epoch, string? LostNode);

/// <summary>Nodes and their leases. Beats and the census wait for no other write, and use connections of their own.</summary>
public sealed class NodeStore(Database database)
{
    /// <summary>Enters a node in place of any earlier process with its home. If others are there, it takes their cluster's id.</summary>
    public Task<Node> JoinAsync(Node node) => database.WriteAsync(async context =>
    {
        await context.Nodes.Where(row => row.Home == node.Home).ExecuteDeleteAsync();
        var clusterId = await context.Nodes.Select(row => row.ClusterId).FirstOrDefaultAsync(id => id != null);
        var joined = node with { ClusterId = node.ClusterId is null ? null : clusterId ?? node.ClusterId };
        context.Add(new NodeRow { Id = node.Id, Home = node.Home, Name = node.Name }).CurrentValues.SetValues(joined);
        return joined;
    });

    /// <summary>False if the node has been expelled.</summary>
    public Task<bool> BeatAsync(string nodeId, string? silo, CancellationToken cancellation) => UrgentlyAsync(async context =>
        await context.Nodes.Where(row => row.Id == nodeId)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(row => row.Beat, row => row.Beat + 1).SetProperty(row => row.Silo, silo), cancellation) > 0);

    public Task<Census> CensusAsync(CancellationToken cancellation) => UrgentlyAsync(async context =>
    {
        var holders = await context.Installations
            .Select(row =>
                new { row.Id, NodeId = context.Leases.Where(lease => lease.InstallationId == row.Id).Max(lease => lease.NodeId) })
            .ToDictionaryAsync(row => row.Id, row => row.NodeId, cancellation);
        var nodes = await context.Nodes.AsNoTracking().OrderBy(row => row.Name).ToListAsync(cancellation);
        return new Census([.. nodes.Select(Read)], holders, await context.Events.MaxAsync(row => (long?)row.Number, cancellation) ?? 0);
    });

    /// <summary>Frees a node's leases, unless its beat has risen since it was read.</summary>
    public Task<bool> ExpelAsync(Node node, CancellationToken cancellation) => UrgentlyAsync(async context =>
    {
        // A process that froze in mid-transaction would keep every other writer waiting. Its successor is left alone.
        if (context.Database.IsNpgsql())
        {
            await context.Database.ExecuteSqlAsync($"""
                SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                WHERE datname = current_database() AND usename = current_user AND xact_start IS NOT NULL
                    AND application_name = split_part({node.Id}, '/', 1)
                """, cancellation);
        }

        return await context.Nodes.Where(row => row.Id == node.Id && row.Beat == node.Beat).ExecuteDeleteAsync(cancellation) > 0;
    });

    /// <summary>For a node whose robots are halted: frees its leases at once.</summary>
    public Task LeaveAsync(string nodeId, CancellationToken cancellation) => UrgentlyAsync(async context =>
    {
        await context.Leases.Where(row => row.NodeId == nodeId)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.NodeName, (string?)null), cancellation);
        return await context.Nodes.Where(row => row.Id == nodeId).ExecuteDeleteAsync(cancellation);
    });

    /// <summary>
    /// Takes an installation's lease under a new epoch. Null if another node has it, or the installation or this node is gone.
    /// </summary>
    /// <param name="node">Null for a server that runs alone.</param>
    public Task<TakenLease?> ClaimAsync(string installationId, Node? node) => database.WriteAsync(async context =>
    {
        var lease = await context.Leases.FindAsync(installationId);
        if (await context.Installations.FindAsync(installationId) is not { } row)
            return null;
        if (node is not null)
        {
            var heldByAnother = lease?.NodeId is { } holder && holder != node.Id;
            if (heldByAnother || !await context.Nodes.AnyAsync(other => other.Id == node.Id))
                return null;
        }

        lease ??= context.Add(new LeaseRow { InstallationId = installationId }).Entity;
        var lost = node is not null && lease.NodeId is null ? lease.NodeName : null;

        // Epochs keep up with the clock, so that they still rise for an adapter that outlives a restore or a new database.
        lease.Epoch = Math.Max(lease.Epoch + 1, database.Time.GetUtcNow().ToUnixTimeMilliseconds());
        lease.NodeId = node?.Id;
        lease.NodeName = node?.Name;
        var stored = new StoredInstallation(JsonColumn.Read<InstallationSpec>(row.SpecJson), JsonColumn.Read<Switches>(row.SwitchesJson));
        return new TakenLease(stored, lease.Epoch, lost);
    });

    private static Node Read(NodeRow row) => new(row.Id, row.Home, row.Name, row.StartedAt)
    {
        Beat = row.Beat,
        ClusterId = row.ClusterId,
        PeerUrl = row.PeerUrl,
        PeerSecret = row.PeerSecret,
        Silo = row.Silo,
    };

    private async Task<T> UrgentlyAsync<T>(Func<SwarmdeckContext, Task<T>> work)
    {
        await using var context = database.OpenUrgent();
        return await work(context);
    }
}
