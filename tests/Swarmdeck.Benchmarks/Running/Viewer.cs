using System.Net.WebSockets;
using MessagePack;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>
/// Speaks the hub's MessagePack protocol on a bare WebSocket. It reads every byte, but copies none, so that hundreds leave the
/// machine to the server. Like the dashboard, it follows events too.
/// </summary>
internal sealed class Viewer(RunningServer server, bool pulls, Action<TimeSpan> sawFrameAged) : IDisposable
{
    private const int Invocation = 1, StreamItem = 2, Completion = 3, StreamInvocation = 4, Ping = 6;
    private static readonly TimeSpan PingPeriod = TimeSpan.FromSeconds(10);

    private readonly ClientWebSocket socket = new();
    private readonly byte[] buffer = new byte[1 << 19];
    private long seen;

    public async Task ConnectAsync()
    {
        socket.Options.SetRequestHeader("Authorization", $"Bearer {server.Token}");
        await socket.ConnectAsync(new Uri($"ws://{server.Address.Authority}/hubs/live"), default);
        await socket.SendAsync(
            "{\"protocol\":\"messagepack\",\"version\":1}\u001e"u8.ToArray(), WebSocketMessageType.Binary, true, default);
        await socket.ReceiveAsync(buffer, default);
        await CallAsync(StreamInvocation, "events", "Events", [null]);
        await (pulls ? PullAsync() : CallAsync(StreamInvocation, "frames", "Frames", ["swarm"]));
    }

    /// <summary>Keeps the connection open and reads nothing, until the server ends it.</summary>
    public async Task StallAsync(CancellationToken over)
    {
        while (true)
        {
            await SendAsync([Ping]);
            await Task.Delay(TimeSpan.FromSeconds(0.5), over);
        }
    }

    public async Task WatchAsync(CancellationToken over)
    {
        var filled = 0;
        var pinged = DateTime.UtcNow;
        while (!over.IsCancellationRequested)
        {
            filled += (await socket.ReceiveAsync(buffer.AsMemory(filled), CancellationToken.None)).Count;
            while (MessageIn(filled) is var (start, end))
            {
                if (ReadFrame(buffer.AsMemory(start..end)) && pulls)
                    await PullAsync();
                buffer.AsSpan(end..filled).CopyTo(buffer);
                filled -= end;
            }

            if (DateTime.UtcNow - pinged > PingPeriod)
            {
                pinged = DateTime.UtcNow;
                await SendAsync([Ping]);
            }
        }
    }

    public void Dispose() => socket.Dispose();

    /// <summary>Each message follows its length, in groups of seven bits.</summary>
    private (int Start, int End)? MessageIn(int filled)
    {
        for (int at = 0, length = 0; at < filled; at++)
        {
            length |= (buffer[at] & 0x7f) << (7 * at);
            if (buffer[at] < 0x80)
                return at + 1 + length <= filled ? (at + 1, at + 1 + length) : null;
        }

        return null;
    }

    private bool ReadFrame(ReadOnlyMemory<byte> message)
    {
        var reader = new MessagePackReader(message);
        reader.ReadArrayHeader();
        if (reader.ReadInt32() is not (StreamItem or Completion) and var type)
            return type == Ping ? false : throw new InvalidOperationException($"The hub sent a message of type {type}.");
        reader.Skip();
        if (reader.ReadString() == "events")
            return false;
        if (pulls)
            reader.Skip();

        var time = DateTime.MinValue;
        var bytes = 0L;
        for (var keys = reader.ReadMapHeader(); keys > 0; keys--)
        {
            var key = reader.ReadString();
            if (key == "Sequence")
                seen = reader.ReadInt64();
            else if (key == "Time")
                time = reader.ReadDateTime();
            else if (key == "Data")
                bytes = reader.ReadBytes().Value.Length;
            else
                reader.Skip();
        }

        sawFrameAged(bytes == 16 * SwarmKind.Robots
            ? DateTime.UtcNow - time : throw new InvalidOperationException($"A frame has {bytes} bytes."));
        return true;
    }

    private Task PullAsync() => CallAsync(Invocation, $"{seen}", "NextFrame", ["swarm", seen]);

    private Task CallAsync(int type, string id, string method, object[] arguments) =>
        SendAsync([type, new Dictionary<string, string>(), id, method, arguments]);

    private Task SendAsync(object[] message)
    {
        var body = MessagePackSerializer.Serialize(message);
        return socket.SendAsync((byte[])[(byte)body.Length, .. body], WebSocketMessageType.Binary, true, default);
    }
}
