using Swarmdeck.Cluster;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Control;

namespace Swarmdeck.Server.Nodes;

/// <summary>
/// The few things that concern all nodes at once. A route about one installation or task needs none of this: <see cref="Forwarding"/>
/// brings the request to the node in control.
/// </summary>
internal interface INodes
{
    /// <summary>Runs until cancelled, and then leaves in good order.</summary>
    Task RunAsync(CancellationToken stopping);

    /// <summary>Completes when this node can reach the others.</summary>
    Task Joined { get; }

    /// <summary>What is wrong with Redis, or with this node's membership; null if nothing is.</summary>
    string? Trouble { get; }

    /// <summary>Has every other node that answers read its roster of callers afresh.</summary>
    Task ReloadOthersAccessAsync();

    /// <summary>Has some node take control of a stored installation, unless one has.</summary>
    Task PlaceAsync(string installationId);

    /// <summary>With its robots, wherever it runs.</summary>
    Task<Installation> DescribeAsync(string installationId, CancellationToken cancellation);

    Task<SystemStatus> ReportAsync(CancellationToken cancellation);

    /// <summary>For an installation that does not run here: its newest frame if that is another than the one named, or soon null.</summary>
    /// <exception cref="NotFoundException">It runs nowhere.</exception>
    Task<Frame?> RelayedFrameAsync(string installationId, long seenSequence, CancellationToken cancellation);
}

/// <summary>A server without <c>--cluster</c>.</summary>
internal sealed class LoneNode(Installations installations, LocalNode local) : INodes
{
    public Task Joined => Task.CompletedTask;

    public string? Trouble => null;

    public Task ReloadOthersAccessAsync() => Task.CompletedTask;

    public Task RunAsync(CancellationToken stopping) => Task.CompletedTask;

    public Task PlaceAsync(string installationId) => installations.AdoptAsync(installationId);

    public Task<Installation> DescribeAsync(string installationId, CancellationToken cancellation) =>
        Task.FromResult(installations.Held(installationId).Describe(withRobots: true));

    public Task<SystemStatus> ReportAsync(CancellationToken cancellation) => Task.FromResult(local.Report());

    /// <summary>One that is still known is still being built, or is starting again after an edit.</summary>
    public async Task<Frame?> RelayedFrameAsync(string installationId, long seenSequence, CancellationToken cancellation)
    {
        if (installations.FindHeld(installationId) is null)
            throw new NotFoundException("installation", installationId);
        await Task.Delay(FrameRelay.ShortestPeriod, cancellation);
        return null;
    }
}
