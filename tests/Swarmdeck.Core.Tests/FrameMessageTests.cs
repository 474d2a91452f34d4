using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Core.Tests;

/// <summary>Binary frames as docs/hardware.md describes them, written by hand.</summary>
public class FrameMessageTests
{
    /// <summary>3 x 2 pixels, for command 7.</summary>
    private static readonly byte[] Header = [.. "SWDF"u8, 3, 0, 0, 0, 2, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0, 0];

    private static readonly byte[] Pixels = [1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 0, 1];

    [Theory]
    [InlineData(1)]
    [InlineData(21)]
    [InlineData(100)]
    public async Task AFrameInAnyFragmentsGoesWithItsReply(int fragmentBytes)
    {
        var reply = await ReceiveAsync([.. Header, .. Pixels], replyId: 7, fragmentBytes);

        Assert.Equal((3, 2), (reply.Image.Width, reply.Image.Height));
        Assert.Equal([1, 2, 3, 4, 5, 256], reply.Image.Pixels.ToArray());
    }

    [Fact]
    public async Task AFrameIsNotTakenForAnotherCommands() => Assert.Null((await ReceiveAsync([.. Header, .. Pixels], replyId: 8)).Image);

    [Fact]
    public async Task JsonInABinaryMessageIsStillJson() =>
        Assert.Equal(1, (await ReceiveAsync("""{"type": "reply", "id": 1, "result": {}}"""u8.ToArray(), replyId: 2)).Id);

    [Theory]
    [InlineData(11)]
    [InlineData(13)]
    [InlineData(9000)]
    public async Task AFrameOfTheWrongLengthIsRefused(int bytes)
    {
        var error = await Assert.ThrowsAsync<DriverException>(() => ReceiveAsync([.. Header, .. new byte[bytes]], replyId: 7));

        Assert.Equal("A frame of 3 x 2 pixels must have 12 bytes after its header.", error.Message);
    }

    [Fact]
    public async Task AHugeFrameIsRefusedByItsHeader()
    {
        var error = await Assert.ThrowsAsync<DriverException>(() => ReceiveAsync([.. Header[..7], 255, .. Header[8..]], replyId: 7));

        Assert.Contains("1 to 12000 pixels", error.Message);
    }

    private static async Task<DriverMessage> ReceiveAsync(byte[] binary, int replyId, int fragmentBytes = 10_000)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = new TcpClient();
        await client.ConnectAsync((IPEndPoint)listener.LocalEndpoint);
        using var adapter = WebSocket.CreateFromStream(client.GetStream(), new());
        using var accepted = await listener.AcceptTcpClientAsync();
        await using var server = new DriverSocket(
            WebSocket.CreateFromStream(accepted.GetStream(), new() { IsServer = true }), TimeProvider.System);

        var fragments = binary.Chunk(fragmentBytes).ToList();
        foreach (var (index, fragment) in fragments.Index())
            await adapter.SendAsync(fragment, WebSocketMessageType.Binary, endOfMessage: index == fragments.Count - 1, default);
        await adapter.SendAsync(
            JsonSerializer.SerializeToUtf8Bytes(new { type = "reply", id = replyId }), WebSocketMessageType.Text, true, default);
        return await server.ReceiveAsync(default);
    }
}
