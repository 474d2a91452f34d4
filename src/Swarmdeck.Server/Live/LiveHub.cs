using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Protocol;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Swarmdeck.Cluster;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Live;

/// <summary><c>/hubs/live</c>: frames and events, from whichever node controls the installation, and across a takeover.</summary>
internal sealed class LiveHub(LocalNode local, INodes nodes, EventFeed events, TimeProvider time) : Hub
{
    public const int MostStreams = 256;

    /// <summary>
    /// The newest frame, once it is another than the one named. A viewer that asks after each frame can never fall behind.
    /// </summary>
    [Needs(Role.Observer)]
    public async Task<Frame?> NextFrame(string installationId, long seenSequence)
    {
        try
        {
            return await NextAsync(installationId, seenSequence, Context.ConnectionAborted);
        }
        catch (OperationCanceledException) when (Context.ConnectionAborted.IsCancellationRequested)
        {
            // The viewer has left, so nobody reads this. SignalR would log an exception as the server's error.
            return null;
        }
    }

    /// <summary>Frames as they come. Whenever the connection can take another, it gets the newest, and those between are dropped.</summary>
    [Needs(Role.Observer)]
    public async IAsyncEnumerable<Frame> Frames(string installationId, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var place = new StreamPlace(Context);
        for (var seen = 0L; ;)
        {
            var frame = await NextAsync(installationId, seen, cancellation);
            seen = frame.Sequence;
            var sent = time.GetTimestamp();
            yield return frame;
            if (FrameRelay.ShortestPeriod - time.GetElapsedTime(sent) is { Ticks: > 0 } rest)
                await Task.Delay(rest, time, cancellation);
        }
    }

    /// <summary>
    /// Every stored event that the caller may see after the one named or, for null or <c>now</c>, from now on. None is ever dropped, and
    /// one of the type <c>gap</c> comes first if the store no longer has all that followed the cursor.
    /// </summary>
    [Needs(Role.Observer)]
    public async IAsyncEnumerable<LiveEvent> Events(string? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var place = new StreamPlace(Context);
        await foreach (var item in events.FollowAsync(HubGate.CallerOf(Context).Sees(), after, cancellation))
            yield return item;
    }

    public override Task OnConnectedAsync()
    {
        Context.Features.Set(new StrongBox<int>());
        return Task.CompletedTask;
    }

    private async Task<Frame> NextAsync(string installationId, long seen, CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                if ((await local.NextFrameAsync(installationId, seen, cancellation)
                    ?? await nodes.RelayedFrameAsync(installationId, seen, cancellation)) is { } frame)
                {
                    return frame;
                }
            }
        }
        catch (NotFoundException error)
        {
            throw new HubException(error.Message);
        }
    }

    /// <summary>Counts one of a connection's streams while it lasts.</summary>
    private sealed class StreamPlace : IDisposable
    {
        private readonly StrongBox<int> open;

        public StreamPlace(HubCallerContext connection)
        {
            open = connection.Features.Get<StrongBox<int>>()!;
            if (Interlocked.Increment(ref open.Value) <= MostStreams)
                return;
            Dispose();
            throw new HubException($"This connection has {MostStreams} streams, which is the limit.");
        }

        public void Dispose() => Interlocked.Decrement(ref open.Value);
    }
}

internal static class LiveHubSetup
{
    public static IServiceCollection AddLiveHub(this IServiceCollection services)
    {
        // One connection may wait for the next frame of several installations at once. Pings let a client notice a frozen node in seconds.
        services.AddSingleton<EventFeed>()
            .AddSignalR(hub =>
            {
                hub.MaximumParallelInvocationsPerClient = 16;
                hub.KeepAliveInterval = TimeSpan.FromSeconds(2);
            })
            .AddJsonProtocol(json => WireJson.Configure(json.PayloadSerializerOptions).AddSharedFrames())
            .AddMessagePackProtocol(packed => packed.SerializerOptions = packed.SerializerOptions.WithSharedFrames());
        return services.RemoveAll<IHubProtocol>().AddSingleton<JsonHubProtocol>().AddSingleton<MessagePackHubProtocol>()
            .AddSingleton<IHubProtocol, InOnePiece<JsonHubProtocol>>().AddSingleton<IHubProtocol, InOnePiece<MessagePackHubProtocol>>();
    }
}
