using Swarmdeck.Cluster;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Nodes;

/// <summary>A server with <c>--cluster</c>. Orleans proposes where an installation runs, and the lease decides.</summary>
internal sealed class ClusterNodes(
    Installations installations, InstallationStore store, LocalNode local, Presence presence, Rounds rounds,
    SiloKeeper silo, Peers peers, Placement placement, ServerSettings settings, TimeProvider time) : INodes
{
    /// <summary>A report is most wanted when the database is not answering, so it does without a fresh census after this long.</summary>
    private static readonly TimeSpan LongestRecount = TimeSpan.FromSeconds(0.5);

    private readonly string redis = settings.Cluster!.Silo.DescribeRedis();
    private readonly FrameRelay relay = new((id, seen) => peers.NextFrameAsync(presence.Census.HolderOf(id)?.Silo, id, seen), time);

    public Task Joined => JoinedAsync();

    public string? Trouble => silo.Trouble;

    public Task ReloadOthersAccessAsync() => Task.WhenAll(presence.Census.Nodes
        .Where(node => node.Id != presence.Self.Id && node.Silo is not null)
        .Select(node => peers.ReloadAccessAsync(node.Silo!)));

    public Task RunAsync(CancellationToken stopping)
    {
        presence.Silo = () => silo.Address;
        return silo.RunAsync(local, () => presence.Self.ClusterId!, stopping);
    }

    public async Task PlaceAsync(string installationId)
    {
        if (presence.Census.Holders.GetValueOrDefault(installationId) == presence.Self.Id
            || !await placement.PlaceAsync(installationId))
        {
            await installations.AdoptAsync(installationId);
        }

        await rounds.RecountAsync(CancellationToken.None);
    }

    public async Task<Installation> DescribeAsync(string installationId, CancellationToken cancellation) =>
        local.Describe(installationId)
        ?? await peers.DescribeAsync(presence.Census.HolderOf(installationId)?.Silo, installationId)
        ?? Unheard(await store.SpecAsync(installationId, cancellation)).Installation;

    public async Task<SystemStatus> ReportAsync(CancellationToken cancellation)
    {
        await rounds.RecountAsync(cancellation).WaitAsync(LongestRecount, time, cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var own = local.Report();
        var census = presence.Census;
        var others = census.Nodes.Where(node => node.Id != presence.Self.Id).ToList();
        var reports = await Task.WhenAll(others.Select(node => peers.ReportAsync(node.Silo)));
        var nodes = others.Zip(reports, (node, report) => report?.Nodes[0] ?? new NodeStatus(node.Name, node.StartedAt)).Concat(own.Nodes);

        // A node that has just woken may still list what another has taken over.
        var heard = reports.Append(own).SelectMany(report => report?.Installations ?? []).OrderByDescending(health => health.Epoch)
            .DistinctBy(health => health.Installation.Id).ToList();
        foreach (var id in census.Holders.Keys.Except(heard.Select(health => health.Installation.Id)).ToList())
            heard.Add(Unheard(await store.SpecAsync(id, cancellation)));
        return own with
        {
            Services = [.. own.Services, new Subsystem("Redis", silo.Trouble is null, silo.Trouble ?? redis)],
            Nodes = [.. nodes.OrderBy(node => node.Name, StringComparer.Ordinal)],
            Installations = [.. heard.OrderBy(health => health.Installation.Id, StringComparer.Ordinal)],
        };
    }

    public async Task<Frame?> RelayedFrameAsync(string installationId, long seenSequence, CancellationToken cancellation)
    {
        if (!presence.Census.Holders.ContainsKey(installationId))
            await rounds.RecountAsync(cancellation);
        return presence.Census.Holders.ContainsKey(installationId)
            ? await relay.NextAsync(installationId, seenSequence, cancellation)
            : throw new NotFoundException("installation", installationId);
    }

    private InstallationHealth Unheard(InstallationSpec spec)
    {
        var holder = presence.Census.HolderOf(spec.Id)?.Name;
        var detail = holder is null ? "Waiting for a node to take control" : $"No word from node {holder}";
        var installation =
            new Installation { Id = spec.Id, Kind = spec.Kind, Name = spec.Name ?? spec.Id, Driver = spec.Driver, Detail = detail };
        return new(installation with { Preset = spec.Preset, Simulated = spec.Driver.Type == DriverSpec.Simulator }) { Node = holder };
    }

    private async Task JoinedAsync()
    {
        while (presence.Census.Nodes.All(node => node.Id != presence.Self.Id || node.Silo is null))
            await rounds.Ended.Next;
    }
}
