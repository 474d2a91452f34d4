using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The buses of all the gateways as one network: it learns where each robot is, and matches replies to requests.</summary>
internal sealed class CanNetwork : IDisposable
{
    /// <summary>How often a request that can safely be repeated is sent before its robot counts as silent.</summary>
    public const int Tries = 3;

    /// <summary>A gateway is given at least this to connect or to answer, however quick the robots are expected to be.</summary>
    private const double LeastGatewayPatienceS = 5;

    private readonly ArmCanSettings settings;
    private readonly TimeProvider time;
    private readonly Action<CanFrame> collided;
    private readonly List<Gateway> gateways = [];

    // By address: where each robot was last heard, when that was, and how many requests it has been sent.
    private readonly ConcurrentDictionary<int, (Gateway Gateway, int Bus)> routes = new();
    private readonly ConcurrentDictionary<int, long> heardAt = new();
    private readonly int[] requestCounts = new int[CanFrame.MostRobot + 1];

    private readonly ConcurrentDictionary<(int Robot, CanCommand Command, int Uid), TaskCompletionSource<CanFrame>> awaited = new();

    private CanNetwork(ArmCanSettings settings, TimeProvider time, Action<CanFrame> collided)
    {
        this.settings = settings;
        this.time = time;
        this.collided = collided;
    }

    public IReadOnlyList<Gateway> Gateways => gateways;

    /// <param name="collided">Given each report of a collision, on a gateway's reading thread.</param>
    public static async Task<CanNetwork> OpenAsync(
        ArmCanSettings settings, Lease lease, TimeProvider time, Action<CanFrame> collided, CancellationToken cancellation)
    {
        var network = new CanNetwork(settings, time, collided);
        var patience = TimeSpan.FromSeconds(Math.Max(LeastGatewayPatienceS, settings.ReplyTimeoutS));
        try
        {
            foreach (var name in settings.Gateways)
                network.gateways.Add(await Gateway.OpenAsync(name, settings.Buses, network.Receive, patience, lease, time, cancellation));
            return network;
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }

    /// <summary>As a timestamp; null if the robot has never been heard.</summary>
    public long? LastHeardAt(int robot) => heardAt.TryGetValue(robot, out var timestamp) ? timestamp : null;

    public void ThrowIfClosed() => gateways.ForEach(gateway => gateway.ThrowIfClosed());

    /// <summary>Throws if a bus with robots on it is off, or its gateway has stopped answering.</summary>
    public Task CheckBusesAsync(CancellationToken cancellation) =>
        Task.WhenAll(routes.Values.Distinct().Select(route => route.Gateway.CheckBusAsync(route.Bus, cancellation)));

    /// <summary>The pause after a halt, without which the next command tends to be lost.</summary>
    public Task SettleAsync(CancellationToken cancellation) => Task.Delay(TimeSpan.FromSeconds(settings.SettleS), time, cancellation);

    /// <summary>Sends to every robot that has ever answered, one by one, and waits for nothing.</summary>
    public void TellAll(CanCommand command)
    {
        foreach (var (robot, (gateway, bus)) in routes)
            gateway.Send(new CanFrame(bus, robot, command, NextUid(robot)));
    }

    /// <summary>Null if the robot does not answer. Only a request that can safely be repeated may have more than one try.</summary>
    public async Task<CanFrame?> AskAsync(CanFrame request, int tries, CancellationToken cancellation, TimeSpan? timeout = null)
    {
        for (var attempt = 0; attempt < tries; attempt++)
        {
            if (!routes.TryGetValue(request.Robot, out var route))
                return null;

            var frame = request with { Bus = route.Bus, Uid = NextUid(request.Robot) };
            var replies = await ExchangeAsync([frame.Robot], frame, route.Gateway.Send, timeout, cancellation);
            if (replies.TryGetValue(frame.Robot, out var reply))
                return reply;
        }

        return null;
    }

    /// <summary>
    /// Sends on every bus, and gives the replies by address once the expected robots have all answered or the time is up.
    /// </summary>
    public Task<Dictionary<int, CanFrame>> BroadcastAsync(
        CanCommand command, IEnumerable<int> expected, CancellationToken cancellation, TimeSpan? timeout = null) =>
        ExchangeAsync([.. expected], CanFrame.To(CanFrame.Everyone, command), SendOnEveryBus, timeout, cancellation);

    public void Dispose() => gateways.ForEach(gateway => gateway.Dispose());

    private void SendOnEveryBus(CanFrame frame)
    {
        foreach (var gateway in gateways)
        {
            for (var bus = 1; bus <= gateway.Buses; bus++)
                gateway.Send(frame with { Bus = bus });
        }
    }

    /// <summary>Tags go round, so that a late reply matches nothing. Tag 0 is for broadcasts.</summary>
    private int NextUid(int robot)
    {
        var count = (uint)Interlocked.Increment(ref requestCounts[robot]);
        return 1 + (int)(count % CanFrame.MostUid);
    }

    /// <summary>Sends a request, and gives those replies of some robots that come in time.</summary>
    private async Task<Dictionary<int, CanFrame>> ExchangeAsync(
        int[] robots, CanFrame request, Action<CanFrame> send, TimeSpan? timeout, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var replies = Array.ConvertAll(robots, robot => ExpectReply(robot, request));
        send(request);

        Task allReplied = Task.WhenAll(replies);
        var patience = timeout ?? TimeSpan.FromSeconds(settings.ReplyTimeoutS);
        await allReplied.WaitAsync(patience, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var robot in robots)
            awaited.TryRemove((robot, request.Command, request.Uid), out _);

        cancellation.ThrowIfCancellationRequested();
        ThrowIfClosed();
        return replies.Where(reply => reply.IsCompleted).Select(reply => reply.Result).ToDictionary(reply => reply.Robot);
    }

    private Task<CanFrame> ExpectReply(int robot, CanFrame request)
    {
        var reply = new TaskCompletionSource<CanFrame>(TaskCreationOptions.RunContinuationsAsynchronously);
        awaited[(robot, request.Command, request.Uid)] = reply;
        return reply.Task;
    }

    private void Receive(Gateway gateway, CanFrame frame)
    {
        if (frame.Robot == CanFrame.Everyone)
            return;

        routes[frame.Robot] = (gateway, frame.Bus);
        heardAt[frame.Robot] = time.GetTimestamp();
        if (frame.Command == CanCommand.Collision)
            collided(frame);
        else if (awaited.TryRemove((frame.Robot, frame.Command, frame.Uid), out var reply))
            reply.TrySetResult(frame);
    }
}
