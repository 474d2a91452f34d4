using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Swarmdeck.Cluster;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Hosting;

/// <summary>
/// A node's place in a cluster. It listens for the others on two ports in a row: one for Orleans, and one for passed-on requests.
/// </summary>
internal sealed record ClusterSettings(SiloSettings Silo)
{
    private const int UsualPort = 11111;

    public int PeerPort => Silo.Endpoint.Port + 1;

    public string PeerUrl => $"http://{new IPEndPoint(Silo.Endpoint.Address, PeerPort)}";

    /// <param name="address">HOST or HOST:PORT. Without a port, the first free pair from 11111 is taken.</param>
    public static ClusterSettings From(string redis, string address)
    {
        if (!Uri.TryCreate($"node://{address}", UriKind.Absolute, out var url) || url.Port is 0 or IPEndPoint.MaxPort
            || url.PathAndQuery != "/")
        {
            throw new InputException($"--node-address must be HOST or HOST:PORT, not '{address}'.");
        }

        var host = Resolve(url.IdnHost);
        if (host.Equals(IPAddress.Any) || host.Equals(IPAddress.IPv6Any))
            throw new InputException($"--node-address must be one address by which the other nodes reach this one, not {host}.");

        var taken = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners()
            .Where(other => other.Address.Equals(host) || other.Address.Equals(IPAddress.Any)).Select(other => other.Port).ToHashSet();
        var port = url.Port > 0 ? url.Port : UsualPort;
        for (; taken.Contains(port) || taken.Contains(port + 1); port += 2)
        {
            if (url.Port > 0)
                throw new InputException($"--node-address needs ports {port} and {port + 1} of {host}, and one of them is in use.");
        }

        var settings = new ClusterSettings(new SiloSettings(redis, new IPEndPoint(host, port)));
        _ = settings.Silo.DescribeRedis();
        return settings;
    }

    private static IPAddress Resolve(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out var literal)
                ? literal
                : Dns.GetHostAddresses(host).OrderBy(one => one.AddressFamily).First();
        }
        catch (SocketException error)
        {
            throw new InputException($"--node-address: '{host}' cannot be found: {error.Message}");
        }
    }
}
