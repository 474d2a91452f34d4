using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>
/// The installations that this process controls: on a single node all of them, and in a cluster those whose lease it has.
/// </summary>
/// <remarks>
/// One is held from the moment that its lease is taken, and can be halted from then on. Most callers want only those that are also built.
/// </remarks>
internal sealed class Installations(
    InstallationStore store, Presence presence, Halts halts, ServerSettings settings, DataFolder data, HostServices services) : IDisposable
{
    private static readonly TimeSpan LongestWaitForBuild = TimeSpan.FromMinutes(2);

    private readonly SemaphoreSlim changing = new(1);
    private volatile bool closed;
    private volatile ImmutableSortedDictionary<string, InstallationHost> hosts =
        ImmutableSortedDictionary.Create<string, InstallationHost>(StringComparer.Ordinal);

    public IEnumerable<InstallationHost> AllHeld => hosts.Values;

    public IEnumerable<InstallationHost> All => AllHeld.Where(host => host.Built.IsCompletedSuccessfully);

    /// <summary>Whether the server is stopping.</summary>
    public bool Closed => closed;

    public InstallationHost this[string id] =>
        Held(id) is { Built.IsCompletedSuccessfully: true } host ? host : throw new TimeoutException($"{id} is still starting. Try again.");

    public InstallationHost? Find(string id) => FindHeld(id) is { Built.IsCompletedSuccessfully: true } host ? host : null;

    public InstallationHost Held(string id) =>
        closed ? throw new TimeoutException("The server is stopping.") : FindHeld(id) ?? throw new NotFoundException("installation", id);

    public InstallationHost? FindHeld(string id) => hosts.GetValueOrDefault(id);

    public InstallationHost? WithOpenTask(string taskId) => AllHeld.FirstOrDefault(host => host.Room.Tasks.Find(taskId) is not null);

    /// <summary>Waits a good while for an installation that is held here to be built. Whoever then uses it learns if it is not.</summary>
    public async Task UntilBuiltAsync(string id, CancellationToken cancellation)
    {
        var built = FindHeld(id)?.Built ?? Task.CompletedTask;
        await built.WaitAsync(LongestWaitForBuild, services.Time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Stores a spec that has passed its trial. It runs once a node has adopted it.</summary>
    public Task AddAsync(InstallationSpec spec) => InTurnAsync(async () =>
    {
        services.CheckFit(SpecCheck.KindOf(spec, settings.Kinds), spec);
        await store.AddAsync(spec);
        data.Forget(spec.Id);
        halts.ForgetAll(spec.Id);
        return true;
    });

    /// <summary>Takes control of an installation, unless another node has it. True if it then runs here.</summary>
    public Task<bool> AdoptAsync(string id) => InTurnAsync(async () => !closed && (FindHeld(id) ?? await StartAsync(id)) is not null);

    /// <summary>Lets go of an installation whose lease is lost.</summary>
    public Task DropAsync(InstallationHost host) => InTurnAsync(async () =>
    {
        if (FindHeld(host.Id) == host)
            hosts = hosts.Remove(host.Id);
        await host.DisposeAsync();
        return true;
    });

    /// <summary>Starts an installation again under a new spec, and discards only what the change has made untrue.</summary>
    public async Task<InstallationHost> EditAsync(string id, InstallationSpec spec, CancellationToken cancellation)
    {
        var old = this[id];
        var was = old.Room.Spec;
        if (spec.Id != id || spec.Kind != was.Kind)
            throw new InputException("An installation's id and kind cannot change. Create another.");
        services.CheckFit(old.Kind, spec);
        var keepsEdits = old.Kind.HaveSameLayout(was, spec);
        if (keepsEdits && await old.Outbox.FindDocumentAsync(ISiteCalls.Document, cancellation) is { } editedSite)
            await InstallationTrial.CheckWithEditsAsync(spec, editedSite, cancellation);

        var otherDriver = (spec.Driver.Type, spec.Driver.Seed) != (was.Driver.Type, was.Driver.Seed);
        var otherRobots = otherDriver || (spec.Preset, spec.Layout) != (was.Preset, was.Layout)
            || !await InstallationTrial.SameRobotsAsync(was, spec, cancellation);
        var host = await InTurnAsync(() => ReplaceAsync(old, spec, otherRobots, otherDriver, keepsEdits));
        await UntilBuiltAsync(id, cancellation);
        return host;
    }

    public Task DeleteAsync(string id) => InTurnAsync(async () =>
    {
        var host = Held(id);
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
            await Task.WhenAll(AllHeld.Select(host => host.DisposeAsync().AsTask())).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return true;
        }
    }

    public void Dispose() => changing.Dispose();

    private async Task<InstallationHost?> StartAsync(string id)
    {
        if (await presence.ClaimAsync(id) is not { } claim)
            return null;
        var host = await InstallationHost.OpenAsync(claim, services);

        // In this order, a halt either finds the installation or is found by it, before anything can move.
        hosts = hosts.SetItem(id, host);
        halts.CatchUp(host.Room);
        host.Start();
        return host;
    }

    private async Task<InstallationHost> ReplaceAsync(
        InstallationHost old, InstallationSpec spec, bool otherRobots, bool otherDriver, bool keepsEdits)
    {
        var id = spec.Id;
        if (Held(id) != old)
            throw new ConflictException($"{id} has just been changed by somebody else. Look at it again.");
        if (old.Room.Tasks.Open.Count > 0 && (otherRobots || !old.Room.Interlock.Switches.Stopped))
            throw new ConflictException($"{id} has open tasks. {(otherRobots ? "Let them finish or cancel them" : "Stop it")} first.");

        await old.Outbox.FlushAsync().ConfirmedAsync();
        try
        {
            await old.DisposeAsync();
            await new InstallationStore(old.Database).ReplaceAsync(
                spec, dropsDocument: name => name == ISiteCalls.Document ? !keepsEdits : otherRobots, dropCalibrations: otherDriver);
            if (otherRobots)
                data.Forget(id);
            return await StartAsync(id) ?? throw new TimeoutException($"The spec is stored, and another node will start {id}.");
        }
        finally
        {
            // Whatever failed, the steward finds it missing and starts it from what is stored.
            if (FindHeld(id) == old)
                hosts = hosts.Remove(id);
        }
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
