using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Core.Remote;

/// <summary>
/// Either end of a remote-driver connection: JSON messages, camera frames and heartbeats. Every failure is a <see cref="DriverException"/>.
/// </summary>
internal sealed class DriverSocket : IAsyncDisposable
{
    public static readonly TimeSpan HeartbeatPeriod = TimeSpan.FromMilliseconds(500);
    public static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);

    /// <summary>The largest is the upload of tracks for 50,000 arms. This allows each about 40 points.</summary>
    private const int LargestMessageBytes = 64 << 20;

    /// <summary>A frame is sent in pieces, so that a slow link is not taken for a dead one. This takes 1 s at 8 Mbit/s.</summary>
    private const int PieceBytes = 1 << 20;

    private readonly WebSocket socket;
    private readonly TimeProvider time;
    private readonly SemaphoreSlim sending = new(1);
    private readonly CancellationTokenSource closing = new();
    private readonly Task heartbeats;

    // The last frame that came, until its reply does. Its buffer serves every frame of that size.
    private (long CommandId, CameraImage Image)? unclaimed;
    private byte[] frameBytes = [];

    public DriverSocket(WebSocket socket, TimeProvider time)
    {
        this.socket = socket;
        this.time = time;
        heartbeats = BeatAsync();
    }

    public long HeartbeatsHeard { get; private set; }

    /// <summary>Sends no heartbeats, to try what the other end does then.</summary>
    public bool IsMute { get; set; }

    public async Task SendAsync(DriverMessage message)
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(message, WireJson.Options);
        using var patience = new CancellationTokenSource(LongestSilence, time);
        try
        {
            await sending.WaitAsync(patience.Token);
            try
            {
                if (message is { Image: { } image, Id: { } id })
                    await SendImageAsync(image, id, patience);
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

    /// <summary>The next message that is not a heartbeat, with the frame that came before it if it is that frame's reply.</summary>
    public async Task<DriverMessage> ReceiveAsync(CancellationToken cancellation)
    {
        while (true)
        {
            using var silence = new CancellationTokenSource(LongestSilence, time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(silence.Token, cancellation);
            try
            {
                if (await ReceiveTextAsync(silence, either.Token) is not { } text)
                    continue;

                var message = JsonSerializer.Deserialize<DriverMessage>(text.Span, WireJson.Options);
                if (message?.Type != DriverMessage.Heartbeat)
                    return WithItsImage(message ?? throw new JsonException("It is null."));
                HeartbeatsHeard++;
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

    private DriverMessage WithItsImage(DriverMessage message)
    {
        if (unclaimed is not var (commandId, image) || message.Id != commandId)
            return message;
        unclaimed = null;
        return message with { Image = image };
    }

    private async Task SendImageAsync(CameraImage image, long commandId, CancellationTokenSource patience)
    {
        var header = new ImageHeader(image.Width, image.Height, commandId).ToBytes();
        await socket.SendAsync(header, WebSocketMessageType.Binary, endOfMessage: false, patience.Token);
        for (var rest = image.Bytes; !rest.IsEmpty;)
        {
            var piece = rest[..Math.Min(PieceBytes, rest.Length)];
            rest = rest[piece.Length..];
            await socket.SendAsync(piece, WebSocketMessageType.Binary, endOfMessage: rest.IsEmpty, patience.Token);
            patience.CancelAfter(LongestSilence);
        }
    }

    /// <summary>Null if the message was a frame.</summary>
    private async Task<ReadOnlyMemory<byte>?> ReceiveTextAsync(CancellationTokenSource silence, CancellationToken cancellation)
    {
        var bytes = new ArrayBufferWriter<byte>();
        while (bytes.WrittenCount <= LargestMessageBytes)
        {
            var part = await ReceivePartAsync(bytes.GetMemory(4096), cancellation);
            bytes.Advance(part.Count);
            if (part.MessageType == WebSocketMessageType.Binary && ImageHeader.Opens(bytes.WrittenSpan))
            {
                await ReceiveImageAsync(bytes.WrittenMemory, part.EndOfMessage, silence, cancellation);
                return null;
            }

            if (part.EndOfMessage)
                return bytes.WrittenMemory;
        }

        throw new DriverException($"A message is larger than {LargestMessageBytes >> 20} MB.");
    }

    /// <param name="opening">The header, and perhaps the first pixels.</param>
    private async Task ReceiveImageAsync(
        ReadOnlyMemory<byte> opening, bool ended, CancellationTokenSource silence, CancellationToken cancellation)
    {
        var header = ImageHeader.Read(opening.Span);
        var size = sizeof(ushort) * header.Width * header.Height;

        // One byte to spare shows a frame that is too long.
        if (frameBytes.Length != size + 1)
            frameBytes = new byte[size + 1];
        var count = Math.Min(opening.Length - ImageHeader.Bytes, frameBytes.Length);
        opening.Slice(ImageHeader.Bytes, count).CopyTo(frameBytes);
        while (!ended && count <= size)
        {
            var part = await ReceivePartAsync(frameBytes.AsMemory(count), cancellation);
            count += part.Count;
            ended = part.EndOfMessage;
            silence.CancelAfter(LongestSilence);
        }

        if (count != size)
            throw new DriverException($"A frame of {header.Width} x {header.Height} pixels must have {size} bytes after its header.");
        unclaimed = (header.CommandId, new CameraImage(header.Width, header.Height, frameBytes.AsMemory(0, size)));
    }

    private async ValueTask<ValueWebSocketReceiveResult> ReceivePartAsync(Memory<byte> into, CancellationToken cancellation)
    {
        var part = await socket.ReceiveAsync(into, cancellation);
        if (part.MessageType == WebSocketMessageType.Close)
            throw new DriverException($"The other end closed the connection. {socket.CloseStatusDescription}".Trim());
        return part;
    }

    private async Task BeatAsync()
    {
        using var timer = new PeriodicTimer(HeartbeatPeriod, time);
        while (await timer.WaitForNextTickAsync(closing.Token))
        {
            // Whatever is being sent already shows that this end is alive.
            if (sending.CurrentCount > 0 && !IsMute)
                await SendAsync(new DriverMessage(DriverMessage.Heartbeat));
        }
    }
}
