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

    /// <summary>Three spots that are only roughly in the triplet's shape.</summary>
    Misshapen,
}

/// <summary>What metrology made of one bug.</summary>
/// <param name="Alternative">
/// A pose that fits just as well. Two spots look the same after half a turn about their midpoint, so a bug with a dark fibre
/// has one until something tells its heading.
/// </param>
internal readonly record struct Sighting(SightingKind Kind, BugPose Pose, BugPose? Alternative = null)
{
    /// <summary>On the plate, in the order of the bug's fibres. Like <see cref="MisfitMm"/>, only if there are three.</summary>
    public TripletShape Spots { get; init; }

    /// <summary>
    /// How far they lie from the bug's shape, as a root mean square. For a sound bug that is one spot's noise on one axis.
    /// </summary>
    public double MisfitMm { get; init; }

    public bool HasThreeSpots => Kind is SightingKind.Good or SightingKind.Tilted or SightingKind.Misshapen;
}

/// <summary>How far spots may lie from a bug's shape, as a root mean square.</summary>
/// <param name="SoundMm">For the bug to be sound. It follows from the camera's noise.</param>
/// <param name="RoughMm">For them to be that bug's at all.</param>
internal readonly record struct ShapeLimits(double SoundMm, double RoughMm);
