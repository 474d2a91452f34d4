using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control;

/// <summary>What control knows about one bug, all of it from the camera.</summary>
internal sealed class Bug(int index, BugHome home)
{
    /// <summary>Enough to halve the noise of one frame, and few enough to follow the plate as it flexes.</summary>
    private const int FramesAveraged = 4;

    private int framesAtRest;

    public int Index => index;

    public string Id => home.Id;

    public BugHome Home => home;

    /// <summary>What the last frame made of it.</summary>
    public SightingKind Seen { get; private set; }

    /// <summary>
    /// Where it was last seen, which is where it is taken to stand while it is out of service. Null if there is no telling.
    /// </summary>
    public BugPose? Pose { get; set; }

    /// <summary>Its science fibre, averaged over the last frames since it moved.</summary>
    public Vec2 FibreMm { get; private set; }

    /// <summary>Whether <see cref="FibreMm"/> is a full average.</summary>
    public bool Steady => framesAtRest >= FramesAveraged;

    /// <summary>For how many frames in a row it has not been seen as a sound triplet.</summary>
    public int BadFrames { get; private set; }

    public Vec2? GoalMm { get; set; }

    public string? TargetId { get; set; }

    public Activity Activity { get; set; }

    public double? ErrorMm => Seen == SightingKind.Good ? GoalMm?.DistanceTo(FibreMm) : null;

    public void See(Sighting sighting, TripletShape shape)
    {
        Seen = sighting.Kind;
        BadFrames = Seen == SightingKind.Good ? 0 : BadFrames + 1;
        framesAtRest = Seen == SightingKind.Good ? Math.Min(framesAtRest + 1, FramesAveraged) : 0;
        if (Seen == SightingKind.Unseen || sighting.Alternative is not null)
            return;
        Pose = sighting.Pose;
        FibreMm = Vec2.Lerp(FibreMm, shape.ScienceFibreMm(sighting.Pose), 1.0 / Math.Max(1, framesAtRest));
    }

    /// <summary>The frame was no use for any bug, which is no mark against this one.</summary>
    public void Unmeasure()
    {
        Seen = SightingKind.Unseen;
        framesAtRest = 0;
    }

    public void Moved() => framesAtRest = 0;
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
