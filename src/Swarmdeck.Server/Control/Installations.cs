using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>
/// The installations that this process controls: on a single node all of them, and in a cluster those whose lease it has.
/// </summary>
internal sealed class Installations(
    InstallationStore store, Presence presence, ServerSettings settings, DataFolder data, JobRunner jobs, TimeProvider time,
    ILoggerFactory logs) : IDisposable
{
    private readonly HostServices services = new(settings, data, jobs, time, logs);
    private readonly SemaphoreSlim changing = new(1);
    private volatile bool closed;
    private volatile ImmutableSortedDictionary<string, InstallationHost> hosts =
        ImmutableSortedDictionary.Create<string, InstallationHost>(StringComparer.Ordinal);

    public IEnumerable<InstallationHost> All => hosts.Values;

    /// <summary>Whether the server is stopping.</summary>
    public bool Closed => closed;

    public InstallationHost this[string id] =>
        closed ? throw new TimeoutException("The server is stopping.") : Find(id) ?? throw new NotFoundException("installation", id);

    public InstallationHost? Find(string id) => hosts.GetValueOrDefault(id);

    /// <summary>Stores a spec that has passed its trial. It runs once a node has adopted it.</summary>
    public Task AddAsync(InstallationSpec spec) => InTurnAsync(async () =>
    {
        services.CheckFit(SpecCheck.KindOf(spec, settings.Kinds), spec);
        await store.AddAsync(spec);
        data.Forget(spec.Id);
        return true;
    });

    /// <summary>Takes control of an installation, unless another node has it. True if it then runs here.</summary>
    public Task<bool> AdoptAsync(string id) => InTurnAsync(async () => !closed && (Find(id) ?? await StartAsync(id)) is not null);

    /// <summary>Lets go of an installation whose lease is lost.</summary>
    public Task DropAsync(InstallationHost host) => InTurnAsync(async () =>
    {
        if (Find(host.Id) == host)
            hosts = hosts.Remove(host.Id);
        await host.DisposeAsync();
        return true;
    });

    /// <summary>Starts an installation again under a new spec, and discards only what the change has made untrue.</summary>
    public Task<InstallationHost> EditAsync(string id, InstallationSpec spec) => InTurnAsync(async () =>
    {
        var old = this[id];
        var was = old.Room.Spec;
        if (spec.Id != id || spec.Kind != was.Kind)
            throw new InputException("An installation's id and kind cannot change. Create another.");
        services.CheckFit(old.Kind, spec);
        var otherDriver = (spec.Driver.Type, spec.Driver.Seed) != (was.Driver.Type, was.Driver.Seed);
        var otherRobots = otherDriver || (spec.Preset, spec.Layout) != (was.Preset, was.Layout)
            || !await InstallationTrial.SameRobotsAsync(old.Kind, was, spec);
        if (old.Room.Tasks.Open.Count > 0 && (otherRobots || !old.Room.Interlock.Switches.Stopped))
            throw new ConflictException($"{id} has open tasks. {(otherRobots ? "Let them finish or cancel them" : "Stop it")} first.");

        await old.Outbox.FlushAsync().ConfirmedAsync();
        try
        {
            await old.DisposeAsync();
            await new InstallationStore(old.Database).ReplaceAsync(spec, dropDocuments: otherRobots, dropCalibrations: otherDriver);
            if (otherRobots)
                data.Forget(id);
            return await StartAsync(id) ?? throw new TimeoutException($"The spec is stored, and another node will start {id}.");
        }
        finally
        {
            // Whatever failed, the steward finds it missing and starts it from what is stored.
            if (Find(id) == old)
                hosts = hosts.Remove(id);
        }
    });

    public Task DeleteAsync(string id) => InTurnAsync(async () =>
    {
        var host = this[id];
        if (host.Room.Tasks.Open.Count > 0 && !host.Room.Interlock.Switches.Stopped)
            throw new ConflictException($"{id} has open tasks. Stop it or cancel them first.");
        hosts = hosts.Remove(id);
        await host.DisposeAsync();
        await new InstallationStore(host.Database).RemoveAsync(id);
        data.Forget(id);
        return true;
    });

    /// <summary>Halts every robot at once, without waiting for a change that is under way, and then whatever that change started.</summary>
    public async Task CloseAsync()
    {
        closed = true;
        await DisposeAllAsync();
        await InTurnAsync(DisposeAllAsync);

        async Task<bool> DisposeAllAsync()
        {
            await Task.WhenAll(All.Select(host => host.DisposeAsync().AsTask())).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return true;
        }
    }

    public void Dispose() => changing.Dispose();

    private async Task<InstallationHost?> StartAsync(string id)
    {
        if (await presence.ClaimAsync(id) is not { } claim)
            return null;
        var host = await InstallationHost.StartAsync(claim, services);
        hosts = hosts.SetItem(id, host);
        return host;
    }

    private async Task<T> InTurnAsync<T>(Func<Task<T>> change)
    {
        await changing.WaitAsync();
        try
        {
            return await change();
        }
        finally
        {
            changing.Release();
        }
    }
}
