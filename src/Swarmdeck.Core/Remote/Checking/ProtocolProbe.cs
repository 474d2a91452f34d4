using System.Net.WebSockets;
using System.Threading.Channels;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Core.Remote.Checking;

/// <summary>Plays the server to an adapter, to try the rules that hold for every kind. It sends nothing that moves a robot.</summary>
public sealed class ProtocolProbe
{
    /// <summary>A real epoch does not fit in 32 bits either.</summary>
    public const long Epoch = 5_000_000_000;

    private const string UnknownCommand = "noSuchCommand";

    /// <summary>Four heartbeats' time, in which even a busy machine sends two.</summary>
    private static readonly TimeSpan Listening = 4 * DriverSocket.HeartbeatPeriod;

    /// <summary>Far longer than a halt or a refusal takes.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly DriverSocket socket;
    private readonly Channel<DriverMessage> inbox = Channel.CreateUnbounded<DriverMessage>();
    private long lastId;

    private ProtocolProbe(DriverSocket socket) => this.socket = socket;

    /// <summary>Ends by falling silent, so that the adapter should drop this connection and make another.</summary>
    /// <returns>False if the connection broke before the last rule was tried.</returns>
    public static async Task<bool> RunAsync(
        WebSocket webSocket, InstallationSpec spec, IReadOnlyList<string> robotIds, Action<Finding> report, CancellationToken cancellation)
    {
        await using var socket = new DriverSocket(webSocket, TimeProvider.System);
        var probe = new ProtocolProbe(socket);
        (string Duty, Func<CancellationToken, Task<string?>> Try)[] rules =
        [
            ("Says hello first", token => probe.GreetAsync(spec, robotIds, token)),
            ("Sends a heartbeat every 0.5 s", probe.ListenAsync),
            ("Refuses a command that it does not know", probe.TryUnknownCommandAsync),
            ("Answers commands in order", probe.TryOrderAsync),
            ("Ignores keys that it does not know", probe.TryUnknownKeyAsync),
            ("Refuses a command of an older epoch", probe.TryOldEpochAsync),
            ("Drops the connection after 3 s of silence", probe.FallSilentAsync),
        ];
        foreach (var (duty, tryRule) in rules)
        {
            try
            {
                report(new Finding(duty, await tryRule(cancellation)));
            }
            catch (DriverException error)
            {
                report(new Finding(duty, error.Message));
                return false;
            }
        }

        return true;
    }

    private async Task<string?> GreetAsync(InstallationSpec spec, IReadOnlyList<string> robotIds, CancellationToken cancellation)
    {
        await socket.SendAsync(DriverMessage.ServersHello(Epoch, spec, robotIds));
        var greeting = socket.ReceiveHelloAsync(cancellation);
        if (await Task.WhenAny(greeting, Task.Delay(Patience, cancellation)) != greeting)
            throw new DriverException("Only heartbeats came.");
        await greeting;
        _ = FillInboxAsync(cancellation);
        return null;
    }

    /// <summary>The socket is read all the time, as cancelling a read would close it.</summary>
    private async Task FillInboxAsync(CancellationToken cancellation)
    {
        try
        {
            while (true)
                inbox.Writer.TryWrite(await socket.ReceiveAsync(cancellation));
        }
        catch (Exception error) when (error is DriverException or OperationCanceledException or ObjectDisposedException)
        {
            inbox.Writer.Complete(new DriverException(error.Message));
        }
    }

    /// <summary>Null if nothing but heartbeats came in that time.</summary>
    private async Task<DriverMessage?> NextAsync(TimeSpan atMost, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(atMost);
        try
        {
            await inbox.Reader.WaitToReadAsync(patience.Token);
            return await inbox.Reader.ReadAsync(cancellation);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    private async Task<long> SendAsync(string name, long epoch = Epoch, object? args = null)
    {
        var command = new DriverMessage(DriverMessage.Command) { Id = ++lastId, Epoch = epoch, Name = name };
        await socket.SendAsync(command with { Args = WireJson.ToElement(args ?? new { }) });
        return lastId;
    }

    private async Task<DriverMessage> ReplyAsync(CancellationToken cancellation) => await NextAsync(Patience, cancellation) switch
    {
        null =>
            throw new DriverException($"No reply came in {Patience.TotalSeconds} s. Every command needs one, with a result or an error."),
        { Type: DriverMessage.Reply, Id: not null } reply => reply,
        _ => throw new DriverException("What came back was not a message of type reply with the command's id."),
    };

    private async Task<DriverMessage> HaltAsync(CancellationToken cancellation, long epoch = Epoch, object? args = null)
    {
        await SendAsync(CommandAttribute.Of(typeof(Halt)).Name, epoch, args);
        return await ReplyAsync(cancellation);
    }

    private async Task<string?> ListenAsync(CancellationToken cancellation)
    {
        if (await NextAsync(Listening, cancellation) is { } unasked)
            return $"It sent a message of type '{unasked.Type}' that nobody asked for.";
        return socket.HeartbeatsHeard >= 2 ? null : $"{socket.HeartbeatsHeard} came in {Listening.TotalSeconds} s. Send them from a timer.";
    }

    private async Task<string?> TryUnknownCommandAsync(CancellationToken cancellation)
    {
        var id = await SendAsync(UnknownCommand);
        var reply = await ReplyAsync(cancellation);
        if (reply.Id != id)
            return $"Command {id} was answered with id {reply.Id}.";
        return reply.Error is null ? $"It answered '{UnknownCommand}' as if it had been done. Reply with an error." : null;
    }

    private async Task<string?> TryOrderAsync(CancellationToken cancellation)
    {
        long?[] sent = [await SendAsync(CommandAttribute.Of(typeof(Halt)).Name), await SendAsync(UnknownCommand)];
        long?[] answered = [(await ReplyAsync(cancellation)).Id, (await ReplyAsync(cancellation)).Id];
        return sent.SequenceEqual(answered) ? null : $"Commands {sent[0]} and {sent[1]} were answered as {answered[0]} and {answered[1]}.";
    }

    private async Task<string?> TryUnknownKeyAsync(CancellationToken cancellation)
    {
        var plain = await HaltAsync(cancellation);
        var extended = await HaltAsync(cancellation, args: new { keyOfALaterRelease = 1 });
        return plain.Error is null && extended.Error is not null ? "It refused a halt whose args had one more key." : null;
    }

    private async Task<string?> TryOldEpochAsync(CancellationToken cancellation) => (await HaltAsync(cancellation, Epoch - 1)).Error is null
        ? "It obeyed a node that had been replaced. Keep the highest epoch, as a 64-bit number, and reply to a lower one with an error."
        : null;

    private async Task<string?> FallSilentAsync(CancellationToken cancellation)
    {
        socket.IsMute = true;
        var waited = 2 * DriverSocket.LongestSilence;
        try
        {
            await NextAsync(waited, cancellation);
            return $"It was still connected after {waited.TotalSeconds} s. It must halt every robot, close, and connect again.";
        }
        catch (DriverException)
        {
            return null;
        }
    }
}
