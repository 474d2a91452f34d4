using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes;
using Swarmdeck.Programmes.Tiling;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>What every installation in this process shares.</summary>
internal sealed record HostServices(ServerSettings Settings, DataFolder Data, JobRunner Jobs, TimeProvider Time, ILoggerFactory Logs)
{
    /// <summary>Its category names the installation, so that one's lines can be picked out, or given their own level.</summary>
    public ILogger LogOf(string installationId) => Logs.CreateLogger($"Swarmdeck.Installations.{installationId}");

    /// <summary>Set when the server's port is open. No robot may move before a Stop could reach it.</summary>
    public TaskCompletionSource Listening { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool Clustered => Settings.Cluster is not null;

    /// <summary>Null for a kind that places no fibres.</summary>
    public ProgrammePlanner? ProgrammePlannerFor(IKind kind, InstallationSpec spec, Database database)
    {
        // In a cluster a tiling keeps enough jobs under way for this many nodes like this one.
        const int NodesKeptBusy = 3;
        var jobs = new ParallelJobs(Jobs, Environment.ProcessorCount * (Clustered ? NodesKeptBusy : 1));
        var store = new ProgrammeStore(database) { WaitsOutOutages = true };
        return kind is IFibreKind fibres ? new ProgrammePlanner(store, fibres, spec, jobs, Time) : null;
    }

    /// <exception cref="Core.Input.InputException">The installation could not survive a takeover.</exception>
    public void CheckFit(IKind kind, InstallationSpec spec)
    {
        if (Clustered)
            kind.CheckFitForCluster(spec);
    }
}
