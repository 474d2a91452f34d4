using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>Lines of ASCII over one TCP connection. Sending never waits, and lines that are ready together go in one write.</summary>
internal sealed class LineLink : IDisposable
{
    /// <summary>Several times the longest frame. A peer that sends more without ending a line is no gateway.</summary>
    private const int LongestLine = 256;

    /// <summary>Bounds the memory that a peer which has stopped reading can take.</summary>
    private const int MostQueued = 200_000;

    private const int ReadBufferBytes = 1 << 16;

    /// <summary>A write is closed once it is this long, so that the lease is checked again before more goes out.</summary>
    private const int FullWriteBytes = 1 << 15;

    private const string ClosedHere = "the connection was closed";

    private readonly Socket socket;
    private readonly Lease? lease;
    private readonly Channel<string> outgoing = Channel.CreateBounded<string>(MostQueued);

    /// <param name="heard">Called on the reading thread for each line, without its ending.</param>
    /// <param name="lease">Checked before each write. Once it has lapsed, the connection ends and what is queued is never sent.</param>
    public LineLink(Socket socket, Action<LineLink, string> heard, Lease? lease = null)
    {
        this.socket = socket;
        this.lease = lease;
        Closed = RunAsync(heard);
    }

    /// <summary>Completes, with the cause in words, when the connection has ended.</summary>
    public Task<string> Closed { get; }

    /// <summary>A peer that has stopped reading is cut off.</summary>
    public void Send(string line)
    {
        if (!outgoing.Writer.TryWrite(line))
            socket.Dispose();
    }

    /// <summary>Closes the connection once what is queued has gone.</summary>
    public void Finish() => outgoing.Writer.TryComplete();

    public void Dispose()
    {
        Finish();
        socket.Dispose();
    }

    private async Task<string> RunAsync(Action<LineLink, string> heard)
    {
        try
        {
            var reading = Task.Run(() => ReadAsync(heard));
            var writing = Task.Run(WriteAsync);
            var firstToEnd = await Task.WhenAny(reading, writing);
            return await firstToEnd;
        }
        catch (SocketException error)
        {
            return error.Message;
        }
        catch (ObjectDisposedException)
        {
            return ClosedHere;
        }
        finally
        {
            Dispose();
        }
    }

    private async Task<string> ReadAsync(Action<LineLink, string> heard)
    {
        var buffer = new byte[ReadBufferBytes];
        var unfinished = 0;
        while (true)
        {
            var received = await socket.ReceiveAsync(buffer.AsMemory(unfinished));
            if (received == 0)
                return "the other end closed the connection";

            unfinished = PassOnLines(buffer.AsSpan(0, unfinished + received), heard);
            if (unfinished > LongestLine)
                return "it sent something that is not lines of text";
        }
    }

    /// <summary>Passes on each whole line, moves the beginning of the next to the front, and gives the length of that.</summary>
    private int PassOnLines(Span<byte> bytes, Action<LineLink, string> heard)
    {
        var rest = bytes;
        while (true)
        {
            var length = rest.IndexOf((byte)'\n');
            if (length < 0)
                break;

            var line = Encoding.ASCII.GetString(rest[..Math.Min(length, LongestLine)]);
            heard(this, line.TrimEnd('\r'));
            rest = rest[(length + 1)..];
        }

        rest.CopyTo(bytes);
        return rest.Length;
    }

    private async Task<string> WriteAsync()
    {
        var text = new StringBuilder();
        while (await outgoing.Reader.WaitToReadAsync())
        {
            text.Clear();
            while (text.Length < FullWriteBytes && outgoing.Reader.TryRead(out var line))
                text.Append(line).Append('\n');

            var bytes = Encoding.ASCII.GetBytes(text.ToString());
            if (lease is { Held: false })
                return "this node's lease on the installation has lapsed";
            await socket.SendAsync(bytes);
        }

        return ClosedHere;
    }
}
