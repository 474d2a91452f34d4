using Orleans.Placement;

namespace Swarmdeck.Cluster.Grains;

internal interface IInstallationGrain : IGrainWithStringKey
{
    Task<bool> EnsureControlledAsync();
}

/// <summary>Where Orleans activates this is where its installation should run. Whether it may run there is for the lease to say.</summary>
[ActivationCountBasedPlacement]
internal sealed class InstallationGrain(ILocalNode node) : Grain, IInstallationGrain
{
    public async Task<bool> EnsureControlledAsync()
    {
        var adopted = await Task.Run(() => node.AdoptAsync(this.GetPrimaryKeyString()));

        // While it stays active it counts towards its node's load.
        if (adopted)
            DelayDeactivation(TimeSpan.FromDays(3650));
        else
            DeactivateOnIdle();
        return adopted;
    }
}
