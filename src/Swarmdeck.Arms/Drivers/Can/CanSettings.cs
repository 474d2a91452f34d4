using System.Globalization;
using Swarmdeck.Arms.Model;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The <c>settings.can</c> of an installation with the <c>can</c> driver. The default times are those of SDSS-V's host.</summary>
internal sealed record CanSettings
{
    public const string DriverType = "can";
    public const int DefaultPort = 19228, MostGateways = 32;

    /// <summary>Each is <c>host</c> or <c>host:port</c>.</summary>
    public required IReadOnlyList<string> Gateways { get; init; }

    /// <summary>How long a reply may take. A request is sent three times before its robot counts as silent.</summary>
    public double ReplyTimeoutS { get; init; } = 2;

    /// <summary>The pause after a halt, without which the next command tends to be lost.</summary>
    public double SettleS { get; init; } = 0.5;

    /// <summary>From the start command to the first point. The start is confirmed within it.</summary>
    public double LeadS { get; init; } = 1;

    /// <summary>A robot's CAN address is its id.</summary>
    public static int[] AddressesOf(ArmProblem robots)
    {
        int[] addresses = [.. robots.Robots.Select(robot =>
            int.TryParse(robot.Id, NumberStyles.None, CultureInfo.InvariantCulture, out var address)
                && address is >= 1 and <= CanFrame.MostRobot
                ? address
                : throw new InputException(
                    $"On a CAN bus a robot's id is its address, from 1 to {CanFrame.MostRobot}; '{robot.Id}' is not."))];
        return addresses.Distinct().Count() == addresses.Length
            ? addresses : throw new InputException("Two robots' ids are the same CAN address.");
    }

    public static (string Host, int Port) EndpointOf(string gateway) =>
        Uri.TryCreate($"tcp://{gateway}", UriKind.Absolute, out var url)
            && url is { PathAndQuery: "/", UserInfo: "", Fragment: "", Port: not 0, Host.Length: > 0 }
            ? (url.IdnHost, url.Port < 0 ? DefaultPort : url.Port)
            : throw new InputException($"Each of settings.can.gateways must be host or host:port, not '{gateway}'.");

    public void Validate()
    {
        Require.InRange(Gateways.Count, 1, MostGateways, "The number of settings.can.gateways");
        if (Gateways.Select(gateway => EndpointOf(Require.Text(gateway, 300, "A gateway"))).Distinct().Count() < Gateways.Count)
            throw new InputException("settings.can.gateways names a gateway twice.");
        Require.InRange(ReplyTimeoutS, 0.05, 30, "settings.can.replyTimeoutS");
        Require.InRange(SettleS, 0, 10, "settings.can.settleS");
        Require.InRange(LeadS, 0.5, 30, "settings.can.leadS");
    }
}
