using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>In each lane, the shortest line found so far from another body to a beta arm.</summary>
internal struct NearestApproach
{
    /// <summary>A keep-out may be a point, whose squared length cannot divide without this.</summary>
    private const float TinySquareMm2 = 1e-9f;

    /// <summary>From the other body to the arm.</summary>
    public Vec2Wide Line;

    /// <summary>The squared length of <see cref="Line"/>.</summary>
    public Vector<float> SquaredMm2;

    /// <summary>Where the line meets the arm: 0 at the elbow, and 1 at the tip.</summary>
    public Vector<float> ShareOfArm;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NearestApproach(Vec2Wide tipToTip)
    {
        Line = tipToTip;
        SquaredMm2 = tipToTip.LengthSquared;
        ShareOfArm = Vector<float>.One;
    }

    /// <summary>
    /// Two segments that do not cross are nearest at an end of one of them, so each of the four ends is tried against the other
    /// segment. The arm begins at the origin.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SearchWholeArms(Vec2Wide arm, Vec2Wide otherElbow, Vec2Wide otherArm)
    {
        var inverseSquare = Wide(1) / arm.LengthSquared;
        var otherInverseSquare = Wide(1) / (otherArm.LengthSquared + Wide(TinySquareMm2));

        var nearOtherElbow = otherElbow.ShareAlong(arm, inverseSquare);
        Offer(nearOtherElbow, arm * nearOtherElbow - otherElbow);

        var nearOtherTip = (otherElbow + otherArm).ShareAlong(arm, inverseSquare);
        Offer(nearOtherTip, arm * nearOtherTip - otherElbow - otherArm);

        var elbow = -otherElbow;
        Offer(Vector<float>.Zero, elbow - otherArm * elbow.ShareAlong(otherArm, otherInverseSquare));

        var tip = arm - otherElbow;
        Offer(Vector<float>.One, tip - otherArm * tip.ShareAlong(otherArm, otherInverseSquare));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(Vector<float> shareOfArm, Vec2Wide line)
    {
        var squaredMm2 = line.LengthSquared;
        var nearer = Vector.LessThan(squaredMm2, SquaredMm2);
        ShareOfArm = Vector.ConditionalSelect(nearer, shareOfArm, ShareOfArm);
        Line = new Vec2Wide(Vector.ConditionalSelect(nearer, line.X, Line.X), Vector.ConditionalSelect(nearer, line.Y, Line.Y));
        SquaredMm2 = Vector.MinNative(squaredMm2, SquaredMm2);
    }
}
