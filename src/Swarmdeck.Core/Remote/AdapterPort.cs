using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Core.Remote;

/// <summary>The server's end of the remote-driver protocol: where one adapter at a time plugs into an installation.</summary>
public sealed class AdapterPort(Signal changed, Lease lease)
{
    /// <summary>An adapter's words go into an alarm, which must stay readable.</summary>
    private const int LongestRefusal = 300;

    private static readonly TimeSpan LongestCommand = TimeSpan.FromSeconds(60);

    private readonly ConcurrentDictionary<long, TaskCompletionSource<DriverMessage>> awaited = new();
    private volatile Connection? connection;
    private int taken;
    private long lastCommand;

    /// <summary>Whether the last adapter said that its robots are simulated.</summary>
    public bool Simulated { get; private set; }

    /// <summary>Whether any adapter has connected since the server started.</summary>
    public bool HasServed { get; private set; }

    /// <summary>Serves an adapter, whose sign-in has been checked, until it goes.</summary>
    public async Task ServeAsync(WebSocket webSocket, ControlRoom room, CancellationToken cancellation)
    {
        await using var socket = new DriverSocket(webSocket, room.Clock.Wall);
        if (await TakePortAsync(socket, room, cancellation) is not { } hello)
            return;

        var ending = "The server closed the connection.";
        try
        {
            Simulated = hello.Simulated == true;
            connection = new Connection(socket, room.Clock.Wall, hello.Offers ?? []);
            HasServed = true;
            room.Log.AdapterConnected(lease.Epoch, Simulated);
            changed.Raise();
            while (true)
            {
                if (await socket.ReceiveAsync(cancellation) is { Type: DriverMessage.Reply, Id: { } id } reply
                    && awaited.TryGetValue(id, out var waiter))
                {
                    waiter.TrySetResult(reply);
                }
            }
        }
        catch (DriverException error)
        {
            ending = error.Message;
            room.Log.AdapterGone(ending);
            await socket.CloseAsync(ending);
        }
        finally
        {
            connection = null;
            foreach (var waiter in awaited.Values)
                waiter.TrySetException(new DriverException(ending));
            Volatile.Write(ref taken, 0);
        }
    }

    /// <summary>A line to the adapter that is connected now. It fails for good when that adapter goes, even if another has come.</summary>
    internal IAdapterLine OpenLine() => new Line(this, connection ?? throw new DriverException("No adapter is connected."));

    /// <summary>
    /// The adapter's hello, or null if it was turned away. Only a hello takes the port, so that a connection which its adapter gave up
    /// during a takeover does not keep the next one out.
    /// </summary>
    private async Task<DriverMessage?> TakePortAsync(DriverSocket socket, ControlRoom room, CancellationToken cancellation)
    {
        try
        {
            if (Volatile.Read(ref taken) == 0)
            {
                await socket.SendAsync(DriverMessage.ServersHello(lease.Epoch, room.Spec, room.View.Newest.Scene.RobotIds));
                var hello = await socket.ReceiveHelloAsync(cancellation);
                if (Interlocked.Exchange(ref taken, 1) == 0)
                    return hello;
            }

            await socket.CloseAsync("Another adapter is connected to this installation.");
        }
        catch (DriverException error)
        {
            room.Log.AdapterGone(error.Message);
            await socket.CloseAsync(error.Message);
        }

        return null;
    }

    private async Task<DriverMessage> CallAsync(Connection to, string name, object? args, CancellationToken cancellation)
    {
        var id = Interlocked.Increment(ref lastCommand);
        var waiter = new TaskCompletionSource<DriverMessage>(TaskCreationOptions.RunContinuationsAsynchronously);
        awaited[id] = waiter;
        try
        {
            if (connection != to)
                throw new DriverException("The adapter has disconnected.");

            lease.Check();
            var command = new DriverMessage(DriverMessage.Command) { Id = id, Epoch = lease.Epoch, Name = name };
            await to.Socket.SendAsync(command with { Args = WireJson.ToElement(args ?? new { }) });
            var reply = await waiter.Task.WaitAsync(LongestCommand, to.Time, cancellation);
            if (reply.Error is { } refusal)
            {
                var words = string.Concat(refusal.Where(letter => !char.IsControl(letter)).Take(LongestRefusal));
                throw new DriverException($"The adapter refused '{name}': {words}");
            }

            return reply;
        }
        catch (TimeoutException)
        {
            throw new DriverException($"The adapter did not answer '{name}' within {LongestCommand.TotalSeconds} s.");
        }
        finally
        {
            awaited.TryRemove(id, out _);
        }
    }

    private sealed record Connection(DriverSocket Socket, TimeProvider Time, IReadOnlyList<string> Offers);

    private sealed class Line(AdapterPort port, Connection connection) : IAdapterLine
    {
        public IReadOnlyList<string> Offers => connection.Offers;

        public async Task<T> CallAsync<T>(string command, object? args, CancellationToken cancellation)
        {
            try
            {
                var reply = await port.CallAsync(connection, command, args, cancellation);
                var result = (reply.Result ?? WireJson.ToElement(new { })).As<T>();
                return result is ReplyWithImage plain ? (T)(object)(plain with { Image = reply.Image }) : result;
            }
            catch (JsonException error)
            {
                throw new DriverException($"The adapter's answer to '{command}' could not be read: {error.Message}");
            }
        }
    }
}

internal interface IAdapterLine
{
    /// <summary>The optional commands that the adapter obeys.</summary>
    IReadOnlyList<string> Offers { get; }

    /// <exception cref="DriverException">The adapter is gone, refused, or answered nonsense.</exception>
    Task<T> CallAsync<T>(string command, object? args, CancellationToken cancellation);
}
