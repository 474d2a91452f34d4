using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>A bug's place on the plate. The heading runs from +x towards +y.</summary>
internal readonly record struct BugPose(Vec2 CentreMm, double HeadingDeg);

internal enum SightingKind
{
    /// <summary>Not found: fallen, unlit or not where it was expected. The pose means nothing.</summary>
    Unseen,

    /// <summary>Three spots in the triplet's shape.</summary>
    Good,

    /// <summary>Two spots, one side's length apart. They give a pose, but no third spot confirms it.</summary>
    DarkFibre,

    /// <summary>Three spots in a foreshortened triplet: the bug does not stand square on the plate, and its pose is rough.</summary>
    Tilted,
}

/// <summary>What metrology made of one bug.</summary>
/// <param name="Alternative">
/// A pose that fits just as well. Two spots look the same after half a turn about their midpoint, so a bug with a dark fibre
/// has one until something tells its heading.
/// </param>
internal readonly record struct Sighting(SightingKind Kind, BugPose Pose, BugPose? Alternative = null);
