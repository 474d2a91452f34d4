using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>Lines of ASCII over one TCP connection. Sending never waits, and lines that are ready together go in one write.</summary>
internal sealed class LineLink : IDisposable
{
    private const int LongestLine = 256, MostQueued = 200_000;

    private readonly Socket socket;
    private readonly Lease? lease;
    private readonly Channel<string> outgoing = Channel.CreateBounded<string>(MostQueued);

    /// <param name="heard">Called on the reading thread for each line, without its ending.</param>
    /// <param name="lease">Checked before each write. Once it has lapsed, the connection ends and what is queued is never sent.</param>
    public LineLink(Socket socket, Action<LineLink, string> heard, Lease? lease = null)
    {
        this.socket = socket;
        this.lease = lease;
        socket.NoDelay = true;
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
            return await await Task.WhenAny(Task.Run(() => ReadAsync(heard)), Task.Run(WriteAsync));
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            return error is SocketException ? error.Message : "the connection was closed";
        }
        finally
        {
            Dispose();
        }
    }

    private async Task<string> ReadAsync(Action<LineLink, string> heard)
    {
        var buffer = new byte[1 << 16];
        var held = 0;
        while (await socket.ReceiveAsync(buffer.AsMemory(held)) is > 0 and var count)
        {
            var start = 0;
            var end = held + count;
            for (int at; (at = Array.IndexOf(buffer, (byte)'\n', start, end - start)) >= 0; start = at + 1)
                heard(this, Encoding.ASCII.GetString(buffer, start, Math.Min(at - start, LongestLine)).TrimEnd('\r'));
            if ((held = end - start) > LongestLine)
                return "it sent something that is not lines of text";
            Array.Copy(buffer, start, buffer, 0, held);
        }

        return "the other end closed the connection";
    }

    private async Task<string> WriteAsync()
    {
        var text = new StringBuilder();
        while (await outgoing.Reader.WaitToReadAsync())
        {
            for (text.Clear(); text.Length < 1 << 15 && outgoing.Reader.TryRead(out var line);)
                text.Append(line).Append('\n');
            var bytes = Encoding.ASCII.GetBytes(text.ToString());
            if (lease is { Held: false })
                return "this node's lease on the installation has lapsed";
            await socket.SendAsync(bytes);
        }

        return "the connection was closed";
    }
}
