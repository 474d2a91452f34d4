using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Core.Tests;

/// <summary>An adapter against a server played by hand, over a real WebSocket.</summary>
public sealed class AdapterTests : IAdapter
{
    private readonly FakeTimeProvider time = new();
    private readonly EpochFence fence = new();
    private bool halted;

    [Fact]
    public async Task TheRobotsHaltWhenTheServersHeartbeatsStop()
    {
        var (server, serving) = await ConnectAsync(protocol: 1);
        Assert.Contains("hello", await ReceiveAsync(server));
        await SendAsync(server, """{"type": "command", "id": 7, "name": "fly", "args": {}}""");
        Assert.Equal("""{"type":"reply","id":7,"error":"No fly."}""", await ReceiveAsync(server));
        Assert.False(halted);

        await Eventually.Async(() => { time.Advance(TimeSpan.FromSeconds(0.5)); return serving.IsCompleted; });

        Assert.Equal("The heartbeats stopped.", (await Assert.ThrowsAsync<DriverException>(() => serving)).Message);
        Assert.True(halted);
    }

    [Fact]
    public async Task AnotherVersionOfTheProtocolIsRefused()
    {
        var (_, serving) = await ConnectAsync(protocol: 2);

        Assert.Contains("protocol 1", (await Assert.ThrowsAsync<DriverException>(() => serving)).Message);
    }

    [Fact]
    public async Task ANodeThatWasReplacedIsRefused()
    {
        var (server, _) = await ConnectAsync(protocol: 1, epoch: 5);
        await ReceiveAsync(server);

        await SendAsync(server, """{"type": "command", "id": 1, "epoch": 4, "name": "fly", "args": {}}""");
        Assert.Contains("Epoch 4 is older than 5", await ReceiveAsync(server));
        await SendAsync(server, """{"type": "command", "id": 2, "epoch": 5, "name": "fly", "args": {}}""");
        Assert.Contains("No fly.", await ReceiveAsync(server));

        var (_, serving) = await ConnectAsync(protocol: 1, epoch: 4);
        Assert.Contains("Epoch 4 is older than 5", (await Assert.ThrowsAsync<DriverException>(() => serving)).Message);
    }

    Task<object> IAdapter.HandleAsync(string command, JsonElement args, CancellationToken cancellation) =>
        throw new DriverException($"No {command}.");

    Task IAdapter.HaltAsync() => Task.FromResult(halted = true);

    void IDisposable.Dispose()
    {
    }

    private static Task SendAsync(WebSocket socket, string json) =>
        socket.SendAsync(Encoding.UTF8.GetBytes(json), WebSocketMessageType.Text, true, default);

    private static async Task<string> ReceiveAsync(WebSocket socket)
    {
        var bytes = new byte[1000];
        return Encoding.UTF8.GetString(bytes, 0, (await socket.ReceiveAsync(bytes, default)).Count);
    }

    private async Task<(WebSocket Server, Task Serving)> ConnectAsync(int protocol, long epoch = 0)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var client = new TcpClient();
        await client.ConnectAsync((IPEndPoint)listener.LocalEndpoint);
        var server = WebSocket.CreateFromStream((await listener.AcceptTcpClientAsync()).GetStream(), new() { IsServer = true });
        await SendAsync(server, $$$"""{"type": "hello", "protocol": {{{protocol}}}, "epoch": {{{epoch}}}, "installation": {"id": "a", "kind": "any"}}""");
        return (server, AdapterClient.ServeAsync(WebSocket.CreateFromStream(client.GetStream(), new()), _ => this, fence, time, default));
    }
}
