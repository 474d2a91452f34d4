using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>Runs every stored installation, from the server's start to its end.</summary>
internal sealed partial class Installations(Database database, DataFolder data, TimeProvider time, ILogger<Installations> logger)
    : IHostedService, IDisposable
{
    private const int MostInstallations = 200;

    private readonly InstallationStore store = new(database);
    private readonly SemaphoreSlim changing = new(1);
    private volatile ImmutableSortedDictionary<string, InstallationHost> hosts =
        ImmutableSortedDictionary.Create<string, InstallationHost>(StringComparer.Ordinal);

    public IEnumerable<InstallationHost> All => hosts.Values;

    public InstallationHost this[string id] => Find(id) ?? throw new NotFoundException("installation", id);

    public InstallationHost? Find(string id) => hosts.GetValueOrDefault(id);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var stored in await store.AllAsync(cancellationToken))
        {
            try
            {
                await RunAsync(Host(stored));
            }
            catch (InputException error)
            {
                LogUnusable(logger, stored.Spec.Id, error.Message);
            }
        }
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        var running = hosts.Values;
        hosts = hosts.Clear();
        return Task.WhenAll(running.Select(host => host.DisposeAsync().AsTask()));
    }

    public async Task<InstallationHost> CreateAsync(InstallationSpec spec)
    {
        await changing.WaitAsync();
        try
        {
            // Ids name folders, and some file systems ignore case.
            if (hosts.Keys.FirstOrDefault(id => id.Equals(spec.Id, StringComparison.OrdinalIgnoreCase)) is { } taken)
                throw new ConflictException($"There is an installation '{taken}' already.") { Option = "id" };
            if (hosts.Count >= MostInstallations)
                throw new TooManyException($"This server has {MostInstallations} installations, which is the limit.");

            var host = Host(new StoredInstallation(spec, new Switches()));
            data.Forget(spec.Id);
            await store.AddAsync(spec);
            return await RunAsync(host);
        }
        finally
        {
            changing.Release();
        }
    }

    /// <summary>Starts an installation again under a new spec, and discards only what the change has made untrue.</summary>
    public async Task<InstallationHost> EditAsync(string id, InstallationSpec spec)
    {
        await changing.WaitAsync();
        try
        {
            var old = this[id];
            var was = old.Room.Spec;
            if (spec.Id != id || spec.Kind != was.Kind)
                throw new InputException("An installation's id and kind cannot change. Create another.");
            await using var trial = new Rehearsal(old.Kind, spec);
            var otherDriver = (spec.Driver.Type, spec.Driver.Seed) != (was.Driver.Type, was.Driver.Seed);
            var otherRobots = otherDriver || (spec.Preset, spec.Layout) != (was.Preset, was.Layout)
                || !trial.Room.View.Newest.Scene.RobotIds.SequenceEqual(old.Room.View.Newest.Scene.RobotIds);
            if (old.Room.Tasks.Open.Count > 0 && (otherRobots || !old.Room.Interlock.Switches.Stopped))
                throw new ConflictException($"{id} has open tasks. {(otherRobots ? "Let them finish or cancel them" : "Stop it")} first.");

            await old.Outbox.FlushAsync().ConfirmedAsync();
            await old.DisposeAsync();
            var stored = await store.ReplaceAsync(spec, dropDocuments: otherRobots, dropCalibrations: otherDriver);
            if (otherRobots)
                data.Forget(id);
            return await RunAsync(Host(stored));
        }
        finally
        {
            changing.Release();
        }
    }

    public async Task DeleteAsync(string id)
    {
        await changing.WaitAsync();
        try
        {
            var host = this[id];
            if (host.Room.Tasks.Open.Count > 0 && !host.Room.Interlock.Switches.Stopped)
                throw new ConflictException($"{id} has open tasks. Stop it or cancel them first.");
            hosts = hosts.Remove(id);
            await host.DisposeAsync();
            await store.RemoveAsync(id);
            data.Forget(id);
        }
        finally
        {
            changing.Release();
        }
    }

    public void Dispose() => changing.Dispose();

    private InstallationHost Host(StoredInstallation stored) => new(stored, database, data.Of(stored.Spec.Id), time, logger);

    private async Task<InstallationHost> RunAsync(InstallationHost host)
    {
        await host.StartAsync();
        hosts = hosts.SetItem(host.Id, host);
        return host;
    }

    [LoggerMessage(LogLevel.Error, "Installation {InstallationId} cannot be started, and stays stored as it is: {Cause}")]
    private static partial void LogUnusable(ILogger logger, string installationId, string cause);
}
