using System.Globalization;
using Swarmdeck.Arms.Model;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>Reads the addresses that a user gives: of the robots on their buses, and of the gateways on the network.</summary>
internal static class CanAddresses
{
    public const int DefaultPort = 19228;
    public const int MostGateways = 32;

    /// <summary>Room for the longest host name and a port.</summary>
    private const int LongestGateway = 300;

    /// <summary>Each robot's CAN address, which is its id.</summary>
    public static int[] Of(ArmProblem layout)
    {
        int[] addresses = [.. layout.Robots.Select(robot => AddressOf(robot.Id))];
        if (addresses.Distinct().Count() < addresses.Length)
            throw new InputException("Two robots' ids are the same CAN address.");
        return addresses;
    }

    public static (string Host, int Port) EndpointOf(string gateway)
    {
        _ = Uri.TryCreate($"tcp://{gateway}", UriKind.Absolute, out var url);
        if (url is not { PathAndQuery: "/", UserInfo: "", Fragment: "", Port: not 0, Host.Length: > 0 })
            throw new InputException($"Each of settings.can.gateways must be host or host:port, not '{gateway}'.");
        return (url.IdnHost, url.Port < 0 ? DefaultPort : url.Port);
    }

    public static void CheckGateways(IReadOnlyList<string> gateways)
    {
        var endpoints = gateways.Select(gateway => EndpointOf(Require.Text(gateway, LongestGateway, "A gateway")));
        if (endpoints.Distinct().Count() < gateways.Count)
            throw new InputException("settings.can.gateways names a gateway twice.");
    }

    private static int AddressOf(string id)
    {
        var isNumber = int.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var address);
        if (!isNumber || address is < 1 or > CanFrame.MostRobot)
            throw new InputException($"On a CAN bus a robot's id is its address, from 1 to {CanFrame.MostRobot}; '{id}' is not.");
        return address;
    }
}
