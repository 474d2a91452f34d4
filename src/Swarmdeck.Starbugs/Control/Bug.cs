using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control;

/// <summary>What control knows about one bug, all of it from the camera.</summary>
internal sealed class Bug(int index, BugHome home)
{
    /// <summary>No claim rests on fewer frames, however quiet the camera: one of them may have caught the end of a move.</summary>
    public const int FewestFrames = 3;

    /// <summary>Noise alone puts a sighting this many deviations from the mean once in 100 million frames. So the bug has moved.</summary>
    private const double JumpDeviations = 6;

    /// <summary>Two spots place the science fibre at most this many times worse than three.</summary>
    private const double TwoSpotFactor = 2;

    public int Index => index;

    public string Id => home.Id;

    public BugHome Home => home;

    /// <summary>What the last frame made of it.</summary>
    public SightingKind Seen { get; private set; }

    /// <summary>
    /// Where it was last seen, which is where it is taken to stand while it is out of service. Null if there is no telling.
    /// </summary>
    public BugPose? Pose { get; set; }

    /// <summary>Where its last move should have taken it, until it is seen there.</summary>
    public BugPose? Expected { get; private set; }

    /// <summary>Its science fibre, averaged over the last frames since it moved.</summary>
    public Vec2 FibreMm { get; private set; }

    /// <summary>How many frames <see cref="FibreMm"/> is the mean of. With none, it is a rough place from two spots.</summary>
    public int FramesAtRest { get; private set; }

    /// <summary>Of its place in one frame.</summary>
    public Uncertainty Uncertainty { get; set; }

    /// <summary>For how many frames in a row it has not been seen as a sound triplet.</summary>
    public int BadFrames { get; private set; }

    /// <summary>It was taken out of service for what the camera saw, so it must be found afresh when it is back.</summary>
    public bool IsBlamed { get; set; }

    public Vec2? GoalMm { get; set; }

    public string? TargetId { get; set; }

    public Activity Activity { get; set; }

    /// <summary>Whether the last frame showed where it is well enough to move on. A spot that is missing now and then is no bar.</summary>
    public bool IsLocated => Seen is SightingKind.Good or SightingKind.DarkFibre && Pose is not null;

    public double? ErrorUm => IsLocated ? 1000 * GoalMm?.DistanceTo(FibreMm) : null;

    public double? UncertaintyUm => IsLocated ? Uncertainty.TotalUm(Math.Max(1, FramesAtRest)) : null;

    public bool IsShownWithin(Tolerance tolerance, Vec2 targetMm) =>
        IsLocated && FramesAtRest >= FewestFrames
            && tolerance.Holds(1000 * FibreMm.DistanceTo(targetMm), Uncertainty.TotalUm(FramesAtRest));

    /// <returns>What this frame shows of the camera's noise, as a variance along one axis in µm²; null if it shows nothing.</returns>
    public double? See(Sighting sighting)
    {
        Seen = sighting.Alternative is null ? sighting.Kind : SightingKind.Unseen;
        BadFrames = Seen == SightingKind.Good ? 0 : BadFrames + 1;

        // In one frame a reflection may stand in for a missing spot, and make a rough triplet that is in the wrong place.
        if (Seen == SightingKind.Unseen || (Seen is SightingKind.Tilted or SightingKind.Misshapen && BadFrames == 1 && Pose is not null))
            return null;

        Pose = sighting.Pose;
        Expected = null;
        return Average(sighting.Pose.CentreMm);
    }

    /// <summary>The frame was no use for any bug, which is no mark against this one.</summary>
    public void Unmeasure() => Seen = SightingKind.Unseen;

    /// <summary>It may be anywhere near its last place, so nothing that was seen before counts.</summary>
    public void Doubt()
    {
        Unmeasure();
        FramesAtRest = 0;
        BadFrames = 0;
    }

    public void Moved(BugPose? expected)
    {
        Expected = expected;
        FramesAtRest = 0;
    }

    private double? Average(Vec2 seenMm)
    {
        // A mean of n has its own noise, which makes a surprise (n + 1) / n times as large in the square.
        var surpriseUm = 1000 * seenMm.DistanceTo(FibreMm) * Math.Sqrt(FramesAtRest / (FramesAtRest + 1.0));
        var isSound = Seen == SightingKind.Good;
        var jumpUm = JumpDeviations * Uncertainty.FrameNoiseUm * (isSound ? 1 : TwoSpotFactor);
        var showsNoise = isSound && FramesAtRest > 0;
        if (surpriseUm > jumpUm)
            FramesAtRest = 0;
        if (isSound)
            FramesAtRest = Math.Min(FramesAtRest + 1, Uncertainty.MostFrames);
        if (isSound || FramesAtRest == 0)
            FibreMm = Vec2.Lerp(FibreMm, seenMm, 1.0 / Math.Max(1, FramesAtRest));

        // A jump counts for no more than its limit. One bug's then hardly shows, while a noise that has grown soon does.
        return showsNoise ? Math.Pow(Math.Min(surpriseUm, jumpUm), 2) / 2 : null;
    }
}

internal enum Activity
{
    /// <summary>Its move has not begun, or was broken off.</summary>
    Waiting,

    /// <summary>Its move is over.</summary>
    Resting,
    Walking,
    Turning,

    /// <summary>Past the end of its track, and closing in by precision moves.</summary>
    Settling,
}
