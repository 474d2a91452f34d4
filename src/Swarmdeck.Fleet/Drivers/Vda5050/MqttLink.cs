using System.Buffers;
using System.Collections.Concurrent;
using System.Threading.Channels;
using MQTTnet;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>A connection to a broker, our own or an outside one, that keeps itself up and makes nobody wait.</summary>
internal sealed class MqttLink(Vda5050Settings settings, Lease lease) : IBrokerLink
{
    private const string Name = "Broker";

    // Bounds on the memory that a broker can make us use.
    private const int LargestMessageBytes = 1 << 20;
    private const int MostQueued = 20_000;

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    // On closing: how long the last messages have to leave, and how long the link has to end.
    private static readonly TimeSpan FlushTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(5);

    private readonly BrokerAddress broker = new(settings);
    private readonly ConcurrentQueue<(string Topic, byte[] Payload)> received = new();
    private readonly CancellationTokenSource closing = new();
    private readonly HashSet<string> subscribed = [];

    private readonly Channel<MqttApplicationMessage> outgoing = Channel.CreateBounded<MqttApplicationMessage>(
        new BoundedChannelOptions(MostQueued) { FullMode = BoundedChannelFullMode.DropOldest });

    private volatile Subsystem health = new(Name, false, "Connecting");
    private volatile int connections;
    private volatile IReadOnlyList<string> topics = [];
    private Task? running;

    public Subsystem Health => health;

    public int Connections => connections;

    public void Start(IReadOnlyList<string> topics)
    {
        this.topics = topics;
        running ??= Task.Run(KeepUpAsync);
    }

    public bool TryReceive(out (string Topic, byte[] Payload) message) => received.TryDequeue(out message);

    /// <summary>What cannot be sent now is dropped: an old order must never reach a vehicle late.</summary>
    public void Send(string topic, byte[] payload)
    {
        if (health.Healthy)
            outgoing.Writer.TryWrite(new MqttApplicationMessageBuilder().WithTopic(topic).WithPayload(payload).Build());
    }

    /// <summary>Gives the last messages, which halt the vehicles, a moment to leave.</summary>
    public void Dispose()
    {
        if (!outgoing.Writer.TryComplete())
            return;
        closing.CancelAfter(health.Healthy ? FlushTime : TimeSpan.Zero);
        running?.Wait(ClosingTime);
        closing.Dispose();
    }

    private async Task KeepUpAsync()
    {
        var stopping = closing.Token;
        while (!stopping.IsCancellationRequested && !outgoing.Reader.Completion.IsCompleted)
        {
            try
            {
                using var embedded = broker.IsEmbedded ? broker.CreateEmbeddedBroker() : null;
                if (embedded is not null)
                    await embedded.StartAsync();
                await ConnectAndServeAsync(stopping);
            }
            catch (Exception error)
            {
                // Whatever the cause, the remedy is to say so and try again.
                var cause = error.GetBaseException().Message.TrimEnd('.');
                health = new Subsystem(Name, false, $"No link to {broker} ({cause})");
                DropUnsent();
                await Task.Delay(RetryPeriod, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private void DropUnsent()
    {
        while (outgoing.Reader.TryRead(out _))
            continue;
    }

    private async Task ConnectAndServeAsync(CancellationToken stopping)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        var dropped = new TaskCompletionSource();
        client.DisconnectedAsync += _ => Task.FromResult(dropped.TrySetResult());
        client.ApplicationMessageReceivedAsync += Receive;

        var answer = await client.ConnectAsync(broker.ClientOptions(), stopping);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
            throw new IOException($"the broker refused: {answer.ResultCode}");
        connections++;
        subscribed.Clear();
        await SubscribeAsync(client, stopping);
        health = new Subsystem(Name, true, broker.IsEmbedded ? $"Embedded, on {broker}" : $"Connected to {broker}");

        await PublishUntilClosedAsync(client, dropped.Task, stopping);

        // The answer to a ping shows that the broker has all that was sent before it.
        await client.PingAsync(stopping);
        await client.DisconnectAsync(cancellationToken: stopping);
    }

    private async Task SubscribeAsync(IMqttClient client, CancellationToken stopping)
    {
        foreach (var topic in topics.Where(subscribed.Add))
            await client.SubscribeAsync(topic, cancellationToken: stopping);
    }

    private Task Receive(MqttApplicationMessageReceivedEventArgs arrived)
    {
        var message = arrived.ApplicationMessage;
        if (message.Payload.Length <= LargestMessageBytes && received.Count < MostQueued)
            received.Enqueue((message.Topic, message.Payload.ToArray()));
        return Task.CompletedTask;
    }

    private async Task PublishUntilClosedAsync(IMqttClient client, Task dropped, CancellationToken stopping)
    {
        while (true)
        {
            var more = outgoing.Reader.WaitToReadAsync(stopping).AsTask();
            if (await Task.WhenAny(more, dropped) != more)
                throw new IOException("the connection was lost");
            if (!await more)
                return;

            await SubscribeAsync(client, stopping);
            while (outgoing.Reader.TryRead(out var message))
            {
                // The gate checked the lease too, but a message may have waited here since, and repeats do not pass the gate.
                lease.Check();
                await client.PublishAsync(message, stopping);
            }
        }
    }
}
