using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Remote;

/// <summary>Robots behind the remote-driver protocol.</summary>
public interface IAdapter : IDisposable
{
    /// <summary>The optional commands that it obeys.</summary>
    IReadOnlyList<string> Offers => [];

    /// <summary>Carries out a command and gives its result. A <see cref="DriverException"/> refuses it.</summary>
    Task<object?> HandleAsync(string command, JsonElement args, CancellationToken cancellation);

    /// <summary>Called whenever the server is lost.</summary>
    Task HaltAsync();
}

/// <summary>The adapter's end of the remote-driver protocol, for simulated robots.</summary>
public static class AdapterClient
{
    /// <summary>Obeys the server until the connection ends, which it reports by throwing once the robots are halted.</summary>
    /// <param name="adapterFor">Gives the robots for the installation that the server names.</param>
    /// <param name="fence">The same one for every connection of these robots.</param>
    public static async Task ServeAsync(
        WebSocket webSocket, Func<InstallationSpec, IAdapter> adapterFor, EpochFence fence, TimeProvider time,
        CancellationToken cancellation)
    {
        await using var socket = new DriverSocket(webSocket, time);
        var hello = await socket.ReceiveHelloAsync(cancellation);
        fence.Admit(hello.Epoch);
        var adapter = adapterFor(hello.Installation ?? throw new DriverException("The server's hello names no installation."));
        try
        {
            await socket.SendAsync(new DriverMessage(DriverMessage.Hello)
            {
                Protocol = DriverMessage.Version,
                Simulated = true,
                Offers = adapter.Offers,
            });
            while (true)
            {
                if (await socket.ReceiveAsync(cancellation) is { Type: DriverMessage.Command, Name: not null, Args: not null } command)
                    await socket.SendAsync(await AnswerAsync(adapter, fence, command, cancellation) with { Id = command.Id });
            }
        }
        finally
        {
            await adapter.HaltAsync();
        }
    }

    private static async Task<DriverMessage> AnswerAsync(IAdapter adapter, EpochFence fence, DriverMessage command,
        CancellationToken cancellation)
    {
        try
        {
            fence.Admit(command.Epoch);
            var result = await adapter.HandleAsync(command.Name!, command.Args!.Value, cancellation);
            return new DriverMessage(DriverMessage.Reply)
            {
                Result = result is null ? null : WireJson.ToElement(result),
                Image = (result as ReplyWithImage)?.Image,
            };
        }
        catch (Exception error) when (error is DriverException or InputException or JsonException)
        {
            return new DriverMessage(DriverMessage.Reply) { Error = error.Message };
        }
    }
}
