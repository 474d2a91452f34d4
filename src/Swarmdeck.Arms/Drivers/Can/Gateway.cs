using System.Collections.Concurrent;
using System.Net.Sockets;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>One CAN@net gateway and its four buses.</summary>
internal sealed class Gateway : IDisposable
{
    /// <summary>How Swarmdeck's emulator answers <c>DEV IDENTIFY</c>. Only it is sent lines that begin with SIM.</summary>
    public const string EmulatorIdentity = "R CAN@net Emulator 420";

    private static readonly string[] Opening = ["STOP", "INIT STD 1000", "FILTER CLEAR", "FILTER ADD EXT 00000000 00000000", "START"];

    private readonly ConcurrentQueue<TaskCompletionSource<string>> asked = new();
    private readonly Lock asking = new();
    private readonly LineLink link;
    private readonly TimeSpan patience;
    private readonly TimeProvider time;

    private Gateway(string name, Socket socket, Action<Gateway, CanFrame> heard, TimeSpan patience, Lease lease, TimeProvider time)
    {
        Name = name;
        this.patience = patience;
        this.time = time;
        link = new LineLink(socket, (_, line) =>
        {
            if (CanFrame.Parse(line) is { } frame)
                heard(this, frame);
            else if (line.StartsWith("R ", StringComparison.Ordinal) && asked.TryDequeue(out var question))
                question.TrySetResult(line);
        }, lease);
    }

    public string Name { get; }

    public bool Emulated { get; private set; }

    public static async Task<Gateway> OpenAsync(
        string name, Action<Gateway, CanFrame> heard, TimeSpan patience, Lease lease, TimeProvider time, CancellationToken cancellation)
    {
        var (host, port) = CanAddresses.EndpointOf(name);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        IDisposable owner = socket;
        try
        {
            await socket.ConnectAsync(host, port, cancellation).AsTask().WaitAsync(patience, time, cancellation);
            var gateway = new Gateway(name, socket, heard, patience, lease, time);
            owner = gateway;
            foreach (var step in Opening)
            {
                // Stopping a bus that is not running may be refused, and no harm is done.
                await Task.WhenAll(Enumerable.Range(1, CanFrame.Buses)
                    .Select(bus => gateway.AskAsync($"CAN {bus} {step}", cancellation, step == "STOP")));
            }

            gateway.Emulated = await gateway.AskAsync("DEV IDENTIFY", cancellation, mayFail: true) == EmulatorIdentity;
            return gateway;
        }
        catch (Exception error)
        {
            owner.Dispose();
            if (error is SocketException or TimeoutException)
                throw new DriverException($"Gateway {name} cannot be reached: {error.Message.TrimEnd('.')}.");
            throw;
        }
    }

    public void Send(CanFrame frame) => link.Send(frame.ToLine());

    public void ThrowIfClosed()
    {
        if (link.Closed.IsCompleted)
            throw new DriverException($"Gateway {Name} is lost: {link.Closed.Result.TrimEnd('.')}.");
    }

    /// <summary>Sends a control line. The gateway answers them in order.</summary>
    public async Task<string> AskAsync(string line, CancellationToken cancellation, bool mayFail = false)
    {
        var answer = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (asking)
        {
            asked.Enqueue(answer);
            link.Send(line);
        }

        await ((Task)Task.WhenAny(answer.Task, link.Closed)).WaitAsync(patience, time, cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        ThrowIfClosed();
        var said = answer.Task.IsCompleted ? await answer.Task : throw new DriverException($"Gateway {Name} did not answer '{line}'.");
        return mayFail || !said.StartsWith("R ERR", StringComparison.OrdinalIgnoreCase)
            ? said
            : throw new DriverException($"Gateway {Name} refused '{line}': {Swarmdeck.Files.Notes.OneLine(said.AsSpan(2))}.");
    }

    /// <summary>The first of a status line's flags says that the bus is off.</summary>
    public async Task CheckBusAsync(int bus, CancellationToken cancellation)
    {
        if ((await AskAsync($"CAN {bus} STATUS", cancellation)).Split(' ') is [_, _, _, [not '-', ..], ..])
            throw new DriverException($"Bus {bus} of gateway {Name} is off.");
    }

    /// <summary>Stops the buses, after whatever was sent before, and closes.</summary>
    public void Dispose()
    {
        for (var bus = 1; bus <= CanFrame.Buses; bus++)
            link.Send($"CAN {bus} STOP");
        link.Finish();
    }
}
