using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Server;

namespace Swarmdeck.Tests;

/// <summary>
/// Simulated robots that obey any node on any connection, and note each command. Whatever keeps them safe is the server's doing.
/// </summary>
internal sealed class HeedlessAdapter(InstallationSpec spec) : IDisposable
{
    private readonly IAdapter robots = KnownKinds.Named(spec.Kind).CreateEmulator(spec, null);
    private readonly SemaphoreSlim obeying = new(1);

    public ConcurrentQueue<(string Name, long Epoch)> Commands { get; } = new();

    /// <summary>Called with each command's name, while the server waits for its reply.</summary>
    public Func<string, Task> BeforeReply { get; set; } = _ => Task.CompletedTask;

    /// <summary>Returns when the server has ended the connection.</summary>
    public async Task ServeAsync(RunningServer server)
    {
        using var socket = new ClientWebSocket();
        socket.Options.SetRequestHeader("Authorization", $"Bearer {server.Token}");
        await socket.ConnectAsync(new Uri($"ws://{server.Address.Authority}/api/v1/installations/{spec.Id}/driver"), default);
        await ObeyAsync(socket).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose()
    {
        robots.Dispose();
        obeying.Dispose();
    }

    private async Task ObeyAsync(WebSocket socket)
    {
        while (true)
        {
            var message = await JsonSerializer.DeserializeAsync<JsonElement>(WebSocketStream.CreateReadableMessageStream(socket));
            var reply = message.GetProperty("type").GetString() switch
            {
                "hello" => new { type = "hello", protocol = 1, simulated = true },
                "command" => await ReplyAsync(message),
                _ => new { type = "heartbeat" },
            };

            // A reply that cannot be sent must not hide commands that are still to be read.
            await socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(reply, WireJson.Options), WebSocketMessageType.Text, true, default)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<object> ReplyAsync(JsonElement command)
    {
        var name = command.GetProperty("name").GetString();
        Commands.Enqueue((name, command.GetProperty("epoch").GetInt64()));
        await obeying.WaitAsync();
        var result = await robots.HandleAsync(name, command.GetProperty("args"), default);
        obeying.Release();
        await BeforeReply(name);
        return new { type = "reply", id = command.GetProperty("id"), result };
    }
}
