using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.SignalR;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Live;

/// <summary><c>/hubs/live</c>: frames and events.</summary>
internal sealed class LiveHub(Installations installations, EventStore events, LongPoll poll, TimeProvider time) : Hub
{
    /// <summary>No screen shows more, however fast a simulator runs.</summary>
    private static readonly TimeSpan ShortestFramePeriod = TimeSpan.FromMilliseconds(40);

    /// <summary>The newest frame, once it is another than the one named. A viewer that asks after each frame can never fall behind.</summary>
    [Needs(Role.Observer)]
    public async Task<Frame> NextFrame(string installationId, long seenSequence)
    {
        var host = Find(installationId);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(Context.ConnectionAborted, host.Closing);
        return await host.Room.View.NextAsync(seenSequence, over.Token);
    }

    /// <summary>Frames as they come. Whenever the connection can take another, it gets the newest, and those between are dropped.</summary>
    [Needs(Role.Observer)]
    public async IAsyncEnumerable<Frame> Frames(string installationId, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var host = Find(installationId);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(cancellation, host.Closing);
        using var pace = new PeriodicTimer(ShortestFramePeriod, time);
        var seen = 0L;
        do
        {
            var frame = await host.Room.View.NextAsync(seen, over.Token);
            seen = frame.Sequence;
            yield return frame;
        }
        while (await pace.WaitForNextTickAsync(over.Token));
    }

    /// <summary>Every stored event that the caller may see after the one named, or from now on. None is ever dropped.</summary>
    [Needs(Role.Observer)]
    public async IAsyncEnumerable<LiveEvent> Events(string? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var seen = HubGate.CallerOf(Context).Sees();
        after ??= await events.PresentAsync(cancellation);
        while (!cancellation.IsCancellationRequested)
        {
            var request = new PageRequest(after);
            var page = await poll.WaitAsync(60, () => events.AfterAsync(seen, request, cancellation), found => found.Items.Count > 0, cancellation);
            foreach (var item in page.Items)
                yield return item;
            after = page.Next;
        }
    }

    private InstallationHost Find(string id) => installations.Find(id) ?? throw new HubException(new NotFoundException("installation", id).Message);
}

internal static class LiveHubSetup
{
    public static IServiceCollection AddLiveHub(this IServiceCollection services)
    {
        // One connection may wait for the next frame of several installations at once.
        services.AddSignalR(hub => hub.MaximumParallelInvocationsPerClient = 16)
            .AddJsonProtocol(json => WireJson.Configure(json.PayloadSerializerOptions))
            .AddMessagePackProtocol();
        return services;
    }
}
