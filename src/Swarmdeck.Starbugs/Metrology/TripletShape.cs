using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>Where a bug's three metrology fibres lie, from its centre, at heading 0. The three sides must differ in length.</summary>
internal sealed record TripletShape(Vec2 FirstMm, Vec2 SecondMm, Vec2 ThirdMm)
{
    public const int Fibres = 3;

    /// <summary>An assumption, as no shape is published: 2 mm from the centre, with sides of 3.17, 3.46 and 3.70 mm.</summary>
    public static TripletShape Default { get; } = new(Vec2.FromDegrees(0) * 2, Vec2.FromDegrees(105) * 2, Vec2.FromDegrees(225) * 2);

    /// <summary>The science fibre, from the centre, at heading 0.</summary>
    public Vec2 ScienceOffsetMm { get; init; }

    /// <summary>How far a sound bug's spots may lie from this shape, as a root mean square: about five times one spot's noise.</summary>
    public double ToleranceMm { get; init; } = 0.0015;

    public double ShortestSideMm => Enumerable.Range(0, Fibres).Min(fibre => this[fibre].DistanceTo(this[(fibre + 1) % Fibres]));

    public Vec2 this[int fibre] => fibre switch { 0 => FirstMm, 1 => SecondMm, _ => ThirdMm };

    public Vec2 ScienceFibreMm(BugPose pose) => pose.CentreMm + ScienceOffsetMm.Rotated(pose.HeadingDeg);

    /// <summary>Writes the plate positions of the three fibres.</summary>
    public void Spots(BugPose pose, Span<Vec2> spotsMm)
    {
        var along = Vec2.FromDegrees(pose.HeadingDeg);
        var across = new Vec2(-along.Y, along.X);
        for (var fibre = 0; fibre < Fibres; fibre++)
            spotsMm[fibre] = pose.CentreMm + along * this[fibre].X + across * this[fibre].Y;
    }

    /// <summary>The same for a bug that leans by <paramref name="tiltDeg"/> towards a direction on the plate.</summary>
    public void TiltedSpots(BugPose pose, double tiltDeg, double towardsDeg, Span<Vec2> spotsMm)
    {
        Spots(pose, spotsMm);
        var towards = Vec2.FromDegrees(towardsDeg);
        var shrink = 1 - Vec2.FromDegrees(tiltDeg).X;
        for (var fibre = 0; fibre < Fibres; fibre++)
            spotsMm[fibre] -= towards * (shrink * towards.Dot(spotsMm[fibre] - pose.CentreMm));
    }
}
