using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Simulation;

internal static class SimulatedFaults
{
    public const string StuckBug = "stuckBug";
    public const string FallenBug = "fallenBug";
    public const string DarkFibre = "darkFibre";
    public const string TiltedBug = "tiltedBug";
    public const string ChangedShape = "changedShape";
    public const string DeadDrives = "deadDrives";
    public const string LostFrames = "lostFrames";
    public const string BackIllumination = "backIllumination";
    public const string VacuumLoss = "vacuumLoss";
    public const string DroppedLink = "droppedLink";

    public static IReadOnlyList<FaultInfo> Known { get; } =
    [
        new(StuckBug, "Stuck bug", NeedsRobot: true),
        new(FallenBug, "Fallen bug", NeedsRobot: true),
        new(DarkFibre, "Dark metrology fibre", NeedsRobot: true),
        new(TiltedBug, "Tilted bug", NeedsRobot: true),
        new(ChangedShape, "Shifted metrology fibre", NeedsRobot: true),
        new(DeadDrives, "Dead drive electronics", NeedsRobot: false),
        new(LostFrames, "Lost camera frames", NeedsRobot: false),
        new(BackIllumination, "Failed back-illumination", NeedsRobot: false),
        new(VacuumLoss, "Vacuum loss", NeedsRobot: false),
        new(DroppedLink, "Dropped link", NeedsRobot: false),
    ];
}
