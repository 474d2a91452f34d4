using System.Collections.Concurrent;
using System.Net.Sockets;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;
using Swarmdeck.Files;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>One CAN@net gateway and its buses.</summary>
internal sealed class Gateway : IDisposable
{
    /// <summary>How Swarmdeck's emulator answers <c>DEV IDENTIFY</c>. Only it is sent lines that begin with SIM.</summary>
    public const string EmulatorIdentity = "R CAN@net Emulator 420";

    /// <summary>Begins each answer to a control line.</summary>
    public const string AnswerPrefix = "R ";

    /// <summary>What each bus is told, in order: 1 Mbit/s, and a filter that passes every extended frame.</summary>
    private static readonly string[] OpeningSteps =
        ["STOP", "INIT STD 1000", "FILTER CLEAR", "FILTER ADD EXT 00000000 00000000", "START"];

    // Answers carry no tag, so questions must be queued in the order in which they are sent.
    private readonly ConcurrentQueue<TaskCompletionSource<string>> unanswered = new();
    private readonly Lock asking = new();

    private readonly Action<Gateway, CanFrame> heard;
    private readonly LineLink link;
    private readonly TimeSpan patience;
    private readonly TimeProvider time;

    private Gateway(string name, Socket socket, Action<Gateway, CanFrame> heard, TimeSpan patience, Lease lease, TimeProvider time)
    {
        Name = name;
        this.patience = patience;
        this.time = time;
        this.heard = heard;
        link = new LineLink(socket, (_, line) => Receive(line), lease);
    }

    public string Name { get; }

    public required int Buses { get; init; }

    public bool Emulated { get; private set; }

    public static async Task<Gateway> OpenAsync(
        string name, int buses, Action<Gateway, CanFrame> heard, TimeSpan patience, Lease lease, TimeProvider time,
        CancellationToken cancellation)
    {
        var socket = await ConnectAsync(name, patience, time, cancellation);
        var gateway = new Gateway(name, socket, heard, patience, lease, time) { Buses = buses };
        try
        {
            await gateway.StartBusesAsync(cancellation);
            gateway.Emulated = await gateway.AskAsync("DEV IDENTIFY", cancellation, mayFail: true) == EmulatorIdentity;
            return gateway;
        }
        catch
        {
            gateway.Dispose();
            throw;
        }
    }

    public void Send(CanFrame frame) => link.Send(frame.ToLine());

    public void ThrowIfClosed()
    {
        if (link.Closed.IsCompleted)
            throw new DriverException($"Gateway {Name} is lost: {link.Closed.Result.TrimEnd('.')}.");
    }

    /// <summary>Sends a control line, and gives its answer.</summary>
    /// <param name="mayFail">Whether a refusal is an answer like any other.</param>
    public async Task<string> AskAsync(string line, CancellationToken cancellation, bool mayFail = false)
    {
        var answer = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (asking)
        {
            unanswered.Enqueue(answer);
            link.Send(line);
        }

        Task answeredOrClosed = Task.WhenAny(answer.Task, link.Closed);
        await answeredOrClosed.WaitAsync(patience, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        ThrowIfClosed();
        if (!answer.Task.IsCompleted)
            throw new DriverException($"Gateway {Name} did not answer '{line}'.");

        var said = await answer.Task;
        if (!mayFail && said.StartsWith("R ERR", StringComparison.OrdinalIgnoreCase))
            throw new DriverException($"Gateway {Name} refused '{line}': {Notes.OneLine(said.AsSpan(AnswerPrefix.Length))}.");
        return said;
    }

    /// <summary>A status reads <c>R CAN 1 ----- 100</c>, and the first of its flags says that the bus is off.</summary>
    public async Task CheckBusAsync(int bus, CancellationToken cancellation)
    {
        var status = await AskAsync($"CAN {bus} STATUS", cancellation);
        var flags = status.Split(' ').ElementAtOrDefault(3);
        if (flags is [not '-', ..])
            throw new DriverException($"Bus {bus} of gateway {Name} is off.");
    }

    /// <summary>Stops the buses, after whatever was sent before, and closes.</summary>
    public void Dispose()
    {
        for (var bus = 1; bus <= Buses; bus++)
            link.Send($"CAN {bus} STOP");
        link.Finish();
    }

    private static async Task<Socket> ConnectAsync(string name, TimeSpan patience, TimeProvider time, CancellationToken cancellation)
    {
        var (host, port) = CanAddresses.EndpointOf(name);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(host, port, cancellation).AsTask().WaitAsync(patience, time, cancellation);

            // Requests are small and each is waited for, so none may be held back to fill a packet.
            socket.NoDelay = true;
            return socket;
        }
        catch (Exception error)
        {
            socket.Dispose();
            if (error is SocketException or TimeoutException)
                throw new DriverException($"Gateway {name} cannot be reached: {error.Message.TrimEnd('.')}.");
            throw;
        }
    }

    private async Task StartBusesAsync(CancellationToken cancellation)
    {
        foreach (var step in OpeningSteps)
        {
            // Stopping a bus that is not running may be refused, and no harm is done.
            var mayFail = step == "STOP";
            var answers = Enumerable.Range(1, Buses).Select(bus => AskAsync($"CAN {bus} {step}", cancellation, mayFail));
            await Task.WhenAll(answers);
        }
    }

    private void Receive(string line)
    {
        if (CanFrame.Parse(line) is { } frame)
            heard(this, frame);
        else if (line.StartsWith(AnswerPrefix, StringComparison.Ordinal) && unanswered.TryDequeue(out var question))
            question.TrySetResult(line);
    }
}
