using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Simulation;

internal static class SimulatedFaults
{
    public const string Collision = "collision";
    public const string StuckRobot = "stuckRobot";
    public const string SilentRobot = "silentRobot";
    public const string RefusedTrajectory = "refusedTrajectory";
    public const string SlippedGear = "slippedGear";
    public const string DarkFibre = "darkFibre";
    public const string LostFrames = "lostFrames";
    public const string DroppedLink = "droppedLink";
    public const string DroppedMessages = "droppedMessages";
    public const string DelayedReplies = "delayedReplies";

    public static IReadOnlyList<FaultInfo> Known { get; } =
    [
        new(Collision, "Collision in the next move", NeedsRobot: true),
        new(StuckRobot, "Stuck robot", NeedsRobot: true),
        new(SilentRobot, "Silent robot", NeedsRobot: true),
        new(RefusedTrajectory, "Refused trajectory", NeedsRobot: true),
        new(SlippedGear, "Slipped gear", NeedsRobot: true),
        new(DarkFibre, "Dark metrology fibre", NeedsRobot: true),
        new(LostFrames, "Lost camera frames", NeedsRobot: false),
        new(DroppedLink, "Dropped link", NeedsRobot: false),
        new(DroppedMessages, "Dropped CAN messages", NeedsRobot: false),
        new(DelayedReplies, "Delayed CAN replies", NeedsRobot: false),
    ];
}
