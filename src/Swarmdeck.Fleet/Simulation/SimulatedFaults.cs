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

    public static IReadOnlyList<FaultInfo> Known { get; } =
    [
        new(Delay, "A robot is held up, and says nothing", NeedsRobot: true),
        new(Breakdown, "A robot breaks down", NeedsRobot: true),
        new(LostLink, "A robot loses its link", NeedsRobot: true),
        new(FailedHandling, "A robot cannot pick up or put down", NeedsRobot: true),
        new(Veer, "A robot drifts off its lane", NeedsRobot: true),
        new(Obstacle, "A crate falls in a robot's way", NeedsRobot: true),
    ];
}
