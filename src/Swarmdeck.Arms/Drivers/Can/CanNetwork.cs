using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The buses of all the gateways as one network: it learns where each robot is, and matches replies to requests.</summary>
internal sealed class CanNetwork(ArmCanSettings settings, Lease lease, TimeProvider time, Action<CanFrame> collided) : IDisposable
{
    public const int Tries = 3;

    private readonly ConcurrentDictionary<int, (Gateway Gateway, int Bus)> routes = new();
    private readonly ConcurrentDictionary<(int Robot, CanCommand Command, int Uid), TaskCompletionSource<CanFrame>> awaited = new();
    private readonly int[] sent = new int[CanFrame.MostRobot + 1];
    private readonly List<Gateway> gateways = [];

    public IReadOnlyList<Gateway> Gateways => gateways;

    public TimeSpan Timeout => TimeSpan.FromSeconds(settings.ReplyTimeoutS);

    /// <summary>When each robot was last heard from, as a timestamp.</summary>
    public ConcurrentDictionary<int, long> Heard { get; } = new();

    public async Task OpenAsync(CancellationToken cancellation)
    {
        var patience = TimeSpan.FromSeconds(Math.Max(5, settings.ReplyTimeoutS));
        foreach (var name in settings.Gateways)
            gateways.Add(await Gateway.OpenAsync(name, Receive, patience, lease, time, cancellation));
    }

    public void ThrowIfClosed() => gateways.ForEach(gateway => gateway.ThrowIfClosed());

    /// <summary>Throws if a bus with robots on it is off, or its gateway has stopped answering.</summary>
    public Task CheckBusesAsync(CancellationToken cancellation) =>
        Task.WhenAll(routes.Values.Distinct().Select(route => route.Gateway.CheckBusAsync(route.Bus, cancellation)));

    /// <summary>Sends to every robot that has ever answered, and waits for nothing.</summary>
    public void Tell(CanCommand command)
    {
        foreach (var (robot, (gateway, bus)) in routes)
            gateway.Send(new CanFrame(bus, robot, command, NextUid(robot)));
    }

    /// <summary>Null if the robot does not answer. Only a request that can safely be repeated may have more than one try.</summary>
    public async Task<CanFrame?> AskAsync(CanFrame request, int tries, CancellationToken cancellation, TimeSpan? timeout = null)
    {
        for (; tries > 0 && routes.TryGetValue(request.Robot, out var route); tries--)
        {
            var frame = request with { Bus = route.Bus, Uid = NextUid(request.Robot) };
            var replies = await ExchangeAsync([frame.Robot], frame, () => route.Gateway.Send(frame), timeout ?? Timeout, cancellation);
            if (replies.TryGetValue(frame.Robot, out var reply))
                return reply;
        }

        return null;
    }

    /// <summary>Sends on every bus, and ends when the expected robots have all answered or the time is up.</summary>
    public Task<Dictionary<int, CanFrame>> BroadcastAsync(
        CanCommand command, IEnumerable<int> expected, CancellationToken cancellation, TimeSpan? timeout = null) =>
        ExchangeAsync([.. expected], new CanFrame(0, 0, command), () =>
        {
            foreach (var gateway in gateways)
            {
                for (var bus = 1; bus <= CanFrame.Buses; bus++)
                    gateway.Send(new CanFrame(bus, 0, command));
            }
        }, timeout ?? Timeout, cancellation);

    public void Dispose() => gateways.ForEach(gateway => gateway.Dispose());

    /// <summary>Tags go round, so that a late reply matches nothing. Tag 0 is for broadcasts.</summary>
    private int NextUid(int robot) => 1 + (int)((uint)Interlocked.Increment(ref sent[robot]) % CanFrame.MostUid);

    private async Task<Dictionary<int,
        CanFrame>> ExchangeAsync(int[] robots, CanFrame request, Action send, TimeSpan timeout, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var replies = Array.ConvertAll(robots, robot =>
            (awaited[(robot, request.Command, request.Uid)] = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task);
        send();
        await ((Task)Task.WhenAll(replies)).WaitAsync(timeout, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var robot in robots)
            awaited.TryRemove((robot, request.Command, request.Uid), out _);
        cancellation.ThrowIfCancellationRequested();
        ThrowIfClosed();
        return replies.Where(reply => reply.IsCompleted).Select(reply => reply.Result).ToDictionary(reply => reply.Robot);
    }

    private void Receive(Gateway gateway, CanFrame frame)
    {
        if (frame.Robot == 0)
            return;
        routes[frame.Robot] = (gateway, frame.Bus);
        Heard[frame.Robot] = time.GetTimestamp();
        if (frame.Command == CanCommand.Collision)
            collided(frame);
        else if (awaited.TryRemove((frame.Robot, frame.Command, frame.Uid), out var waiting))
            waiting.TrySetResult(frame);
    }
}
