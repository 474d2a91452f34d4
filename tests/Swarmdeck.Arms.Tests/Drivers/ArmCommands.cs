using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Arms.Tests.Drivers;

/// <summary>Sends a driver a command, and unwraps its reply.</summary>
internal static class ArmCommands
{
    public static async Task<IReadOnlyList<RobotStatus>> ReadAsync(this Driver driver) =>
        (await driver.SendAsync(new ReadRobots(0), default)).Robots;

    public static async Task<IReadOnlyList<Refusal>> UploadAsync(this Driver driver, IReadOnlyList<Track> tracks) =>
        (await driver.SendAsync(new UploadTracks { Tracks = tracks }, default)).Refused;

    public static async Task<IReadOnlyList<Refusal>> StartAsync(this Driver driver) =>
        (await driver.SendAsync(new StartTracks(), default)).Refused;
}
