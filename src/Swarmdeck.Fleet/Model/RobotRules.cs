using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>What a robot's spec must keep to, beyond its declared limits.</summary>
internal static class RobotRules
{
    private const int LongestId = 64;

    /// <summary>Ids go into MQTT topics, so they keep to the letters that VDA 5050 allows in a serial number.</summary>
    public static bool IsId(string id) =>
        id.Length is > 0 and <= LongestId && char.IsAsciiLetterOrDigit(id[0]) && id.All(MayBeInId);

    /// <param name="path">The key that holds the robot, with its dot.</param>
    public static void CheckNames(this FleetRobotSpec robot, string path = "")
    {
        if (!IsId(robot.Id) || !IsId(robot.SerialNumber ?? robot.Id))
            throw new InputException($"{path}id and serialNumber must be 1 to {LongestId} letters, digits, '-', '_', '.' and ':'.");
    }

    private static bool MayBeInId(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.' or ':';
}
