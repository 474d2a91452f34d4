using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Control;

/// <summary>What every installation in this process shares.</summary>
internal sealed record Surroundings(ServerSettings Settings, DataFolder Data, JobRunner Jobs, TimeProvider Time, ILogger Logger)
{
    public bool Clustered => Settings.Cluster is not null;

    /// <exception cref="Core.Input.InputException">The installation could not survive a takeover.</exception>
    public void CheckFit(IKind kind, InstallationSpec spec)
    {
        if (Clustered)
            kind.CheckFitForCluster(spec);
    }
}
