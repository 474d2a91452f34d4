using System.Net;
using System.Net.Sockets;

namespace Swarmdeck.Tests;

internal static class Ports
{
    /// <summary>A port on loopback for a program that must be told one, and cannot take any.</summary>
    public static int Free()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
