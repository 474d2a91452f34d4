using System.Text.Json;
using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;
using Swarmdeck.Contracts;

namespace Swarmdeck.Cluster.Grains;

/// <summary>One node, keyed by its silo's address. Records travel as JSON, so that Contracts needs nothing of Orleans.</summary>
internal interface INodeGrain : IGrainWithStringKey
{
    Task<string> ReportAsync();

    Task<bool> ReloadAccessAsync();

    Task<string> DescribeAsync(string installationId);

    /// <summary>The frame without its data, and the data; null if there is no new one within a second.</summary>
    Task<Immutable<(string Head, byte[] Data)>?> NextFrameAsync(string installationId, long seenSequence);
}

[Reentrant]
[OnNamedSilo]
internal sealed class NodeGrain(ILocalNode node) : Grain, INodeGrain
{
    public Task<string> ReportAsync() => Task.FromResult(JsonSerializer.Serialize(node.Report(), WireJson.Options));

    public async Task<bool> ReloadAccessAsync()
    {
        await Task.Run(node.ReloadAccessAsync);
        return true;
    }

    public Task<string> DescribeAsync(string installationId) =>
        Task.FromResult(JsonSerializer.Serialize(node.Describe(installationId), WireJson.Options));

    public async Task<Immutable<(string Head, byte[] Data)>?> NextFrameAsync(string installationId, long seenSequence)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        try
        {
            return await node.NextFrameAsync(installationId, seenSequence, patience.Token) is { } frame
                ? new((JsonSerializer.Serialize(frame with { Data = [] }, WireJson.Options), frame.Data))
                : null;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class OnNamedSiloAttribute() : PlacementAttribute(new NamedSiloPlacement());

[GenerateSerializer]
[Immutable]
internal sealed class NamedSiloPlacement : PlacementStrategy;

internal sealed class NamedSiloDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        var silo = SiloAddress.FromParsableString(target.GrainIdentity.Key.ToString());
        return context.GetCompatibleSilos(target).Contains(silo)
            ? Task.FromResult(silo) : throw new SiloUnavailableException($"{silo} is not active.");
    }
}
