using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Simulation;

internal static class SimulatedFaults
{
    public const string Delay = "delay";
    public const string Breakdown = "breakdown";
    public const string LostLink = "lostLink";
    public const string FailedHandling = "failedHandling";
    public const string Veer = "veer";
    public const string Obstacle = "obstacle";
    public const string SlowFixture = "slowFixture";
    public const string StuckFixture = "stuckFixture";
    public const string SilentFixture = "silentFixture";

    public static IReadOnlyList<FaultInfo> Known { get; } =
    [
        new(Delay, "A robot is held up, and says nothing", NeedsRobot: true),
        new(Breakdown, "A robot breaks down", NeedsRobot: true),
        new(LostLink, "A robot loses its link", NeedsRobot: true),
        new(FailedHandling, "A robot cannot pick up or put down", NeedsRobot: true),
        new(Veer, "A robot drifts off its lane", NeedsRobot: true),
        new(Obstacle, "A crate falls in a robot's way", NeedsRobot: true),
        new(SlowFixture, "A door or lift is slow", NeedsRobot: false) { NeedsFixture = true },
        new(StuckFixture, "A door or lift is stuck", NeedsRobot: false) { NeedsFixture = true },
        new(SilentFixture, "A door or lift does not answer", NeedsRobot: false) { NeedsFixture = true },
    ];
}
