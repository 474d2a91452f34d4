using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Remote;

/// <summary>
/// Either end of a remote-driver connection: JSON messages and heartbeats. Every failure is a <see cref="DriverException"/>.
/// </summary>
internal sealed class DriverSocket : IAsyncDisposable
{
    public static readonly TimeSpan HeartbeatPeriod = TimeSpan.FromMilliseconds(500);
    public static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);

    private const int LargestMessageBytes = 8 << 20;

    private readonly WebSocket socket;
    private readonly TimeProvider time;
    private readonly SemaphoreSlim sending = new(1);
    private readonly CancellationTokenSource closing = new();
    private readonly Task heartbeats;

    public DriverSocket(WebSocket socket, TimeProvider time)
    {
        this.socket = socket;
        this.time = time;
        heartbeats = BeatAsync();
    }

    public async Task SendAsync(DriverMessage message)
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(message, WireJson.Options);
        using var patience = new CancellationTokenSource(LongestSilence, time);
        try
        {
            await sending.WaitAsync(patience.Token);
            try
            {
                await socket.SendAsync(bytes, WebSocketMessageType.Text, endOfMessage: true, patience.Token);
            }
            finally
            {
                sending.Release();
            }
        }
        catch (Exception error) when (error is WebSocketException or OperationCanceledException or ObjectDisposedException or IOException)
        {
            throw new DriverException("The connection is closed.");
        }
    }

    /// <summary>The next message that is not a heartbeat.</summary>
    public async Task<DriverMessage> ReceiveAsync(CancellationToken cancellation)
    {
        while (true)
        {
            using var silence = new CancellationTokenSource(LongestSilence, time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(silence.Token, cancellation);
            try
            {
                var message = JsonSerializer.Deserialize<DriverMessage>((await ReceiveBytesAsync(either.Token)).Span, WireJson.Options);
                if (message?.Type != DriverMessage.Heartbeat)
                    return message ?? throw new JsonException("It is null.");
            }
            catch (JsonException error)
            {
                throw new DriverException($"A message could not be read: {error.Message}");
            }
            catch (Exception error) when (error is WebSocketException or OperationCanceledException or IOException)
            {
                cancellation.ThrowIfCancellationRequested();
                throw new DriverException(silence.IsCancellationRequested ? "The heartbeats stopped." : "The connection is closed.");
            }
        }
    }

    public async Task<DriverMessage> ReceiveHelloAsync(CancellationToken cancellation) =>
        await ReceiveAsync(cancellation) is { Type: DriverMessage.Hello, Protocol: DriverMessage.Version } hello
            ? hello
            : throw new DriverException($"The first message must be a hello with protocol {DriverMessage.Version}.");

    /// <summary>Tells the other end why the connection ends, if it still listens.</summary>
    public async Task CloseAsync(string reason)
    {
        using var patience = new CancellationTokenSource(HeartbeatPeriod, time);
        var text = string.Concat(reason.Where(char.IsAscii).Take(120));
        await socket.CloseOutputAsync(WebSocketCloseStatus.PolicyViolation, text, patience.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await heartbeats.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        socket.Dispose();
        closing.Dispose();
    }

    private async Task<ReadOnlyMemory<byte>> ReceiveBytesAsync(CancellationToken cancellation)
    {
        var bytes = new ArrayBufferWriter<byte>();
        while (bytes.WrittenCount <= LargestMessageBytes)
        {
            var part = await socket.ReceiveAsync(bytes.GetMemory(4096), cancellation);
            if (part.MessageType == WebSocketMessageType.Close)
                throw new DriverException($"The other end closed the connection. {socket.CloseStatusDescription}".Trim());
            bytes.Advance(part.Count);
            if (part.EndOfMessage)
                return bytes.WrittenMemory;
        }

        throw new DriverException($"A message is larger than {LargestMessageBytes >> 20} MB.");
    }

    private async Task BeatAsync()
    {
        using var timer = new PeriodicTimer(HeartbeatPeriod, time);
        while (await timer.WaitForNextTickAsync(closing.Token))
            await SendAsync(new DriverMessage(DriverMessage.Heartbeat));
    }
}
