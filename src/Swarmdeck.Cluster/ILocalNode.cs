using Swarmdeck.Contracts;

namespace Swarmdeck.Cluster;

/// <summary>What the grains that Orleans puts in a process ask of the server there.</summary>
public interface ILocalNode
{
    /// <summary>Takes control of an installation if its lease is free. False if this node is in no state to.</summary>
    Task<bool> AdoptAsync(string installationId);

    /// <summary>Another node has changed who may do what.</summary>
    Task ReloadAccessAsync();

    /// <summary>This node alone, with the installations that it controls.</summary>
    SystemStatus Report();

    /// <summary>With its robots; null if it does not run here.</summary>
    Installation? Describe(string installationId);

    /// <summary>The newest frame once it is another than the one named; null if the installation does not run here.</summary>
    Task<Frame?> NextFrameAsync(string installationId, long seenSequence, CancellationToken cancellation);

    byte[] RunJob(string jobName, byte[] input, CancellationToken cancellation);
}
