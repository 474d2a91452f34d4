using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace Swarmdeck.Tests;

/// <summary>
/// Carries connections from a loopback port to the first of some servers that takes them: a cable to pull, or a plain proxy.
/// </summary>
internal sealed class Wire : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly DnsEndPoint[] targets;
    private volatile CancellationTokenSource plugged = new();
    private volatile TaskCompletionSource thawed;

    public Wire(params DnsEndPoint[] targets)
    {
        this.targets = targets;
        listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>A wire to a test's PostgreSQL, and the connection string that leads through it.</summary>
    public static (Wire Wire, string Connection) ToPostgres(string connection)
    {
        var settings = new NpgsqlConnectionStringBuilder(connection);
        var wire = new Wire(new DnsEndPoint(settings.Host, settings.Port));
        settings.Host = "127.0.0.1";
        settings.Port = wire.Port;
        return (wire, settings.ToString());
    }

    /// <summary>Ends every connection, and each new one until it is mended.</summary>
    public void Cut() => plugged.Cancel();

    /// <summary>Takes connections and bytes but passes none on until it is mended, as a frozen server does.</summary>
    public void Freeze() => thawed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Mend()
    {
        if (plugged.IsCancellationRequested)
            plugged = new CancellationTokenSource();
        thawed?.TrySetResult();
    }

    public void Dispose()
    {
        listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = CarryAsync(await listener.AcceptTcpClientAsync(), plugged.Token);
    }

    private async Task CopyAsync(Stream from, Stream to, CancellationToken cut)
    {
        var bytes = new byte[1 << 16];
        while (await from.ReadAsync(bytes, cut) is > 0 and var count)
        {
            await (thawed?.Task ?? Task.CompletedTask).WaitAsync(cut);
            await to.WriteAsync(bytes.AsMemory(0, count), cut);
        }
    }

    private async Task CarryAsync(TcpClient client, CancellationToken cut)
    {
        using var near = client;
        foreach (var target in targets)
        {
            using var far = new TcpClient();
            try
            {
                await far.ConnectAsync(target.Host, target.Port, cut);
            }
            catch (SocketException)
            {
                continue;
            }

            near.NoDelay = far.NoDelay = true;
            await Task.WhenAny(CopyAsync(near.GetStream(), far.GetStream(), cut), CopyAsync(far.GetStream(), near.GetStream(), cut));
            return;
        }
    }
}
