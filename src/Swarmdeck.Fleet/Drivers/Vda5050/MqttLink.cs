using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Server;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>A connection to a broker, our own or an outside one, that keeps itself up and makes nobody wait.</summary>
internal sealed class MqttLink : IDisposable
{
    /// <summary>
    /// Only variables set aside for this can be named, so that an installation cannot send the server's other secrets to a broker.
    /// </summary>
    private const string PasswordPrefix = "SWARMDECK_MQTT_";
    private const int LargestMessageBytes = 1 << 20, MostQueued = 20_000;

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    private readonly Vda5050Settings settings;
    private readonly Lease lease;
    private readonly X509Certificate2Collection authorities = [];
    private readonly ConcurrentQueue<(string Topic, byte[] Payload)> received = new();
    private readonly CancellationTokenSource closing = new();
    private readonly Channel<MqttApplicationMessage> outgoing =
        Channel.CreateBounded<MqttApplicationMessage>(
            new BoundedChannelOptions(MostQueued) { FullMode = BoundedChannelFullMode.DropOldest });

    private volatile Subsystem health = new("Broker", false, "Connecting");
    private Task? running;

    public MqttLink(Vda5050Settings settings, Lease lease)
    {
        this.settings = settings;
        this.lease = lease;
        Require.InRange(Port, 1, 65535, "settings.vda5050.port");
        Require.Text(Host, 253, "settings.vda5050.host");
        if (!RobotRules.IsId(settings.InterfaceName))
            throw new InputException("settings.vda5050.interfaceName must be letters and digits.");
        if (settings.PasswordVariable?.StartsWith(PasswordPrefix, StringComparison.Ordinal) == false)
        {
            throw new InputException(
                $"settings.vda5050.passwordVariable must name an environment variable that begins with {PasswordPrefix}.");
        }

        if (settings is { Host: null } and ({ Tls: true } or { Username: not null }))
            throw new InputException("settings.vda5050.tls and username are for an outside broker. Give its host too.");
        if (settings.CaCertificate is { } pem && (!settings.Tls || !TryImport(pem)))
            throw new InputException("settings.vda5050.caCertificate must be a certificate in PEM, and needs tls.");
    }

    public Subsystem Health => health;

    private string Host => settings.Host ?? IPAddress.Loopback.ToString();

    private int Port => settings.Port ?? (settings.Tls ? 8883 : 1883);

    public void Start(IReadOnlyList<string> topics) => running ??= Task.Run(() => RunAsync(topics));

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
        closing.CancelAfter(health.Healthy ? RetryPeriod : TimeSpan.Zero);
        running?.Wait(5 * RetryPeriod);
        closing.Dispose();
    }

    private bool TryImport(string pem)
    {
        try
        {
            authorities.ImportFromPem(pem);
            return authorities.Count > 0;
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    private async Task RunAsync(IReadOnlyList<string> topics)
    {
        for (var stopping = closing.Token; !stopping.IsCancellationRequested && !outgoing.Reader.Completion.IsCompleted;)
        {
            try
            {
                using var broker = settings.Host is null ? CreateBroker() : null;
                await (broker?.StartAsync() ?? Task.CompletedTask);
                await ServeAsync(topics, stopping);
            }
            catch (Exception error)
            {
                // Whatever the cause, the remedy is to say so and try again.
                health = new Subsystem("Broker", false, $"No link to {Host}:{Port} ({error.GetBaseException().Message.TrimEnd('.')})");
                while (outgoing.Reader.TryRead(out _))
                    continue;
                await Task.Delay(RetryPeriod, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private MqttServer CreateBroker() => new MqttServerFactory().CreateMqttServer(new MqttServerOptionsBuilder().WithDefaultEndpoint()
        .WithDefaultEndpointPort(Port).WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
        .WithDefaultEndpointBoundIPV6Address(IPAddress.None).Build());

    private async Task ServeAsync(IReadOnlyList<string> topics, CancellationToken stopping)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        var dropped = new TaskCompletionSource();
        client.DisconnectedAsync += _ => Task.FromResult(dropped.TrySetResult());
        client.ApplicationMessageReceivedAsync += arrived =>
        {
            if (arrived.ApplicationMessage.Payload.Length <= LargestMessageBytes && received.Count < MostQueued)
                received.Enqueue((arrived.ApplicationMessage.Topic, arrived.ApplicationMessage.Payload.ToArray()));
            return Task.CompletedTask;
        };

        if ((await client.ConnectAsync(ClientOptions(), stopping)).ResultCode is not MqttClientConnectResultCode.Success and var refusal)
            throw new IOException($"the broker refused: {refusal}");
        foreach (var topic in topics)
            await client.SubscribeAsync(topic, cancellationToken: stopping);
        health = new Subsystem("Broker", true, settings.Host is null ? $"Embedded, on {Host}:{Port}" : $"Connected to {Host}:{Port}");

        while (true)
        {
            var more = outgoing.Reader.WaitToReadAsync(stopping).AsTask();
            if (await Task.WhenAny(more, dropped.Task) != more)
                throw new IOException("the connection was lost");
            if (!await more)
                break;
            while (outgoing.Reader.TryRead(out var message))
            {
                lease.Check();
                await client.PublishAsync(message, stopping);
            }
        }

        await client.PingAsync(stopping);
        await client.DisconnectAsync(cancellationToken: stopping);
    }

    private MqttClientOptions ClientOptions()
    {
        var options = new MqttClientOptionsBuilder().WithTcpServer(Host, Port).WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"swarmdeck-{Guid.NewGuid():N}"[..23]).WithTimeout(10 * RetryPeriod).WithKeepAlivePeriod(10 * RetryPeriod);
        if (settings.Username is not null)
        {
            options.WithCredentials(settings.Username, settings.PasswordVariable is not { } name
                ? null
                : Environment.GetEnvironmentVariable(name) ?? throw new IOException($"{name} is not set"));
        }

        if (settings.Tls)
        {
            options.WithTlsOptions(tls =>
            {
                tls.UseTls().WithTargetHost(Host).WithRevocationMode(X509RevocationMode.NoCheck);
                if (authorities.Count > 0)
                    tls.WithTrustChain(authorities);
            });
        }

        return options.Build();
    }
}
